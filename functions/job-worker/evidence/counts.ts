// What became of the rows of an import or a sync, in bounded memory.
import { LISTED_NAMES, type Tally } from '../../../shared/evidence.ts';
import { dateOf, dayNumberOf } from './days.ts';
import { detached, tidyName } from './text.ts';

const MAX_NAMES = 5_000;

/** Rows by name. Once it is full, later names are left out of the list, though not of any total. */
class Frequencies {
  readonly #rows: Map<string, { rows: number }>;

  constructor(earlier: { name: string; rows: number }[] = []) {
    this.#rows = new Map(earlier.map(({ name, rows }) => [name, { rows }]));
  }

  add(name: string, rows = 1): void {
    const known = this.#rows.get(name);
    if (known) known.rows += rows;
    else if (this.#rows.size < MAX_NAMES) this.#rows.set(detached(name), { rows });
  }

  get top(): { name: string; rows: number }[] {
    return Array.from(this.#rows, ([name, { rows }]) => ({ name, rows }))
      .sort((a, b) => b.rows - a.rows || a.name.localeCompare(b.name))
      .slice(0, LISTED_NAMES);
  }
}

export class Counts {
  counted: number;
  unattributed: number;
  unmatched: number;
  readonly skipped: Frequencies;
  readonly apps: Frequencies;
  readonly devices: Frequencies;
  readonly unmatchedNames: Frequencies;
  readonly seats: Frequencies;
  #firstDay = Number.POSITIVE_INFINITY;
  #lastDay = 0;

  constructor(earlier?: Tally) {
    this.counted = earlier?.counted ?? 0;
    this.unattributed = earlier?.unattributed ?? 0;
    this.unmatched = earlier?.unmatched ?? 0;
    this.skipped = new Frequencies(earlier?.skipped.map(({ reason, rows }) => ({ name: reason, rows })));
    this.apps = new Frequencies(earlier?.apps);
    this.devices = new Frequencies(earlier?.unattributed_devices);
    this.unmatchedNames = new Frequencies(earlier?.unmatched_names);
    this.seats = new Frequencies(earlier?.seats.map(({ name, holders }) => ({ name, rows: holders })));
    for (const date of [earlier?.first_date, earlier?.last_date]) if (date) this.noteDay(dayNumberOf(date));
  }

  noteDay(day: number): void {
    if (day < this.#firstDay) this.#firstDay = day;
    if (day > this.#lastDay) this.#lastDay = day;
  }

  get tally(): Tally {
    const { counted, unattributed, unmatched } = this;
    const skipped = this.skipped.top.map(({ name, rows }) => ({ reason: name, rows }));
    return {
      rows: skipped.reduce((sum, { rows }) => sum + rows, counted + unattributed + unmatched),
      ...{ counted, unattributed, unmatched, skipped },
      first_date: this.#lastDay ? dateOf(this.#firstDay) : null,
      last_date: this.#lastDay ? dateOf(this.#lastDay) : null,
      apps: this.apps.top,
      unattributed_devices: this.devices.top.map(({ name, rows }) => ({ name: tidyName(name) ?? '?', rows })),
      unmatched_names: this.unmatchedNames.top,
      seats: this.seats.top.map(({ name, rows }) => ({ name, holders: rows })),
    };
  }
}
