import { BookOpen, LogOut, Menu } from 'lucide-react';
import { type ReactNode, useEffect, useId, useRef, useState } from 'react';
import { useLocation } from 'wouter';
import { capitalised } from '../format.ts';
import { useSession } from '../session/session.ts';
import { Navigation } from './navigation.tsx';
import { ThemeSwitch } from './theme-switch.tsx';

export function Shell({ children }: { children: ReactNode }): ReactNode {
  const { me, signOut } = useSession();
  const [path] = useLocation();
  const main = useRef<HTMLElement>(null);
  const menuId = useId();
  const [isMenuOpen, setMenuOpen] = useState(false);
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
        <button
          type="button"
          className="menu"
          aria-expanded={isMenuOpen}
          aria-controls={menuId}
          onClick={() => setMenuOpen(!isMenuOpen)}
        >
          <Menu /> Menu
        </button>
        <Navigation id={menuId} onChoose={() => setMenuOpen(false)} />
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
