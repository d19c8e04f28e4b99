import type { ReactNode } from 'react';
import { Link, matchRoute, useLocation, useRouter } from 'wouter';
import { type Group, maySee, PAGES } from '../pages.ts';
import { useSession } from '../session/session.ts';
import { useClients } from '../state/client.ts';
import { useUrl } from '../state/url.ts';

export function Navigation({ id, onChoose }: { id: string; onChoose(): void }): ReactNode {
  const session = useSession();
  const [path, navigate] = useLocation();
  const { parser } = useRouter();
  const { keepingPeriod } = useUrl();
  const clients = useClients();
  const clientId = /^\/clients\/([^/]+)/.exec(path)?.[1] ?? '';
  const open = PAGES.find((page) => matchRoute(parser, page.path, path)[0]);
  const marked = open && ('under' in open.menu ? open.menu.under : open.path);
  const hrefOf = (pattern: string, client: string): string => keepingPeriod(pattern.replace(':id', () => client));

  const links = (group: Group): ReactNode =>
    PAGES.map((page) => {
      if (page.group !== group || 'under' in page.menu || !maySee(session, page)) return null;
      const [label, Icon] = page.menu;
      const current = page.path === marked ? 'page' : undefined;
      return (
        <Link key={page.path} href={hrefOf(page.path, clientId)} aria-current={current} onClick={onChoose}>
          <Icon /> {label}
        </Link>
      );
    });

  return (
    <nav id={id} aria-label="Main">
      {links('partner')}
      <select
        aria-label="Client"
        value={clientId}
        onChange={({ target }) => navigate(hrefOf((clientId && marked) || '/clients/:id', target.value))}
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
      {clientId && links('client')}
      <small className="group">Settings</small>
      {links('settings')}
    </nav>
  );
}
