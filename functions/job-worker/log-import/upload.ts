// An uploaded file, as a stream of bytes.
import type { Readable } from 'node:stream';
import { GetObjectCommand, NoSuchKey, type S3Client } from '@aws-sdk/client-s3';
import { setting } from '../../../shared/environment.ts';
import { newS3Client } from '../../../shared/storage/s3.ts';

/** The connection is silent for as long as a flush takes, and that may wait for the client's usage lock. */
const PATIENCE_MS = 120_000;

let client: S3Client | undefined;

export interface Upload extends Disposable {
  bytes: AsyncIterable<Uint8Array>;
  bytesRead: number;
  /** Set if storage broke off. To a reader that looks like a damaged file, but it is worth another attempt. */
  failure?: unknown;
}

/** Gives nothing if the upload is gone. */
export async function openUpload(key: string): Promise<Upload | undefined> {
  client ??= newS3Client(PATIENCE_MS);
  const object = await client
    .send(new GetObjectCommand({ Bucket: setting('UPLOADS_BUCKET'), Key: key }))
    .catch((error: unknown) => (error instanceof NoSuchKey ? undefined : Promise.reject(error)));
  if (!object) return undefined;
  const body = object.Body as Readable;

  async function* counted(): AsyncGenerator<Uint8Array> {
    try {
      for await (const chunk of body as AsyncIterable<Uint8Array>) {
        upload.bytesRead += chunk.length;
        yield chunk;
      }
    } catch (error) {
      // A reader that gives up throws its own error in here, which is none of storage's.
      if (body.errored === error) upload.failure = error;
      throw error;
    }
  }
  const upload: Upload = { bytes: counted(), bytesRead: 0, [Symbol.dispose]: () => void body.destroy() };
  return upload;
}
