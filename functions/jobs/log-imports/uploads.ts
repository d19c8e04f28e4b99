import { randomUUID } from 'node:crypto';
import { ListObjectsV2Command, PutObjectCommand } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import * as z from 'zod';
import { allow } from '../../../shared/auth/caller.ts';
import { setting } from '../../../shared/environment.ts';
import { endpoint } from '../../../shared/http/endpoint.ts';
import { created } from '../../../shared/http/responses.ts';
import {
  LINK_MINUTES,
  MAX_FILE_BYTES,
  MAX_FILE_MEGABYTES,
  MAX_FILES,
  uploadKey,
} from '../../../shared/log-imports/uploads.ts';
import { s3, storageFailure } from '../../../shared/storage/s3.ts';

const LogUpload = z.object({ id: z.guid(), upload_url: z.string() }).meta({ id: 'LogUpload' });
export type LogUpload = z.infer<typeof LogUpload>;

/** The size is signed into the link, so that S3 refuses a body of any other. */
async function presignUpload(clientId: string, sizeBytes: number): Promise<LogUpload> {
  const id = randomUUID();
  const object = { Bucket: setting('UPLOADS_BUCKET'), Key: uploadKey(clientId, id), ContentLength: sizeBytes };
  const options = { expiresIn: LINK_MINUTES * 60, signableHeaders: new Set(['content-length']) };
  return { id, upload_url: await getSignedUrl(s3(), new PutObjectCommand(object), options).catch(storageFailure) };
}

/** The sizes of a client's stored uploads, by id. One listing stands in for a call for each file. */
export async function storedUploads(clientId: string): Promise<Map<string, number>> {
  const [Bucket, Prefix] = [setting('UPLOADS_BUCKET'), uploadKey(clientId, '')];
  const sizes = new Map<string, number>();
  let ContinuationToken: string | undefined;
  do {
    const page = await s3().send(new ListObjectsV2Command({ Bucket, Prefix, ContinuationToken })).catch(storageFailure);
    for (const { Key = '', Size = 0 } of page.Contents ?? []) sizes.set(Key.slice(Prefix.length), Size);
    ContinuationToken = page.NextContinuationToken;
  } while (ContinuationToken);
  return sizes;
}

export const createLogUploads = endpoint({
  name: 'createLogUploads',
  method: 'POST',
  path: '/v2/clients/{client_id}/log-uploads',
  allow: allow.writers,
  summary: 'Get links to upload logs',
  description:
    `Gives a link for each file, in the same order. \`PUT\` the file to it within ${LINK_MINUTES} minutes, without a ` +
    `token and with exactly the stated size, which is at most ${MAX_FILE_MEGABYTES} MB. Then name its id in a log ` +
    'import. An upload that is not imported expires after a day.',
  body: z.strictObject({
    files: z
      .array(z.strictObject({ size_bytes: z.int().min(0).max(MAX_FILE_BYTES) }))
      .min(1)
      .max(MAX_FILES),
  }),
  response: created(z.object({ uploads: z.array(LogUpload) }).meta({ id: 'LogUploads' })),
  handle: async ({ client, body }) => ({
    uploads: await Promise.all(body.files.map((file) => presignUpload(client.id, file.size_bytes))),
  }),
});
