import type { LogFile, LogImportRequest, UploadedFile } from '../../../shared/log-imports/job.ts';
import { uploadKey } from '../../../shared/log-imports/uploads.ts';
import type { Sink } from '../evidence/sink.ts';
import { openLog, UnreadableLog } from '../logs/read-log.ts';
import { type TaskRun, UNFINISHED } from '../tasks/task.ts';
import type { FirstFile } from './source.ts';
import { openUpload } from './upload.ts';

const PROGRESS_MS = 1_000;
/** A file that is under way when the time is up gets this much longer. */
const GRACE_MS = 45_000;
const GONE = 'The upload has expired, or another import has taken it. Upload the file again';
const TOO_LONG = 'The file takes too long to read to its end. Split it, and import the parts';

export interface Reading {
  run: Pick<TaskRun<LogImportRequest, unknown>, 'clientId' | 'request' | 'until'>;
  /** Whether the file has all of a worker's time, so that the next worker would get no further. */
  hasWholeRun: boolean;
  /** Asked only once there is a row to store. */
  sinkFor(file: FirstFile): Promise<Sink>;
  reportProgress(bytesRead: number): Promise<void>;
}

/** Streams one file into the sink. What is wrong with the file is in the outcome; any other failure is thrown. */
export async function readFile(
  { upload_id, name }: UploadedFile,
  reading: Reading,
): Promise<LogFile | typeof UNFINISHED> {
  const { clientId, request, until } = reading.run;
  const outcome: LogFile = { name, format: null, format_title: null, rows: 0, error: null };
  using upload = await openUpload(uploadKey(clientId, upload_id));
  if (!upload) return { ...outcome, error: GONE };

  try {
    const { format, batches } = await openLog(upload.bytes, {
      fileName: name,
      year: request.year,
      timezone: request.timezone,
    });
    outcome.format = format.name;
    outcome.format_title = format.title;
    let reportedAt = Date.now();
    for await (const batch of batches) {
      if (batch.length === 0) continue;
      if (Date.now() > until + GRACE_MS) return reading.hasWholeRun ? { ...outcome, error: TOO_LONG } : UNFINISHED;
      const sink = await reading.sinkFor({ name, formatTitle: format.title });
      for (const finding of batch) {
        if (sink.isFull) await sink.makeRoom();
        sink.add(finding);
      }
      outcome.rows += batch.length;
      if (Date.now() - reportedAt < PROGRESS_MS) continue;
      await reading.reportProgress(upload.bytesRead);
      reportedAt = Date.now();
    }
  } catch (error) {
    if (!(error instanceof UnreadableLog)) throw error;
    outcome.error = error.message;
  }
  if (upload.failure) throw upload.failure;
  return outcome;
}
