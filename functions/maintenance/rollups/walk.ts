// Takes a task through the client-months for as long as one run may last.
import type pg from 'pg';
import * as z from 'zod';
import { type ClientMonth, listClientMonths, type Position } from './client-months.ts';

/** Left unused at the end of a run, on top of twice its slowest month. */
const RESERVE_MS = 60_000;

export const WalkEvent = z.object({
  client_id: z.guid().optional(),
  /** The `next` of the run before. */
  after: z.object({ client_id: z.guid(), month: z.iso.date() }).optional(),
  /** Returns sooner than Lambda demands, for a caller that shows progress. */
  max_seconds: z.number().min(0).max(900).default(900),
});

export interface Walked {
  months_done: number;
  months_left: number;
  /** Null once all is done. */
  next: Position | null;
}

export function parseEvent<Schema extends z.ZodType>(schema: Schema, event: unknown): z.output<Schema> {
  const result = schema.safeParse(event);
  if (result.success) return result.data;
  throw new Error(`The event is not valid:\n${z.prettifyError(result.error)}`);
}

/** Does at least one month, so that every run makes progress. */
export async function walk(
  owner: pg.Client,
  { client_id, after, max_seconds }: z.output<typeof WalkEvent>,
  timeLeft: () => number,
  work: (unit: ClientMonth) => Promise<void>,
): Promise<Walked> {
  const end = Date.now() + max_seconds * 1000;
  if (client_id && !(await owner.query('SELECT FROM clients WHERE id = $1', [client_id])).rowCount) {
    throw new Error(`There is no client ${client_id}`);
  }
  // A large month is grouped in memory, and compiling its statements would take longer than it saves.
  await owner.query("SET work_mem = '128MB'; SET jit = off");
  const units = await listClientMonths(owner, client_id, after);

  let slowest = 0;
  for (const [index, unit] of units.entries()) {
    const began = Date.now();
    await work(unit);
    slowest = Math.max(slowest, Date.now() - began);
    const months_left = units.length - index - 1;
    if (months_left > 0 && (Date.now() >= end || timeLeft() < RESERVE_MS + 2 * slowest)) {
      return { months_done: index + 1, months_left, next: { client_id: unit.client_id, month: unit.month } };
    }
  }
  return { months_done: units.length, months_left: 0, next: null };
}
