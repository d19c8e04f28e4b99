// Stands in for S3: s3rver, behind a check of every request's signature.
import type { RequestListener } from 'node:http';
import { join } from 'node:path';
import S3Error from '@20minutes/s3rver/lib/models/error.js';
import { readJsonFile, writeJsonFile } from '../data-folder/json-file.ts';
import { serveOnLoopback } from '../loopback-server.ts';
import type { Service } from '../service.ts';
import { type Credentials, checkSignature } from './signature.ts';
import { CHECKSUM, WholeObjectStore } from './store.ts';
import { allowBrowserUpload, expireUploads, UPLOADS_BUCKET } from './uploads.ts';

const BUCKETS = { EXPORTS_BUCKET: 'sightline-exports', RELEASES_BUCKET: 'sightline-releases', UPLOADS_BUCKET };

export interface LocalS3 extends Service {
  listKeys(bucket: string): Promise<string[]>;
}

async function loadS3rver(store: WholeObjectStore, credentials: Credentials): Promise<RequestListener> {
  const { default: S3rver } = await import('@20minutes/s3rver');
  // Its own check knows only a published secret, and lets unsigned requests through.
  const app = new S3rver({ silent: true, vhostBuckets: false, allowMismatchedSignatures: true });
  app.store = store;
  app.context.store = store;
  app.middleware.unshift(async (context, next) => {
    const { method, url = '', headers } = context.req;
    await checkSignature(context.req, credentials);
    if (headers['x-amz-content-sha256']?.includes('STREAMING')) {
      throw new S3Error(
        'NotImplemented',
        "Bodies in aws-chunked are not read. Set requestChecksumCalculation: 'WHEN_REQUIRED'",
      );
    }

    const { pathname, searchParams } = new URL(url, 'http://localhost');
    const uploadId = searchParams.get('uploadId');
    if (method === 'DELETE' && uploadId) {
      store.abortUpload(pathname.split('/')[1] ?? '', uploadId);
      context.status = 204;
      return;
    }
    // s3rver would take "the last N bytes" for the first N.
    const tail = /^bytes=-(\d+)$/.exec(headers.range ?? '')?.[1];
    if (tail) {
      const [, bucket = '', ...key] = decodeURIComponent(pathname).split('/');
      const metadata = await store.getMetadata(bucket, key.join('/')).catch(() => undefined);
      headers.range = `bytes=${Math.max(0, Number(metadata?.['content-length'] ?? 0) - Number(tail))}-`;
    }
    await next();
    if (headers['x-amz-checksum-mode'] !== 'ENABLED' || headers.range) context.res.removeHeader(CHECKSUM);
  });
  return app.callback();
}

export async function startS3(directory: string, credentials: Credentials): Promise<LocalS3> {
  const store = new WholeObjectStore(directory);
  await Promise.all(Object.values(BUCKETS).map((bucket) => store.putBucket(bucket)));

  // Loaded by the first request, which keeps it out of the time to start.
  let s3rver: Promise<RequestListener> | undefined;
  // The last port again, so that links outlive a restart.
  const portFile = join(directory, 'port.json');
  const server = await serveOnLoopback(async (request, response) => {
    if (allowBrowserUpload(request, response)) return;
    s3rver ??= loadS3rver(store, credentials);
    (await s3rver)(request, response);
  }, readJsonFile<number>(portFile));
  writeJsonFile(portFile, server.port);
  const stopExpiring = await expireUploads(store);

  return {
    environment: { AWS_ENDPOINT_URL_S3: server.url, ...BUCKETS },
    listKeys: async (bucket) => (await store.listObjects(bucket, {})).objects.map((object) => object.key).sort(),
    stop() {
      stopExpiring();
      return server.stop();
    },
  };
}
