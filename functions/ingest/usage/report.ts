import * as z from 'zod';
import { processSignal, type Signal, urlSignal } from '../../../shared/catalog/signals.ts';
import { day, name, text } from '../../../shared/http/fields.ts';
import { type Calendar, dayLimits } from '../../../shared/usage/day-limits.ts';
import { userKey } from '../../../shared/usage/people.ts';
import { type Rejection, readBatch } from '../batch.ts';

// The day on which clocks go back has 25 hours.
const MAX_ACTIVE_MS = 25 * 3_600_000;
const MAX_PROCESS_NAME = 255;
/** A batch of this size is taken for one of an import's many. */
export const BULK_REPORTS = 500;

export const ReportInput = z
  .strictObject({
    user_key: userKey.describe('Identifies the person within the client, in any case.'),
    username: name.nullish().describe('Used only when this report creates the user.'),
    activity_date: day.describe("A day in the client's time zone."),
    url: text(8_192).nullish().describe('Send this or `process`.'),
    process: text(1_024).nullish(),
    active_ms: z.int().min(0).max(MAX_ACTIVE_MS).describe('The running total for the day.'),
    session_count: z.int().min(0).max(100_000).describe('The running total for the day.'),
  })
  .meta({ id: 'Report' });

export interface Report {
  index: number;
  user_key: string;
  username: string | null | undefined;
  day: string;
  signal: Signal;
  active_ms: number;
  session_count: number;
}

function signalOf({ url, process }: z.infer<typeof ReportInput>): Signal | string {
  if (url && process) return 'url and process cannot both be given';
  if (url) return urlSignal(url) ?? 'url must have a host';
  if (!process) return 'url or process is required';
  const signal = processSignal(process);
  if (!signal) return 'process must name a program';
  return signal.name.length > MAX_PROCESS_NAME
    ? `process must have a name of at most ${MAX_PROCESS_NAME} characters`
    : signal;
}

export function readReports(
  items: readonly unknown[],
  client: Calendar,
  fromDevice: boolean,
): { valid: Report[]; rejected: Rejection[] } {
  const outOfBounds = dayLimits(client, fromDevice);
  // A batch names the same few signals thousands of times, and parsing a URL is the dearest step.
  const signals = new Map<string, Signal | string>();
  return readBatch(items, ReportInput, (input, index): Report | string => {
    const { user_key, username, activity_date, active_ms, session_count } = input;
    const problem = outOfBounds(activity_date);
    if (problem) return `activity_date ${problem}`;
    const sent = input.process ? `${input.url ?? ''}\0${input.process}` : (input.url ?? '');
    const signal = signals.get(sent) ?? signalOf(input);
    signals.set(sent, signal);
    if (typeof signal === 'string') return signal;
    return { index, user_key, username, day: activity_date, signal, active_ms, session_count };
  });
}

/** What makes two signals the same one. */
export function signalText(signal: Signal): string {
  return signal.kind === 'host' ? `host:${signal.name}${signal.path}` : `process:${signal.hashedAs ?? signal.name}`;
}

/**
 * What a signal is hashed as, and then anything else that it may be stored under. 0.1.0 knew a command line by the text
 * after its last slash, which two programs can share.
 */
export function signalTexts(signal: Signal): string[] {
  const text = signalText(signal);
  return signal.kind === 'process' && signal.hashedAs !== undefined ? [`program:${signal.name} ${text}`, text] : [text];
}
