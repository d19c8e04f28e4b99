// Which apps were seen, and what changed against the period before.
import type { Schemas } from '../../../client/index.ts';
import type { Collected, Facts } from './facts.ts';

export type Standing = 'approved' | 'unapproved' | 'prohibited';

export interface ReviewedApp {
  id: string;
  name: string;
  category: string;
  standing: Standing;
  isAi: boolean;
  /** Also true for traffic that names no person. */
  isSeen: boolean;
  people: number;
  peopleBefore: number;
  activeMs: number;
  evidence: Schemas['App']['evidence'];
}

export function standingOf(app: Pick<Schemas['AppRef'], 'is_approved' | 'is_prohibited'> | null): Standing {
  if (app?.is_prohibited) return 'prohibited';
  return app?.is_approved ? 'approved' : 'unapproved';
}

/** Every known app, the most widely used first. */
export function reviewApps({ apps, usage, aiAppIds, now: { range } }: Facts): ReviewedApp[] {
  const usageOf = new Map(usage.map((row) => [row.app.id, row]));
  return apps
    .map((app) => {
      const used = usageOf.get(app.id);
      const people = used?.unique_users.value ?? 0;
      const lastSeen = app.last_seen_date ?? '';
      return {
        id: app.id,
        name: app.catalog_app.canonical_name,
        category: app.catalog_app.categories.map(({ name }) => name).join(', '),
        standing: standingOf(app),
        isAi: aiAppIds.includes(app.id),
        isSeen: people > 0 || (lastSeen >= range.start_date && lastSeen <= range.end_date),
        people,
        peopleBefore: used?.unique_users.compare_value ?? 0,
        activeMs: used?.active_time_ms.value ?? 0,
        evidence: app.evidence,
      };
    })
    .sort((a, b) => b.people - a.people || b.activeMs - a.activeMs || a.name.localeCompare(b.name));
}

export type Obstacle = 'nothing_now' | 'nothing_before' | 'uneven_days' | 'uneven_sources';

/** Why a difference between two periods would tell of the collecting, and not of the people. */
export function obstacleToComparing(now: Collected, before: Collected): Obstacle | undefined {
  const [days, daysBefore] = [now.daysWithUse.length, before.daysWithUse.length];
  if (days === 0) return 'nothing_now';
  if (daysBefore === 0) return 'nothing_before';
  if (Math.min(days, daysBefore) * 2 < Math.max(days, daysBefore)) return 'uneven_days';
  return now.overview.observed_people > 0 === before.overview.observed_people > 0 ? undefined : 'uneven_sources';
}

export interface Changes {
  added: ReviewedApp[];
  dropped: ReviewedApp[];
  movers: ReviewedApp[];
}

const shiftOf = (app: ReviewedApp): number => Math.abs(app.people - app.peopleBefore);

/** A mover gained or lost at least two people, and at least a fifth of those it had. */
export function changesOf(apps: ReviewedApp[]): Changes {
  const bySize = apps.toSorted((a, b) => shiftOf(b) - shiftOf(a));
  return {
    added: bySize.filter((app) => app.people > 0 && app.peopleBefore === 0),
    dropped: bySize.filter((app) => !app.isSeen && app.peopleBefore > 0),
    movers: bySize.filter(
      (app) => app.people > 0 && app.peopleBefore > 0 && shiftOf(app) >= Math.max(2, app.peopleBefore / 5),
    ),
  };
}
