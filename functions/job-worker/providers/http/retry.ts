// Sends one request until the provider gives an answer that waiting would not change.
import {
  OutboundRefused,
  type OutboundRequest,
  type OutboundResponse,
  OutboundUnreachable,
  type Send,
} from '../../../../shared/outbound/request.ts';
import { OutOfTime, PartFailed } from '../../sync/provider.ts';

/** Each wait is twice the last, unless the provider names one. Throttling lifts within a minute or so. */
const PATIENCE = {
  fault: { retries: 6, firstWaitMs: 100 },
  throttling: { retries: 9, firstWaitMs: 250 },
};
/** The window of Microsoft's limit on reports, which is the longest that any provider has. */
const MAX_WAIT_MS = 10 * 60_000;

export interface Line {
  /** For messages. */
  provider: string;
  send: Send;
  /** In epoch milliseconds. */
  until: number;
  /** For a provider that throttles with a status other than 429. */
  isThrottled?(response: OutboundResponse): boolean;
}

/** The wait that an answer asks for. A time of day is read by the provider's clock, which may differ from ours. */
function askedWaitMs({ status, headers }: OutboundResponse): number | undefined {
  const now = Date.parse(headers.date ?? '') || Date.now();
  const retryAfter = headers['retry-after'] ?? '';
  if (/^\d+(\.\d+)?$/.test(retryAfter)) return Number(retryAfter) * 1_000;
  // Okta sends this header with every answer.
  const reset = status === 429 ? Number(headers['x-rate-limit-reset']) * 1_000 : Number.NaN;
  const waitMs = (Date.parse(retryAfter) || reset) - now;
  return waitMs > 0 ? waitMs : undefined;
}

async function attempt({ provider, send }: Line, request: OutboundRequest): Promise<OutboundResponse | undefined> {
  try {
    return await send(request);
  } catch (error) {
    if (error instanceof OutboundUnreachable) return undefined;
    if (error instanceof OutboundRefused)
      throw new PartFailed(`A call to ${provider} was stopped. ${error.message}`, { cause: error });
    throw error;
  }
}

function troubleWith(line: Line, response: OutboundResponse | undefined): keyof typeof PATIENCE | undefined {
  if (!response || response.status >= 500 || response.status === 408) return 'fault';
  return response.status === 429 || line.isThrottled?.(response) ? 'throttling' : undefined;
}

export async function sendPatiently(line: Line, request: OutboundRequest): Promise<OutboundResponse> {
  const retried = { fault: 0, throttling: 0 };
  for (;;) {
    if (Date.now() >= line.until) throw new OutOfTime();
    const response = await attempt(line, request);
    const trouble = troubleWith(line, response);
    if (!trouble) return response as OutboundResponse;

    const { retries, firstWaitMs } = PATIENCE[trouble];
    // The jitter keeps the clients of one partner, which share its limits, from coming back together.
    const backOffMs = firstWaitMs * 2 ** retried[trouble] * (1 + Math.random() / 4);
    const waitMs = (response && askedWaitMs(response)) ?? backOffMs;
    if (++retried[trouble] > retries || waitMs > MAX_WAIT_MS) {
      const fault = response ? `kept failing (HTTP ${response.status})` : 'could not be reached';
      const cause = trouble === 'fault' ? fault : 'is limiting requests';
      throw new PartFailed(`${line.provider} ${cause}. Sync again later, or wait for the next scheduled sync.`);
    }
    await new Promise((wake) => setTimeout(wake, Math.max(0, Math.min(waitMs, line.until - Date.now()))));
  }
}
