// What a sync expects of a provider.
import type { Credentials } from '../../../shared/connections/settings.ts';
import type { Send } from '../../../shared/outbound/request.ts';
import type { Sink } from '../evidence/sink.ts';

export interface PartContext {
  sink: Sink;
  /** From the part's last success, or its last `saveCursor`. Undefined at first. */
  cursor: unknown;
  /** Flushes the sink first. */
  saveCursor(cursor: unknown): Promise<void>;
  /** In epoch milliseconds. Past it, the part throws OutOfTime. */
  until: number;
}

export interface Part {
  name: string;
  title: string;
  /** The sink is flushed afterwards. Without a `cursor`, the last one stands. A `notice` is shown with the part. */
  run(context: PartContext): Promise<{ cursor?: unknown; notice?: string }>;
}

/** Gives the parts in the order in which they run, and sends nothing until one does. */
export type Provider<Given extends Credentials = Credentials> = (credentials: Given, send: Send) => Part[];

/** The tenant cannot give this, for want of a licence, a setting or a permission. The message names the remedy. */
export class PartUnavailable extends Error {}

/** The part gave up. The message is shown to the user. */
export class PartFailed extends Error {}

/** Ends the sync. The message is shown to the user. */
export class CredentialsRefused extends Error {}

/** The job hands over to a new worker, which resumes at this part. */
export class OutOfTime extends Error {}
