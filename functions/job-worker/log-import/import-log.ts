// The task that imports logs. A checkpoint follows each file, and a file that was under way is read again from its start.
import { setting } from '../../../shared/environment.ts';
import type { Tally } from '../../../shared/evidence.ts';
import type { LogFile, LogImportRequest, LogImportResult } from '../../../shared/log-imports/job.ts';
import { uploadKey } from '../../../shared/log-imports/uploads.ts';
import { deleteObjects } from '../../../shared/storage/s3.ts';
import { openSink } from '../evidence/open-sink.ts';
import type { Sink } from '../evidence/sink.ts';
import { type Task, TaskFailure, type TaskRun, UNFINISHED } from '../tasks/task.ts';
import { readFile } from './read-file.ts';
import { smallYoungGeneration } from './small-heap.ts';
import { createImportSource, type FirstFile } from './source.ts';

interface Checkpoint {
  sourceId: string | null;
  /** The files that are finished with, and their tally. */
  files: LogFile[];
  tally?: Tally;
}

type Run = TaskRun<LogImportRequest, Checkpoint>;

function progressOf({ files }: LogImportRequest, filesDone: number, bytesRead = 0): number {
  const bytesOf = (some: typeof files): number => some.reduce((sum, file) => sum + file.size_bytes, 0);
  return (bytesOf(files.slice(0, filesDone)) + bytesRead) / Math.max(bytesOf(files), 1);
}

/** The source and the checkpoint that names it commit together, so that a crash cannot lead to a second one. */
function startSource(run: Run, done: Checkpoint, first: FirstFile): Promise<string> {
  return run.transact(async (db) => {
    const sourceId = await createImportSource(db, run.clientId, run.request, first);
    await run.save(progressOf(run.request, done.files.length), { ...done, sourceId }, db);
    return sourceId;
  });
}

function requireReadable(files: LogFile[]): void {
  const [first] = files;
  if (!first || files.some((file) => file.error === null || file.rows > 0)) return;
  const preface = files.length > 1 ? `None of the ${files.length} files can be read. ` : '';
  throw new TaskFailure(`${preface}${first.name}: ${first.error}`);
}

async function importFiles(run: Run): Promise<LogImportResult | typeof UNFINISHED> {
  using _ = smallYoungGeneration();
  const { request } = run;
  const done: Checkpoint = run.checkpoint ?? { sourceId: null, files: [] };
  const open = (): Promise<Sink> =>
    openSink(run.transact, run.clientId, {
      sourceId: done.sourceId,
      map: new Map(request.map),
      tally: done.tally,
      cause: { id: run.jobId, kind: 'job' },
    });
  let sink: Sink | undefined;
  async function sinkFor(file: FirstFile): Promise<Sink> {
    if (!request.dry_run) done.sourceId ??= await startSource(run, done, file);
    sink ??= await open();
    return sink;
  }

  for (const [place, file] of request.files.slice(done.files.length).entries()) {
    if (place > 0 && Date.now() > run.until) return UNFINISHED;
    const outcome = await readFile(file, {
      run,
      hasWholeRun: place === 0,
      sinkFor,
      reportProgress: (bytesRead) => run.save(progressOf(request, done.files.length, bytesRead)),
    });
    if (outcome === UNFINISHED) return UNFINISHED;
    await sink?.flush();
    done.files.push(outcome);
    done.tally = structuredClone(sink?.tally ?? done.tally);
    await run.save(progressOf(request, done.files.length), done);
  }

  requireReadable(done.files);
  const tally = done.tally ?? (await open()).tally;
  return { source_id: done.sourceId, dry_run: request.dry_run, files: done.files, tally };
}

export const importLog: Task<LogImportRequest, Checkpoint> = {
  run: importFiles,
  cleanUp: ({ clientId, request }) =>
    deleteObjects(
      setting('UPLOADS_BUCKET'),
      request.files.map((file) => uploadKey(clientId, file.upload_id)),
    ),
};
