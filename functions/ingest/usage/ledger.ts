// The ledger remembers the greatest total of each source, user, day and signal, so that only growth is counted.
import type { Signal } from '../../../shared/catalog/signals.ts';
import type { Person } from '../../../shared/usage/people.ts';

export const MAX_SIGNALS_PER_DAY = 20_000;

/** One source's totals for one user and day, with one place in each array for each signal. */
export interface StoredPage {
  user_id: string;
  day: string;
  /** Changes with every write. Null for a page that is not stored yet. */
  version: string | null;
  signal_hashes: string[];
  application_ids: string[];
  active_ms: number[];
  session_counts: number[];
  /** Where the user had active time, matched or not, as the bits of WATCHED. */
  watched: number;
  /** True of 0.1.0's pages. One that it wrote during a deploy is not in the rollup of watched days yet. */
  is_watch_inferred?: boolean;
}

const WATCHED = { host: 1, process: 2 };

interface Totals {
  active_ms: number;
  session_count: number;
}

export class Page {
  readonly stored: StoredPage;
  #newlyWatched: number;
  readonly #added: { active_ms: number[]; session_counts: number[] };
  readonly #places = new Map<string, number>();

  constructor(stored: StoredPage) {
    this.stored = stored;
    this.#newlyWatched = stored.is_watch_inferred ? stored.watched : 0;
    this.#added = { active_ms: stored.active_ms.map(() => 0), session_counts: stored.active_ms.map(() => 0) };
    for (const [place, hash] of stored.signal_hashes.entries()) this.#places.set(hash, place);
  }

  get isFull(): boolean {
    return this.#places.size >= MAX_SIGNALS_PER_DAY;
  }

  /** A signal has one hash for each of a person's keys, and after a merge more than one of them may be here. */
  placesOf(hashes: string[]): number[] {
    const places: number[] = [];
    for (const hash of hashes) {
      const place = this.#places.get(hash);
      if (place !== undefined) places.push(place);
    }
    return places;
  }

  /** Gives a new signal a place, with nothing in it. */
  open(hash: string, applicationId: string): number {
    const place = this.stored.signal_hashes.push(hash) - 1;
    this.stored.application_ids.push(applicationId);
    this.stored.active_ms.push(0);
    this.stored.session_counts.push(0);
    this.#added.active_ms.push(0);
    this.#added.session_counts.push(0);
    this.#places.set(hash, place);
    return place;
  }

  /** Raises a signal's greatest total to what was sent, and says whether it grew. */
  raise(column: 'active_ms' | 'session_counts', places: number[], sent: number): boolean {
    const [totals, added] = [this.stored[column], this.#added[column]];
    let place = places[0] as number;
    for (const other of places) if ((totals[other] as number) > (totals[place] as number)) place = other;
    const growth = sent - (totals[place] as number);
    if (growth <= 0) return false;
    totals[place] = sent;
    added[place] = (added[place] as number) + growth;
    return true;
  }

  /** Notes active time on a signal of this kind, and says whether that is news. */
  watch(kind: Signal['kind']): boolean {
    if (this.stored.watched & WATCHED[kind]) return false;
    this.stored.watched |= WATCHED[kind];
    this.#newlyWatched |= WATCHED[kind];
    return true;
  }

  /** A ledger_write in Postgres's own text, which it reads faster than JSON. Ids, numbers and dates need no escaping. */
  asRow({ bit_index }: Person): string {
    const { user_id, day, version, signal_hashes, application_ids, active_ms, session_counts, watched } = this.stored;
    const totals = [signal_hashes, application_ids, active_ms, session_counts].map(arrayText);
    const added = [this.#added.active_ms, this.#added.session_counts].map(arrayText);
    return `"(${[user_id, day, version, ...totals, watched, this.#newlyWatched, bit_index, ...added].join()})"`;
  }
}

function arrayText(values: (string | number)[]): string {
  return `\\"{${values.join()}}\\"`;
}

/** The pages that one batch touches, and what it changes in them. */
export class Ledger {
  /** By user, and then by day. */
  readonly #pages = new Map<string, Map<string, Page>>();
  readonly #changed = new Map<Page, Person>();

  constructor(stored: StoredPage[]) {
    for (const page of stored) this.#add(page);
  }

  /** The stored page, or a blank. */
  page(user_id: string, day: string): Page {
    return (
      this.#pages.get(user_id)?.get(day) ??
      this.#add({
        user_id,
        day,
        version: null,
        signal_hashes: [],
        application_ids: [],
        active_ms: [],
        session_counts: [],
        watched: 0,
      })
    );
  }

  raise(person: Person, page: Page, places: number[], sent: Totals): void {
    const hasMoreTime = page.raise('active_ms', places, sent.active_ms);
    const hasMoreSessions = page.raise('session_counts', places, sent.session_count);
    if (hasMoreTime || hasMoreSessions) this.#changed.set(page, person);
  }

  /** Notes that the person had active time on a signal of this kind. */
  watch(person: Person, page: Page, kind: Signal['kind']): void {
    if (page.watch(kind)) this.#changed.set(page, person);
  }

  /** A ledger_write[]. */
  get changedPages(): string {
    return `{${Array.from(this.#changed, ([page, person]) => page.asRow(person)).join()}}`;
  }

  #add(stored: StoredPage): Page {
    const page = new Page(stored);
    const days = this.#pages.get(stored.user_id) ?? new Map<string, Page>();
    this.#pages.set(stored.user_id, days.set(stored.day, page));
    return page;
  }
}
