import type { Finding } from '../../evidence/findings.ts';

/** A row whose finding a later row may still replace. */
export interface Held<Note> {
  finding: Finding;
  /** What later rows know it by. */
  topic?: string;
  note?: Note;
}

/** A held row keeps its line in memory, so those formats take a longer line for a damaged one. */
export const MAX_HELD_LINE = 8192;

/** Searching a topic must stay cheap even if every row has the same one. */
const MAX_ROWS_IN_TOPIC = 64;

/** Holds the latest rows back, for logs that give their verdict on a later line. */
export class LookAhead<Note = never> {
  readonly #size: number;
  readonly #ring: Held<Note>[] = [];
  readonly #topics = new Map<string, Held<Note>[]>();
  #oldest = 0;

  constructor(size: number) {
    this.#size = size;
  }

  /** Oldest first. */
  about(topic: string): Held<Note>[] {
    return this.#topics.get(topic) ?? [];
  }

  /** Gives the finding of the row that has now waited long enough, if there is one. */
  add(row: Held<Note>): Finding | undefined {
    if (row.topic) this.#topics.set(row.topic, [...this.about(row.topic).slice(1 - MAX_ROWS_IN_TOPIC), row]);
    const released = this.#ring[this.#oldest];
    this.#ring[this.#oldest] = row;
    this.#oldest = (this.#oldest + 1) % this.#size;
    if (released?.topic) {
      const rows = this.about(released.topic);
      if (rows[0] === released) rows.shift();
      if (rows.length === 0) this.#topics.delete(released.topic);
    }
    return released?.finding;
  }

  end(): Finding[] {
    return [...this.#ring.slice(this.#oldest), ...this.#ring.slice(0, this.#oldest)].map(({ finding }) => finding);
  }
}
