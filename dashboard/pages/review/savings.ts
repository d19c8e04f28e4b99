// Seats to reclaim, and renewals. Counts and sums are the licence list's own, so that the two always agree.
import type { Schemas } from '../../../client/index.ts';
import type { Facts } from './facts.ts';

export interface Subscription {
  id: string;
  name: string;
  /** Null while only its holders are known. */
  bought: number | null;
  priceCents: number | null;
  holders: number;
  leavers: Schemas['Seat'][];
  unused: Schemas['Seat'][];
  /** Seats with no holder or, where holders are unknown, that nobody can be using. */
  unassigned: number;
  noData: number;
  /** People who use it beyond the seats bought. */
  over: number;
  reclaimable: number;
  monthlyCents: number | null;
  /** False if "nothing to reclaim" would only mean that nobody looked. */
  isChecked: boolean;
}

/** Each app with a count or with holders, the largest saving first. */
export function subscriptionsOf({ apps, licences, seats }: Facts): Subscription[] {
  const licenceOf = new Map(licences.map((row) => [row.app.id, row]));
  return apps
    .flatMap((app) => {
      const [licence, held = []] = [licenceOf.get(app.id), seats[app.id]];
      if (!licence && held.length === 0) return [];
      const having = (wanted: Schemas['Seat']['status']): Schemas['Seat'][] =>
        held.filter(({ status }) => status === wanted);
      const [leavers, unused] = [having('leaver'), having('unused')];
      const reclaimable = licence?.unused_licenses ?? leavers.length + unused.length;
      const noData = licence?.no_data_licenses ?? having('no_data').length;
      return {
        id: app.id,
        name: app.catalog_app.canonical_name,
        bought: licence?.license_count ?? null,
        priceCents: app.license_monthly_cost_cents,
        holders: held.length,
        leavers,
        unused,
        unassigned: licence ? (licence.unassigned_licenses ?? licence.unused_licenses) : 0,
        noData,
        over: licence?.over_licenses ?? 0,
        reclaimable,
        monthlyCents: licence?.monthly_waste_cents ?? null,
        isChecked: reclaimable > 0 || noData === 0,
      };
    })
    .sort((a, b) => (b.monthlyCents ?? 0) - (a.monthlyCents ?? 0) || b.reclaimable - a.reclaimable);
}

export interface Savings {
  isChecked: boolean;
  seats: number;
  /** Null if no checked app has a price, or if all that can be reclaimed lacks one. */
  monthlyCents: number | null;
  seatsWithoutSum: number;
  noData: number;
}

export function savingsOf(subscriptions: Subscription[]): Savings {
  const sum = (rows: Subscription[], field: 'reclaimable' | 'monthlyCents' | 'noData'): number =>
    rows.reduce((total, row) => total + (row[field] ?? 0), 0);
  const checked = subscriptions.filter((row) => row.isChecked);
  const priced = checked.filter((row) => row.monthlyCents !== null);
  const [seats, pricedSeats] = [sum(checked, 'reclaimable'), sum(priced, 'reclaimable')];
  return {
    isChecked: checked.length > 0,
    seats,
    monthlyCents: priced.length === 0 || (seats > 0 && pricedSeats === 0) ? null : sum(priced, 'monthlyCents'),
    seatsWithoutSum: seats - pricedSeats,
    noData: sum(subscriptions, 'noData'),
  };
}

export interface Renewal {
  id: string;
  name: string;
  date: string;
  /** Below 0 for a date that has passed. */
  daysLeft: number;
  subscription: Subscription | undefined;
}

/** The soonest first, and then those whose date has passed. */
export function renewalsOf({ apps, today }: Facts, subscriptions: Subscription[]): Renewal[] {
  return apps
    .flatMap(({ id, catalog_app, renewal_date: date }) => {
      if (!date) return [];
      const daysLeft = (Date.parse(date) - Date.parse(today)) / 86_400_000;
      const subscription = subscriptions.find((row) => row.id === id);
      return { id, name: catalog_app.canonical_name, date, daysLeft, subscription };
    })
    .sort((a, b) => Number(a.daysLeft < 0) - Number(b.daysLeft < 0) || a.daysLeft - b.daysLeft);
}
