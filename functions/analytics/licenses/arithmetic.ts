// The licence formulas, said once for the list, the seats, the idle users and all clients side by side.
import * as z from 'zod';
import {
  contains,
  difference,
  intersection,
  NOBODY,
  sizeOf,
  type UserSet,
  union,
} from '../../../shared/analytics/user-set.ts';
import type { AppFacts, Population } from './facts.ts';

export const SeatStatus = z
  .enum(['leaver', 'kept', 'active', 'unused', 'no_data'])
  .describe(
    'The first that fits: `leaver` (not enabled), `kept` (exempted by staff), `active` (used it in the period), ' +
      '`unused` (observed, but did not use it), `no_data`.',
  );
export type SeatStatus = z.infer<typeof SeatStatus>;

export const coverageFields = {
  observed_people: z.int().describe('Of `total_people`, those who were observed in the period.'),
  total_people: z.int().describe("The client's people who are enabled and not guests."),
};
export type Coverage = Record<keyof typeof coverageFields, number>;

/**
 * Those whom a collector watched in every place where they could have used the app, and those whose use or lack of it a
 * vendor's report shows. Use that a report hints at, but gives no day for, leaves a person unobserved.
 */
export function observedFor({ population, app, users }: AppFacts): UserSet {
  const watched = app.types.length > 0 ? app.types.map((type) => population[type]).reduce(intersection) : NOBODY;
  const seen = union([watched, app.reported_idle, app.reported_busy]);
  return difference(seen, difference(app.reported_busy, users));
}

export function coverageOf({ staff }: Population, observed: UserSet): Coverage {
  return { observed_people: sizeOf(intersection(staff, observed)), total_people: sizeOf(staff) };
}

/** Gives the status of a holder, by their bit. */
export function seatStatuses(facts: AppFacts): (bitIndex: number) => SeatStatus {
  const [kept, observed] = [new Set(facts.app.kept), observedFor(facts)];
  return (bitIndex) => {
    if (!contains(facts.population.enabled, bitIndex)) return 'leaver';
    if (kept.has(bitIndex)) return 'kept';
    if (contains(facts.users, bitIndex)) return 'active';
    return contains(observed, bitIndex) ? 'unused' : 'no_data';
  };
}

interface SeatCounts {
  no_data_licenses: number;
  unused_licenses: number;
  assigned_licenses: number | null;
  unassigned_licenses: number | null;
  leaver_licenses: number | null;
}

function countByHolders(facts: AppFacts, count: number): SeatCounts {
  const statuses = facts.app.holders.map(seatStatuses(facts));
  const holders = (status: SeatStatus): number => statuses.filter((each) => each === status).length;
  return {
    no_data_licenses: holders('no_data'),
    unused_licenses: Math.max(count - holders('active') - holders('kept') - holders('no_data'), 0),
    assigned_licenses: statuses.length,
    unassigned_licenses: Math.max(count - statuses.length, 0),
    leaver_licenses: holders('leaver'),
  };
}

/** Without holders, any spare seat may belong to someone whom nothing watched. */
function countBySpare(facts: AppFacts, count: number): SeatCounts {
  const spare = Math.max(count - sizeOf(facts.users), 0);
  const observed = observedFor(facts);
  const unseen = sizeOf(difference(difference(facts.population.staff, facts.users), observed));
  const no_data_licenses = sizeOf(observed) === 0 ? spare : Math.min(spare, unseen);
  return {
    no_data_licenses,
    unused_licenses: spare - no_data_licenses,
    assigned_licenses: null,
    unassigned_licenses: null,
    leaver_licenses: null,
  };
}

export interface LicenseFigures extends SeatCounts {
  license_count: number;
  unique_users: number;
  over_licenses: number;
  monthly_waste_cents: number | null;
}

/** For an app that has a licence count. */
export function licenseFigures(facts: AppFacts): LicenseFigures {
  const { holders, license_monthly_cost_cents: price } = facts.app;
  const license_count = facts.app.license_count ?? 0;
  const unique_users = sizeOf(facts.users);
  const counts = (holders.length > 0 ? countByHolders : countBySpare)(facts, license_count);
  return {
    license_count,
    unique_users,
    ...counts,
    over_licenses: Math.max(unique_users - license_count, 0),
    monthly_waste_cents: price === null ? null : counts.unused_licenses * price,
  };
}
