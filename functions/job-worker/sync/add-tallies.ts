import { LISTED_NAMES, type Tally } from '../../../shared/evidence.ts';

function addRows<Key extends string, Row extends Record<Key, string> & { rows: number }>(
  key: Key,
  lists: Row[][],
): Row[] {
  const groups = Map.groupBy(lists.flat(), (row) => row[key]).values();
  const sums = Array.from(groups, (same) => same.reduce((sum, row) => ({ ...sum, rows: sum.rows + row.rows })));
  return sums.sort((a, b) => b.rows - a.rows).slice(0, LISTED_NAMES);
}

export function addTallies(a: Tally | undefined, b: Tally): Tally {
  if (!a) return b;
  const dates = [a.first_date, a.last_date, b.first_date, b.last_date].filter((date) => date !== null).sort();
  return {
    rows: a.rows + b.rows,
    counted: a.counted + b.counted,
    unattributed: a.unattributed + b.unattributed,
    unmatched: a.unmatched + b.unmatched,
    skipped: addRows('reason', [a.skipped, b.skipped]),
    first_date: dates[0] ?? null,
    last_date: dates.at(-1) ?? null,
    apps: addRows('name', [a.apps, b.apps]),
    unattributed_devices: addRows('name', [a.unattributed_devices, b.unattributed_devices]),
    unmatched_names: addRows('name', [a.unmatched_names, b.unmatched_names]),
    seats: b.seats.length > 0 ? b.seats : a.seats,
  };
}
