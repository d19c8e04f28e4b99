// Sends files straight to storage.
import { client } from '../../api.ts';

const MAX_FILES = 1_000;
const MAX_FILE_BYTES = 2e9;
const AT_ONCE = 4;
/** Half of a link's life. */
const FRESH_MS = 30 * 60_000;

export interface Uploaded {
  upload_id: string;
  name: string;
}

type Path = { client_id: string };
type OnSent = (file: File, bytes: number) => void;

/** Not with fetch, which tells nothing of an upload's progress. */
function put(file: File, url: string, onSent: OnSent): Promise<void> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.upload.onprogress = ({ loaded }) => onSent(file, loaded);
    request.onloadend = () => {
      if (request.status === 200) return resolve();
      const reason = request.status
        ? `Storage answered ${request.status}`
        : 'Check your connection, and that the file has not changed';
      reject(new Error(`${file.name} could not be uploaded. ${reason}`));
    };
    request.open('PUT', url);
    request.send(file);
  });
}

/** Uploads the first of the files, for as long as one set of links is fresh. */
async function uploadSome(path: Path, files: File[], onSent: OnSent): Promise<Uploaded[]> {
  const staleAt = Date.now() + FRESH_MS;
  const { data } = await client.POST('/v2/clients/{client_id}/log-uploads', {
    params: { path },
    body: { files: files.map((file) => ({ size_bytes: file.size })) },
  });
  const started: Uploaded[] = [];
  // Shared by the lanes, and closed by the first that fails.
  const waiting = (function* () {
    yield* data?.uploads ?? [];
  })();
  async function lane(): Promise<void> {
    for (const { id, upload_url } of waiting) {
      const file = files[started.length] as File;
      started.push({ upload_id: id, name: file.name });
      await put(file, upload_url, onSent);
      if (Date.now() > staleAt) return;
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, lane));
  return started;
}

/** Progress runs from 0 to 1. */
export async function uploadAll(path: Path, files: File[], onProgress: (share: number) => void): Promise<Uploaded[]> {
  if (files.length > MAX_FILES) throw new Error('An import takes at most 1,000 files');
  const tooLarge = files.find((file) => file.size > MAX_FILE_BYTES);
  if (tooLarge) throw new Error(`${tooLarge.name} is larger than 2,000 MB. Compress it with gzip, or split it`);

  const total = files.reduce((sum, file) => sum + file.size, 0);
  const sent = new Map<File, number>();
  const onSent: OnSent = (file, bytes) => {
    sent.set(file, bytes);
    onProgress([...sent.values()].reduce((sum, each) => sum + each) / Math.max(total, 1));
  };
  const uploaded: Uploaded[] = [];
  while (uploaded.length < files.length)
    uploaded.push(...(await uploadSome(path, files.slice(uploaded.length), onSent)));
  return uploaded;
}
