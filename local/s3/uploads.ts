// What the bucket of uploaded logs has on AWS, and s3rver lacks: a CORS rule and a lifecycle rule.
import { statSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { CORS } from '../../shared/http/cors.ts';
import { UPLOAD_RETENTION_DAYS } from '../../shared/log-imports/uploads.ts';
import type { WholeObjectStore } from './store.ts';

export const UPLOADS_BUCKET = 'sightline-uploads';
const SWEEP_MS = 3_600_000;

/** Lets a page PUT to a signed link. Gives true if the request was a preflight, which it has then answered. */
export function allowBrowserUpload({ method, url = '', headers }: IncomingMessage, response: ServerResponse): boolean {
  const wanted = method === 'OPTIONS' ? headers['access-control-request-method'] : method;
  if (!headers.origin || wanted !== 'PUT' || !url.startsWith(`/${UPLOADS_BUCKET}/`)) return false;
  response.setHeader('access-control-allow-origin', '*');
  if (method !== 'OPTIONS') return false;
  response.setHeader('access-control-allow-methods', 'PUT');
  response.setHeader('access-control-allow-headers', 'content-type');
  response.setHeader('access-control-max-age', CORS.maxAgeSeconds);
  response.end();
  return true;
}

async function deleteStale(store: WholeObjectStore): Promise<void> {
  const oldest = Date.now() - UPLOAD_RETENTION_DAYS * 86_400_000;
  for (const { key } of (await store.listObjects(UPLOADS_BUCKET, {})).objects) {
    const file = statSync(store.getResourcePath(UPLOADS_BUCKET, key, 'object'), { throwIfNoEntry: false });
    if (file && file.mtimeMs < oldest) await store.deleteObject(UPLOADS_BUCKET, key);
  }
}

/** Deletes stale uploads now and every hour. Gives the function that stops it. */
export async function expireUploads(store: WholeObjectStore): Promise<() => void> {
  await deleteStale(store);
  // A sweep that fails is made up for by the next.
  const timer = setInterval(() => deleteStale(store).catch(() => {}), SWEEP_MS).unref();
  return () => clearInterval(timer);
}
