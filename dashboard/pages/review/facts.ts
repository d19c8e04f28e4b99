// What a review is worked out from. Every list is whole.
import type { Schemas } from '../../../client/index.ts';

export interface Days {
  start_date: string;
  end_date: string;
}

/** What was collected in one period. */
export interface Collected {
  range: Days;
  /** The days on which somebody's use was recorded, in order. */
  daysWithUse: string[];
  overview: Pick<Schemas['ClientOverview'], 'users' | 'observed_people' | 'total_people'>;
}

export interface Facts {
  today: string;
  currency: string | null;
  now: Collected;
  before: Collected;
  apps: Schemas['App'][];
  /** Of both periods. */
  usage: Schemas['AppUtilization'][];
  aiAppIds: string[];
  /** The apps that were first used in the period. */
  discoveredIds: string[];
  licences: Schemas['AppLicenses'][];
  /** By the app's id. */
  seats: Record<string, Schemas['Seat'][]>;
  sensitiveGrants: Schemas['Grant'][];
  connections: Schemas['Connection'][];
}
