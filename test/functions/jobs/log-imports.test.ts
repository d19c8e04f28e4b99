import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { expectError } from '../../support/api.ts';
import { dnsRow, uploadLog } from '../../support/logs.ts';
import { newClient } from '../../support/tenants.ts';
import { useLogImports } from './importer.ts';

const { drainQueue, newImporter } = useLogImports();

const MONDAY = dnsRow('2026-03-02', 'ann@example.com', 'app.slack.com');
const TUESDAY = dnsRow('2026-03-03', 'ann@example.com', 'app.slack.com');
const LAPTOP = dnsRow('2026-03-02', 'LT-BOB', 'zoom.us');

it('counts overlapping files and imports once, and undoes each import alone', async () => {
  const { admin, C, importLogs, sessions, sources, storedUploads } = await newImporter();
  const first = await importLogs({ 'a.csv': MONDAY + TUESDAY, 'b.gz': gzipSync(MONDAY) });
  const second = await importLogs({ 'a.csv': MONDAY, 'b.gz': gzipSync(MONDAY) });
  expect(first).toMatchObject({ status: 'done', progress: 1, result: { tally: { rows: 3, counted: 3 } } });
  expect(await sessions()).toEqual(['2026-03-02 ann Slack', '2026-03-03 ann Slack']);
  expect(await storedUploads()).toEqual([]);
  const [label, again] = (await sources()).map((source) => source.label);
  expect(label).toMatch(/Umbrella.*: a\.csv and 1 more, \d{4}-\d\d-\d\d$/);
  expect(again).toBe(`${label} (2)`);

  await admin.delete(`${C}/usage-sources/${first.result.source_id}`);
  expect(await sessions()).toEqual(['2026-03-02 ann Slack']);
  await admin.delete(`${C}/usage-sources/${second.result.source_id}`);
  expect(await sessions()).toEqual([]);
});

it('previews with the same tally, stores nothing, and is audited as a preview', async () => {
  const { admin, C, importLogs, sources, storedUploads } = await newImporter();
  const files = { 'a.csv': MONDAY + LAPTOP + dnsRow('2026-03-02', 'ann@example.com', 'unheard-of.net') };
  const preview = await importLogs(files, { dry_run: true });
  expect(preview.result).toMatchObject({
    dry_run: true,
    source_id: null,
    tally: { counted: 1, unattributed: 1, unmatched: 1 },
  });
  for (const list of ['users', 'apps', 'unmatched-signals']) expect(await admin.all(`${C}/${list}`)).toEqual([]);
  expect([await sources(), await storedUploads()]).toEqual([[], []]);

  const real = await importLogs(files);
  expect(real.result.tally).toEqual(preview.result.tally);
  const audited = async (action) => (await admin.all('/audit-log', { action })).map((entry) => entry.details.id);
  expect([await audited('previewLogImport'), await audited('createLogImport')]).toEqual([[preview.id], [real.id]]);
});

describe('a file that cannot be read', () => {
  it('costs no other, and is named', async () => {
    const { importLogs, sessions } = await newImporter();
    const { result } = await importLogs({ 'notes.txt': 'Buy milk', empty: '', 'a.csv': MONDAY });
    expect(result.files).toMatchObject([
      { name: 'notes.txt', format: null, error: expect.stringContaining('no known kind') },
      { name: 'empty', format: null, error: expect.stringContaining('empty') },
      { name: 'a.csv', format: expect.stringContaining('umbrella'), rows: 1, error: null },
    ]);
    expect(await sessions()).toEqual(['2026-03-02 ann Slack']);
  });

  it('keeps the rows before the place where it breaks off', async () => {
    const { importLogs, sessions } = await newImporter();
    const { result } = await importLogs({ 'cut.gz': gzipSync(MONDAY.repeat(5_000)).subarray(0, -40) });
    expect(result.files[0].error).toMatch(/gzip|cut|damaged/);
    expect(result.tally.rows).toBe(result.files[0].rows);
    expect(await sessions()).toEqual(['2026-03-02 ann Slack']);
  });

  it('fails the job if there is no other, and leaves nothing behind', async () => {
    const { importLogs, sources, storedUploads } = await newImporter();
    const job = await importLogs({ 'notes.txt': 'Buy milk' });
    expect(job).toMatchObject({ status: 'failed', result: null, error: expect.stringMatching(/^notes\.txt: .*Okta/) });
    expect([await sources(), await storedUploads()]).toEqual([[], []]);
  });
});

