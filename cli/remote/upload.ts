import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import http from 'node:http';
import https from 'node:https';
import { basename } from 'node:path';
import { text } from 'node:stream/consumers';
import { withProgress } from '../terminal/progress.ts';

const IDLE_TIMEOUT_MS = 60_000;

export interface LocalFile {
  path: string;
  filename: string;
  size_bytes: number;
  sha256: string;
}

export async function describeLocalFile(path: string): Promise<LocalFile> {
  const found = await stat(path).catch(() => undefined);
  if (!found?.isFile()) throw new Error(`${path} ${found ? 'is not a file' : 'does not exist'}`);
  if (found.size === 0) throw new Error(`${path} is empty`);
  const hash = createHash('sha256');
  await withProgress('Hashing', found.size, async (advance) => {
    for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
      hash.update(chunk);
      advance(chunk.length);
    }
  });
  return { path, filename: basename(path), size_bytes: found.size, sha256: hash.digest('hex') };
}

/** Streams a file to a presigned URL. Not with fetch, which keeps a copy of a streamed body. A failure's message is its reason. */
export async function putFile(
  file: Pick<LocalFile, 'path' | 'size_bytes'>,
  url: string,
  headers: Record<string, string>,
  advance: (bytes: number) => void,
): Promise<void> {
  const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
    const options = {
      method: 'PUT',
      headers: { ...headers, 'content-length': file.size_bytes },
      timeout: IDLE_TIMEOUT_MS,
    };
    const request = (url.startsWith('https:') ? https : http).request(url, options, resolve);
    request.on('error', reject).on('timeout', () => request.destroy(new Error('storage stopped answering')));
    if (file.size_bytes === 0) return void request.end();
    createReadStream(file.path, { end: file.size_bytes - 1 })
      .on('data', (chunk) => advance(chunk.length))
      .on('error', (error) => request.destroy(error))
      .pipe(request);
  });
  // Only the code is shown: the rest of S3's answer can quote the signed URL.
  const code = /<Code>(\w+)<\/Code>/.exec(await text(response))?.[1];
  if (response.statusCode === 200) return;
  response.socket?.destroy();
  throw new Error(
    code === 'BadDigest'
      ? 'it changed after it was hashed'
      : `storage answered ${response.statusCode} ${code ?? ''}`.trim(),
  );
}

export async function uploadFile(file: LocalFile, url: string, headers: Record<string, string>): Promise<void> {
  await withProgress('Uploading', file.size_bytes, (advance) => putFile(file, url, headers, advance)).catch(
    ({ message }: Error) => {
      throw new Error(
        `Uploading ${file.filename} failed: ${message}. Run the command again; finished files are not sent twice`,
      );
    },
  );
}
