// What the first page asks a technician to do.
import type { Schemas } from '../../../client/index.ts';
import { ago, money } from '../../format.ts';
import { type Alert, byUrgency, kindOf, type Step, stepsOf } from './kinds.ts';

type Overview = Schemas['ClientOverview'];

export interface Need {
  id: string;
  client: string;
  text: string;
  badge?: ReturnType<typeof kindOf>;
  step: Step;
}

/** Long enough for a weekend with a holiday. */
export const STOPPED_AFTER_DAYS = 4;
const LARGEST = 3;

export function hasStopped({ last_report_at }: Overview): boolean {
  return last_report_at !== null && Date.now() - Date.parse(last_report_at) > STOPPED_AFTER_DAYS * 86_400_000;
}

function needOf(alert: Alert): Need {
  return { id: alert.id, client: alert.client.name, text: alert.message, step: stepsOf(alert)[0] };
}

export function urgentFirst(alerts: Alert[]): Need[] {
  return alerts.toSorted(byUrgency).map((alert) => ({ ...needOf(alert), badge: kindOf(alert) }));
}

export function comingRenewals(alerts: Alert[], today: string): Need[] {
  const dateOf = (alert: Alert): string => alert.details.date ?? today;
  return alerts
    .filter((alert) => dateOf(alert) >= today)
    .sort((a, b) => dateOf(a).localeCompare(dateOf(b)))
    .map(needOf);
}

/** Whether a client has stopped goes by its last report, since an open alert may be out of date. */
export function brokenCollection(failures: Alert[], clients: Overview[]): Need[] {
  const stopped = clients.filter(hasStopped).map(({ client, last_report_at }) => ({
    id: client.id,
    client: client.name,
    text: `Usage last arrived ${ago(last_report_at as string)}.`,
    step: { label: 'Check the sources', href: `/clients/${client.id}/sources` },
  }));
  return [...failures.map(needOf), ...stopped];
}

/** Amounts in two currencies cannot be ranked, so each currency gets its share of the places. */
export function largestWaste(clients: Overview[]): Need[] {
  const centsOf = (row: Overview): number => row.monthly_waste_cents ?? 0;
  const wasteful = clients.filter((row) => centsOf(row) > 0).sort((a, b) => centsOf(b) - centsOf(a));
  const byCurrency = Map.groupBy(wasteful, (row) => row.currency);
  return [...byCurrency.values()]
    .flatMap((rows) => rows.slice(0, Math.ceil(LARGEST / byCurrency.size)))
    .map((row) => ({
      id: row.client.id,
      client: row.client.name,
      text: `${money(centsOf(row), row.currency)} a month goes on unused seats.`,
      step: { label: 'See the licences', href: `/clients/${row.client.id}?view=licences` },
    }));
}