describe('an upload', () => {
  it('must have the stated size', async () => {
    const { admin, C, storedUploads } = await newImporter();
    const [{ id, upload_url }] = (await admin.post(`${C}/log-uploads`, { files: [{ size_bytes: 3 }] })).uploads;
    expect((await fetch(upload_url, { method: 'PUT', body: 'four' })).status).toBe(403);
    expect(await storedUploads()).toEqual([]);
    expectError(
      await admin.send('POST', `${C}/log-imports`, { uploads: [{ upload_id: id, name: 'a' }] }),
      404,
      'not_found',
    );
    const tooLarge = await admin.send('POST', `${C}/log-uploads`, { files: [{ size_bytes: 2e9 + 1 }] });
    expectError(tooLarge, 400, 'invalid_request', 'size_bytes');
  });

  it('belongs to one client, and may be named once', async () => {
    const { admin, C } = await newImporter();
    const upload = await uploadLog(admin, C, 'a.csv', MONDAY);
    const sibling = await newClient(admin, { name: 'Sibling' });
    expectError(
      await admin.send('POST', `${sibling.C}/log-imports`, { uploads: [upload] }),
      404,
      'not_found',
      'Upload',
    );
    expectError(
      await admin.send('POST', `${C}/log-imports`, { uploads: [upload, upload] }),
      400,
      'invalid_request',
      'twice',
    );
  });

  it('is gone for the later imports that name it, of which ten may wait', async () => {
    const { admin, C, statusOf } = await newImporter();
    const body = { uploads: [await uploadLog(admin, C, 'a.csv', MONDAY)] };
    const jobs = [];
    while (jobs.length < 10) jobs.push(await admin.post(`${C}/log-imports`, body));
    expectError(await admin.send('POST', `${C}/log-imports`, body), 409, 'conflict', '10 unfinished imports');
    await drainQueue();
    const errors = (await Promise.all(jobs.map(statusOf))).map((job) => job.error);
    expect(errors).toContain(null);
    expect(errors.at(-1)).toMatch('Upload the file again');
  });
});

describe('a map', () => {
  it.each([
    'device,user_key\nLT-BOB,bob@example.com',
    'lt-bob,Bob@example.com',
    'bob@example.com\tLT-BOB',
    '\ufeffsep=;\r\nGerät;Benutzer\r\n"LT-BOB" ; bob@example.com\r\n;\r\n',
    'Name,Email,Device name,IP address\n"Example, Bob",bob@example.com,LT-BOB,10.1.1.1\nSpare,,LT-SPARE,',
    'LT-BOB,bob\nLT-ANN,ann',
  ])('gives a device its person: %j', async (map) => {
    const { importLogs, sessions } = await newImporter();
    await importLogs({ 'a.csv': LAPTOP }, { map });
    expect(await sessions()).toEqual(['2026-03-02 bob Zoom']);
  });

  it('is refused with the cause', async () => {
    const { admin, C } = await newImporter();
    const uploads = [await uploadLog(admin, C, 'a.csv', LAPTOP)];
    for (const [map, cause] of [
      [' \n', 'map is empty'],
      ['LT-BOB', 'must have two columns'],
      ['device,user_key\n', 'gives no device a person'],
      ['LT-1,a@example.com\n\nlt-1,b@example.com', 'gives lt-1 a second person on line 3'],
      ['LT-1,a@example.com\n,b@example.com', 'no device on line 2'],
      ['LT-1,"a@example.com', 'misplaced quote'],
      [`LT-1,a@${'x'.repeat(320)}`, 'more than 320 characters on line 1'],
      ['L\0T\0', 'is not text'],
      ['1,a@b\n'.repeat(20_001), 'more than 20000 rows'],
    ]) {
      expectError(await admin.send('POST', `${C}/log-imports`, { uploads, map }), 400, 'invalid_request', cause);
    }
  });
});
