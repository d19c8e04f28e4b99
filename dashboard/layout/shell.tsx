import { useQuery } from '@tanstack/react-query';
import {
  BookOpen,
  Building2,
  ChartColumn,
  CircleHelp,
  DatabaseZap,
  Download,
  Laptop,
  LayoutGrid,
  LogOut,
  type LucideIcon,
  Users,
} from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { Link, useLocation } from 'wouter';
import { allPages, client } from '../api.ts';
import { capitalised } from '../format.ts';
import { useSession } from '../session/session.ts';
import { useUrl } from '../state/url.ts';
import { ThemeSwitch } from './theme-switch.tsx';

const CLIENT_PAGES: [page: string, label: string, icon: LucideIcon][] = [
  ['', 'App usage', ChartColumn],
  ['/all-apps', 'All apps', LayoutGrid],
  ['/people', 'People', Users],
  ['/devices', 'Devices', Laptop],
  ['/unmatched', 'Unmatched signals', CircleHelp],
  ['/sources', 'Data sources', DatabaseZap],
  ['/deploy', 'Deploy the agent', Download],
];

function Navigation(): ReactNode {
  const [path, navigate] = useLocation();
  const { keepingPeriod } = useUrl();
  const { data: clients = [] } = useQuery({
    queryKey: ['clients'],
    queryFn: () => allPages((query) => client.GET('/v2/clients', { params: { query } })),
  });
  const [, id = '', rest] = /^\/clients\/([^/]+)(\/[^/]+)?/.exec(path) ?? [];
  const page = rest === '/apps' ? '' : (rest ?? '');

  return (
    <nav aria-label="Main">
      <Link href={keepingPeriod('/')} aria-current={path === '/' ? 'page' : undefined}>
        <Building2 /> All clients
      </Link>
      <select
        aria-label="Client"
        value={id}
        onChange={({ target }) => navigate(keepingPeriod(`/clients/${target.value}${page}`))}
      >
        <option value="" disabled>
          Go to a client…
        </option>
        {clients.map((each) => (
          <option key={each.id} value={each.id}>
            {each.name}
          </option>
        ))}
      </select>
      {id &&
        CLIENT_PAGES.map(([to, label, Icon]) => (
          <Link key={to} href={keepingPeriod(`/clients/${id}${to}`)} aria-current={to === page ? 'page' : undefined}>
            <Icon /> {label}
          </Link>
        ))}
    </nav>
  );
}

export function Shell({ children }: { children: ReactNode }): ReactNode {
  const { me, signOut } = useSession();
  const [path] = useLocation();
  const main = useRef<HTMLElement>(null);
  const shown = useRef(path);
  // A new page starts at its top for the keyboard too, unless the client menu is being stepped through.
  useEffect(() => {
    if (shown.current === path) return;
    shown.current = path;
    scrollTo(0, 0);
    if (document.activeElement?.tagName !== 'SELECT') main.current?.focus({ preventScroll: true });
  }, [path]);

  return (
    <div className="shell">
      <header className="sidebar">
        <a className="skip" href="#main">
          Skip to the content
        </a>
        <div className="brand">
          <img src="/icon.svg" alt="" width={28} height={28} />
          <div className="two-lines">
            <strong>Sightline</strong>
            <small>{me.partner.name}</small>
          </div>
        </div>
        <Navigation />
        <div className="account">
          <div className="two-lines">
            <span>{me.display_name}</span>
            <small>{capitalised(me.role)}</small>
          </div>
          <a className="button icon" href="/v2/docs" aria-label="API reference" title="API reference">
            <BookOpen />
          </a>
          <ThemeSwitch />
          <button type="button" className="icon" onClick={signOut} aria-label="Sign out" title="Sign out">
            <LogOut />
          </button>
        </div>
      </header>
      <main id="main" ref={main} tabIndex={-1}>
        {children}
      </main>
    </div>
  );
}
