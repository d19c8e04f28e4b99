import type { ReactNode } from 'react';
import { Badge } from '../../components/figures.tsx';
import { Checkbox } from '../../components/form.tsx';

type Flags = { is_enabled: boolean; is_guest: boolean };

const ALIASES_SHOWN = 2;

export function Standing({ user }: { user: Flags }): ReactNode {
  if (user.is_enabled && !user.is_guest) return <span className="muted">Staff</span>;
  return (
    <>
      {!user.is_enabled && <Badge tone="warn">Leaver</Badge>} {user.is_guest && <Badge>Guest</Badge>}
    </>
  );
}

export function Aliases({ aliases }: { aliases: string[] }): ReactNode {
  if (aliases.length === 0) return <span className="muted">None</span>;
  return (
    <span className="two-lines" title={aliases.join('\n')}>
      {aliases.slice(0, ALIASES_SHOWN).map((alias) => (
        <small key={alias}>{alias}</small>
      ))}
      {aliases.length > ALIASES_SHOWN && <small>and {aliases.length - ALIASES_SHOWN} more</small>}
    </span>
  );
}

export function StandingFields({ user }: { user: Flags }): ReactNode {
  return (
    <>
      <Checkbox label="Leaver: has left, or their account is blocked" name="leaver" defaultChecked={!user.is_enabled} />
      <Checkbox label="Guest: from outside the client" name="guest" defaultChecked={user.is_guest} />
      <p className="muted">The next import of a file that says otherwise will change these.</p>
    </>
  );
}

export function standingIn(value: (name: string) => string): Flags {
  return { is_enabled: !value('leaver'), is_guest: Boolean(value('guest')) };
}
