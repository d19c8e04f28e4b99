import { type UseMutationResult, useMutation } from '@tanstack/react-query';
import { useRef, useState } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { client, queryClient, statusOf } from '../../api.ts';
import { useClient } from '../../state/client.ts';
import { type Uploaded, uploadAll } from './upload.ts';

const MAX_MAP_BYTES = 1_000_000;
const POLL_MS = 700;
const MAX_MISSED_POLLS = 20;

type Result = Schemas['LogImportResult'];

export interface Order {
  files: File[];
  map?: File;
  year?: number;
  timezone?: string;
  dry_run: boolean;
}

export interface Progress {
  stage: 'Uploading' | 'Reading';
  share: number;
}

/** Excel saves a CSV in any of these encodings. */
async function readMap(file: File): Promise<string> {
  if (file.size > MAX_MAP_BYTES) throw new Error('The map is larger than 1 MB');
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  const text = new TextDecoder().decode(bytes);
  return text.includes('\ufffd') ? new TextDecoder('windows-1252').decode(bytes) : text;
}

async function awaitResult(
  path: { client_id: string; log_import_id: string },
  onProgress: (share: number) => void,
): Promise<Result> {
  for (let missed = 0; ; ) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    const job = await client.GET('/v2/clients/{client_id}/log-imports/{log_import_id}', { params: { path } }).then(
      ({ data }) => data,
      // The job goes on through a gap in the connection, and so should the wait for it.
      (error: unknown) =>
        (statusOf(error) ?? 503) === 503 && ++missed < MAX_MISSED_POLLS ? undefined : Promise.reject(error),
    );
    if (!job) continue;
    if (job.result) return job.result;
    if (job.error) throw new Error(job.error);
    missed = 0;
    onProgress(job.progress);
  }
}

/** Uploads the files and follows their job. A preview's uploads are deleted like any, so the import sends them again. */
export function useLogImport(): { action: UseMutationResult<Result, Error, Order>; progress: Progress } {
  const { path } = useClient();
  const [progress, setProgress] = useState<Progress>({ stage: 'Uploading', share: 0 });
  // Uploads that no job has taken, so that mending a refused map or time zone costs no second upload.
  const spare = useRef(new WeakMap<File[], Uploaded[]>()).current;

  async function run({ files, map: mapFile, ...options }: Order): Promise<Result> {
    setProgress({ stage: 'Uploading', share: 0 });
    const map = mapFile && (await readMap(mapFile));
    const uploads =
      spare.get(files) ?? (await uploadAll(path, files, (share) => setProgress({ stage: 'Uploading', share })));
    spare.delete(files);
    const { data: job } = await client
      .POST('/v2/clients/{client_id}/log-imports', { params: { path }, body: { uploads, map, ...options } })
      .catch((error: unknown) => {
        if (statusOf(error) === 400) spare.set(files, uploads);
        throw error;
      });
    setProgress({ stage: 'Reading', share: 0 });
    return awaitResult({ ...path, log_import_id: job?.id as string }, (share) =>
      setProgress({ stage: 'Reading', share }),
    );
  }
  // What a failed job has stored stands, and should show as a source that can be removed.
  const action = useMutation({ mutationFn: run, onError: () => void queryClient.invalidateQueries() });
  return { action, progress };
}
