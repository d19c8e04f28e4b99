// Uploads logs, and follows the job that imports them.
import { setTimeout as sleep } from 'node:timers/promises';
import type { LogUpload } from '../../functions/jobs/log-imports/uploads.ts';
import type { LogImport, LogImportResult, UploadedFile } from '../../shared/log-imports/job.ts';
import { LINK_MINUTES } from '../../shared/log-imports/uploads.ts';
import { withProgress } from '../terminal/progress.ts';
import type { ApiClient } from './api-client.ts';
import { putFile } from './upload.ts';

const AT_ONCE = 4;
const ATTEMPTS = 3;
const FIRST_POLL_MS = 100;
const LONGEST_POLL_MS = 2_000;

export interface LocalLog {
  path: string;
  name: string;
  size_bytes: number;
}

type Advance = (bytes: number) => void;
type Uploaded = Omit<UploadedFile, 'size_bytes'>;

async function putWithRetries(log: LocalLog, url: string, advance: Advance): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    let sent = 0;
    try {
      return await putFile(log, url, {}, (bytes) => {
        sent += bytes;
        advance(bytes);
      });
    } catch (error) {
      if (attempt === ATTEMPTS)
        throw new Error(`Uploading ${log.name} failed: ${(error as Error).message}. Nothing was imported`);
      advance(-sent);
      await sleep(attempt * 500);
    }
  }
}

/** Uploads the first of the logs, for as long as one set of links is fresh. */
async function uploadSome(api: ApiClient, clientId: string, logs: LocalLog[], advance: Advance): Promise<Uploaded[]> {
  const staleAt = Date.now() + (LINK_MINUTES / 2) * 60_000;
  const { uploads } = await api.request<{ uploads: LogUpload[] }>('POST', `/clients/${clientId}/log-uploads`, {
    body: { files: logs.map(({ size_bytes }) => ({ size_bytes })) },
    idempotent: true,
  });
  const started: Uploaded[] = [];
  // Shared by the lanes, and closed by the first that fails.
  const waiting = (function* () {
    yield* logs.entries();
  })();
  async function lane(): Promise<void> {
    for (const [at, log] of waiting) {
      const { id, upload_url } = uploads[at] as LogUpload;
      started.push({ upload_id: id, name: log.name });
      await putWithRetries(log, upload_url, advance);
      if (Date.now() > staleAt) return;
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, lane));
  return started;
}

export function uploadLogs(api: ApiClient, clientId: string, logs: LocalLog[]): Promise<Uploaded[]> {
  const totalBytes = logs.reduce((sum, log) => sum + log.size_bytes, 0);
  return withProgress('Uploading', totalBytes, async (advance) => {
    const uploaded: Uploaded[] = [];
    while (uploaded.length < logs.length)
      uploaded.push(...(await uploadSome(api, clientId, logs.slice(uploaded.length), advance)));
    return uploaded;
  });
}

/** It needs no time limit: the API calls a job failed once nobody works on it any more. */
export function awaitImport(api: ApiClient, clientId: string, started: LogImport): Promise<LogImportResult> {
  const path = `/clients/${clientId}/log-imports/${started.id}`;
  return withProgress('Reading', 100, async (advance) => {
    let [job, shown] = [started, 0];
    for (let waitMs = FIRST_POLL_MS; !job.result; waitMs = Math.min(waitMs * 1.5, LONGEST_POLL_MS)) {
      if (job.status === 'failed') throw new Error(job.error ?? 'The import failed');
      await sleep(waitMs);
      job = await api.request<LogImport>('GET', path).catch(({ message }: Error) => {
        throw new Error(`${message}\nThe import goes on. Its result will be at GET /v2${path}`);
      });
      advance(Math.round(job.progress * 100) - shown);
      shown = Math.round(job.progress * 100);
    }
    return job.result;
  });
}
