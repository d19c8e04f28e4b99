import { createHash, randomBytes } from 'node:crypto';
import { globSync, mkdtempSync, readdirSync, rmSync, utimesSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { GetObjectCommand, PutObjectCommand, S3 } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { localCredentials } from '../../local/aws-environment.ts';
import { startS3 } from '../../local/s3/server.ts';

const Bucket = 'sightline-releases';
const directory = mkdtempSync(join(tmpdir(), 'sightline-s3-'));
const credentials = localCredentials('secret');
let local: Awaited<ReturnType<typeof startS3>>;
let s3: S3;

const clientOf = (keys) =>
  new S3({
    endpoint: local.environment.AWS_ENDPOINT_URL_S3,
    credentials: keys,
    requestChecksumCalculation: 'WHEN_REQUIRED',
  });
const read = async (Key, Range?) => (await s3.getObject({ Bucket, Key, Range })).Body.transformToString();
const link = (Key, options = {}, input = {}) =>
  getSignedUrl(s3, new GetObjectCommand({ Bucket, Key, ...input }), options);
const status = async (url, init?) => (await fetch(url, init)).status;

beforeAll(async () => {
  local = await startS3(directory, credentials);
  s3 = clientOf(credentials);
  await s3.putObject({ Bucket, Key: 'a b/é+(1).csv', Body: '0123456789' });
  await s3.putObject({ Bucket, Key: 'plain', Body: '0123456789' });
});
afterAll(async () => {
  await local.stop();
  rmSync(directory, { recursive: true });
});

test('a signed link downloads under the name that it carries', async () => {
  const disposition = `attachment; filename="a b.csv"; filename*=UTF-8''%C3%A9.csv`;
  const response = await fetch(await link('a b/é+(1).csv', {}, { ResponseContentDisposition: disposition }));
  expect([await response.text(), response.headers.get('content-disposition')]).toEqual(['0123456789', disposition]);
});

test('unsigned, altered, expired and misused links are refused', async () => {
  const url = await link('plain', { expiresIn: 60 });
  expect(await status(url)).toBe(200);
  const refused = [
    status(url.split('?')[0]),
    status(url.replace('plain', 'other')),
    status(url.replace('Expires=60', 'Expires=61')),
    status(url.replace('HMAC-SHA256', 'HMAC-SHA1')),
    status(`${url}&response-content-type=text/html`),
    status(await link('plain', { expiresIn: 60, signingDate: new Date(Date.now() - 61_000) })),
    status(url, { method: 'HEAD' }),
    status(url, { method: 'PUT', body: 'x' }),
    status(url, { headers: { 'x-amz-meta-extra': 'x' } }),
  ];
  expect(await Promise.all(refused)).toEqual(refused.map(() => 403));
});

test("a request signed with s3rver's published secret is refused", async () => {
  const call = clientOf(localCredentials('S3RVER')).getObject({ Bucket, Key: 'plain' });
  await expect(call).rejects.toMatchObject({ name: 'SignatureDoesNotMatch' });
});

test('objects can be copied, read in ranges and deleted together', async () => {
  const keys = ['copies/x/1', 'copies/x/2', 'copies/x/3'];
  for (const Key of keys) await s3.copyObject({ Bucket, Key, CopySource: `${Bucket}/plain` });
  expect((await s3.headObject({ Bucket, Key: keys[0] })).ContentLength).toBe(10);
  const ranges = ['2-4', '0-0', '8-', '-3'].map((range) => read(keys[0], `bytes=${range}`));
  expect(await Promise.all(ranges)).toEqual(['234', '0', '89', '789']);
  await s3.deleteObjects({ Bucket, Delete: { Objects: keys.map((Key) => ({ Key })) } });
  expect(await local.listKeys(Bucket)).toEqual(['a b/é+(1).csv', 'plain']);
});

test('a multipart upload appears when completed, and never once aborted', async () => {
  async function upload(Key) {
    const target = { Bucket, Key, UploadId: (await s3.createMultipartUpload({ Bucket, Key })).UploadId };
    const Parts = [];
    for (const PartNumber of [1, 2]) {
      Parts.push({
        PartNumber,
        ETag: (await s3.uploadPart({ ...target, PartNumber, Body: `part${PartNumber}` })).ETag,
      });
    }
    return { target, complete: () => s3.completeMultipartUpload({ ...target, MultipartUpload: { Parts } }) };
  }
  const [kept, dropped] = [await upload('kept'), await upload('dropped')];
  expect(await local.listKeys(Bucket)).not.toContain('kept');
  await kept.complete();
  expect(await read('kept')).toBe('part1part2');
  await s3.abortMultipartUpload(dropped.target);
  await expect(dropped.complete()).rejects.toMatchObject({ name: 'NoSuchUpload' });
});

test('an upload is stored only if it matches its signed checksum', async () => {
  const body = randomBytes(100_000);
  const ChecksumSHA256 = createHash('sha256').update(body).digest('base64');
  const headers = { 'x-amz-checksum-sha256': ChecksumSHA256 };
  const url = await getSignedUrl(s3, new PutObjectCommand({ Bucket, Key: 'summed', ChecksumSHA256 }), {
    unhoistableHeaders: new Set(Object.keys(headers)),
  });
  expect(await status(url, { method: 'PUT', headers, body: 'other' })).toBe(400);
  expect(await status(url, { method: 'PUT', body })).toBe(403);
  expect(await local.listKeys(Bucket)).not.toContain('summed');
  expect(await status(url, { method: 'PUT', headers, body })).toBe(200);
  expect(await s3.headObject({ Bucket, Key: 'summed', ChecksumMode: 'ENABLED' })).toMatchObject({ ChecksumSHA256 });
});

test('an interrupted upload leaves the old object and no draft', async () => {
  const url = await getSignedUrl(s3, new PutObjectCommand({ Bucket, Key: 'plain' }));
  const upload = request(url, { method: 'PUT', headers: { 'content-length': 1000 } }).on('error', () => {});
  upload.write('half');
  const drafts = () => readdirSync(join(directory, 'drafts'));
  await expect.poll(drafts, { timeout: 10_000 }).toHaveLength(1);
  upload.destroy();
  await expect.poll(drafts, { timeout: 10_000 }).toHaveLength(0);
  expect(await read('plain')).toBe('0123456789');
});

test('a link outlives a restart', async () => {
  const url = await link('plain');
  await local.stop();
  local = await startS3(directory, credentials);
  // The first try may meet a connection kept from before.
  await expect.poll(() => status(url), { timeout: 10_000 }).toBe(200);
});

test('answers a preflight only for a PUT of an upload', async () => {
  const allowed = async (bucket, method) => {
    const headers = { origin: 'http://127.0.0.1:3000', 'access-control-request-method': method };
    const response = await fetch(`${local.environment.AWS_ENDPOINT_URL_S3}/${bucket}/key`, {
      method: 'OPTIONS',
      headers,
    });
    return response.headers.get('access-control-allow-origin');
  };
  expect(await allowed('sightline-uploads', 'PUT')).toBe('*');
  expect([await allowed('sightline-uploads', 'GET'), await allowed(Bucket, 'PUT')]).toEqual([null, null]);
});

test('deletes uploads that are a day old', async () => {
  const uploads = 'sightline-uploads';
  for (const Key of ['c/fresh', 'c/stale']) await s3.putObject({ Bucket: uploads, Key, Body: 'log' });
  const yesterday = new Date(Date.now() - 25 * 3_600_000);
  for (const file of globSync(join(directory, 'buckets', uploads, 'c/stale*'))) utimesSync(file, yesterday, yesterday);
  const restarted = await startS3(directory, credentials);
  await restarted.stop();
  expect(await restarted.listKeys(uploads)).toEqual(['c/fresh']);
});
