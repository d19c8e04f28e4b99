import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { openLog } from '../../../../functions/job-worker/logs/read-log.ts';

export const FIXTURES = new URL('../../../fixtures/logs/', import.meta.url);

export function sample(name: string): string {
  const bytes = readFileSync(new URL(name, FIXTURES));
  return String(name.endsWith('.gz') ? gunzipSync(bytes) : bytes);
}

export async function* inChunks(content: string | Buffer, size = Infinity) {
  const bytes = Buffer.from(content);
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

export async function read(content: string | Buffer, { chunkSize = Infinity, ...options } = {}) {
  const log = await openLog(inChunks(content, chunkSize), {
    fileName: 'log',
    year: 2026,
    timezone: 'Europe/Paris',
    ...options,
  });
  const findings = [];
  for await (const batch of log.batches) findings.push(...batch);
  return { format: log.format.name, findings };
}

/** Each row as "UTC day, who, app", or as the reason why it does not count. */
export async function rows(content: string | Buffer, options?: object): Promise<string[]> {
  return (await read(content, options)).findings.map(({ reason, when, keys, devices, app }) => {
    if (reason) return reason;
    const who = keys?.[0].replace('@example.com', '') ?? devices?.[0] ?? 'nobody';
    return `${new Date(when).toISOString().slice(0, 10)} ${who} ${app.url ?? app.name}`;
  });
}

export const BLOCKED = 'The request was blocked';
export const DAMAGED = 'The row is damaged';
export const FAILED = 'The sign-in failed or was not completed';
export const MACHINE = 'The account belongs to a machine or a service';
export const PLUMBING = "The app is part of the provider's own sign-in";
export const NOT_A_VISIT = 'The look-up is not one that a visit makes';
export const NO_VERDICT = 'The row does not say that the request was allowed';
