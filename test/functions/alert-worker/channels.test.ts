import { randomUUID } from 'node:crypto';
import sql from 'sql-template-tag';
import { Webhook } from 'standardwebhooks';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { tick } from '../../../functions/job-worker/tick.ts';
import { AlertType } from '../../../shared/alerts/alert.ts';
import { announceAlerts } from '../../../shared/alerts/announce.ts';
import { transaction } from '../../../shared/db/session.ts';
import { expectError } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { newReceiver } from '../../support/receiver.ts';
import { idsOf, newClient, newTenant, report } from '../../support/tenants.ts';
import { aws, storedRows, TODAY } from '../../sweep/tenant.ts';

const { asOwner } = useDatabase();
const events = AlertType.options;

afterEach(async () => {
  vi.unstubAllEnvs();
  // A retry must not reach a port that is no longer this test's.
  await asOwner('UPDATE alert_channels SET is_deleted = true');
});

async function addChannel({ admin }, fields = {}) {
  const receiver = await newReceiver();
  const url = fields.email ? undefined : `${receiver.url}/in/secret-path?key=1`;
  const channel = await admin.post('/alert-channels', { kind: 'webhook', url, events, ...fields });
  const path = `/alert-channels/${channel.id}`;
  return { ...channel, receiver, requests: receiver.requests, path, log: () => admin.all(`${path}/deliveries`) };
}

/** Writes an alert as its cause would, since most causes take days or a provider. */
function raise({ partner, client }, { type = 'collection.stopped', user_id = null, details = {}, count = 1 } = {}) {
  return transaction({ partnerId: partner.id, clientIds: [client.id], actor: null }, async (db) => {
    await announceAlerts(db);
    const { id } = await db.one(sql`
      INSERT INTO alerts (client_id, type, fact, user_id, details)
      SELECT ${client.id}, ${type}, gen_random_uuid(), ${user_id}, ${JSON.stringify({ date: TODAY, ...details })}
      FROM generate_series(1, ${count}) RETURNING id`);
    return id;
  });
}

async function afterTick(change?: string) {
  if (change) await asOwner(change);
  await tick();
  await aws.deliverAlerts();
}
const retryNow = () => afterTick("UPDATE alert_deliveries SET next_attempt_at = now() WHERE status = 'pending'");
const endPeriod = () => afterTick('UPDATE alert_channels SET next_digest_at = now() WHERE digest IS NOT NULL');

describe('a channel', () => {
  it('shows its secret once, and its URL never', async () => {
    const tenant = await newTenant();
    const { path, secret, receiver, url_host } = await addChannel(tenant);
    expect([secret, url_host]).toEqual([expect.stringMatching(/^whsec_/), new URL(receiver.url).host]);
    const seen = [await tenant.admin.patch(path, { name: 'Desk' }), await tenant.admin.get('/alert-channels')];
    const all = JSON.stringify([seen, await storedRows({ asOwner })]);
    for (const hidden of ['secret-path', secret.slice(6), Buffer.from('secret-path').toString('hex')])
      expect(all).not.toContain(hidden);

    await tenant.admin.delete(path);
    expectError(await tenant.admin.send('POST', `${path}/test`), 404, 'not_found');
    const stored = await asOwner('SELECT sealed_url, sealed_secret FROM alert_channels WHERE partner_id = $1', [
      tenant.partner.id,
    ]);
    expect(stored).toEqual([{ sealed_url: null, sealed_secret: null }]);
  });

  it('is refused with the cause, in a deployment also for a private address or mail with no sender', async () => {
    const { admin } = await newTenant();
    vi.stubEnv('DELIVERS_TO_LOOPBACK', '');
    vi.stubEnv('ALERT_SENDER', '');
    const add = (fields) => admin.send('POST', '/alert-channels', { kind: 'slack', events, ...fields });
    for (const host of [
      '127.0.0.1',
      'localhost.',
      '[::1]',
      '0x7f.1',
      '10.0.0.1',
      '[::ffff:10.0.0.1]',
      'db.internal',
      'db',
    ])
      expectError(await add({ url: `https://${host}/` }), 400, 'invalid_request', /^url must be a public address/);
    const url = 'https://hooks.example.com/in';
    for (const [fields, message] of [
      [{}, /^url is required/],
      [{ url: 'http://hooks.example.com' }, /https/],
      [{ url: 'https://hooks.example.com:8443' }, /port 443/],
      [{ url: 'https://a:b@hooks.example.com' }, /password/],
      [{ url, email: 'desk@example.com' }, /^email is not a field/],
      [{ url, events: [] }, /^events/],
      [{ url, events: ['app.exploded'] }, /^events/],
    ])
      expectError(await add(fields), 400, 'invalid_request', message);
    expectError(await add({ url, client_ids: [randomUUID()] }), 404, 'not_found');
    expectError(await add({ kind: 'email', email: 'desk@example.com' }), 409, 'conflict', /alertSender/);
  });

  it('gets only later alerts, of its partner, its clients and its types, each once and signed', async () => {
    const [tenant, stranger] = [await newTenant(), await newTenant()];
    const sibling = { ...tenant, ...(await newClient(tenant.admin)) };
    await raise(tenant);
    const channel = await addChannel(tenant, { events: ['collection.stopped'], client_ids: [tenant.client.id] });
    await Promise.all([raise(stranger), raise(sibling), raise(tenant, { type: 'connection.failed' })]);
    const id = await raise(tenant);
    await Promise.all([aws.deliverAlerts(), aws.deliverAlerts()]);
    await afterTick();

    expect(channel.requests).toHaveLength(1);
    const [{ body, headers, path }] = channel.requests;
    expect(path).toBe('/in/secret-path?key=1');
    expect(new Webhook(channel.secret).verify(body, headers)).toEqual({
      type: 'collection.stopped',
      timestamp: expect.stringMatching(/Z$/),
      data: expect.objectContaining({ id, message: `No device has reported since ${TODAY}` }),
    });
    expect(await channel.log()).toMatchObject([
      { id: headers['webhook-id'], alert_id: id, status: 'delivered', attempts: 1 },
    ]);
  });

  it('gets a summary once it has stopped growing, if it wants any type in it', async () => {
    const tenant = await newTenant();
    const [wants, other] = [
      await addChannel(tenant, { events: ['leaver.active'] }),
      await addChannel(tenant, { events: ['grant.sensitive'] }),
    ];
    const [summary, part] = [
      await raise(tenant, { type: 'app.discovered' }),
      await raise(tenant, { type: 'leaver.active' }),
    ];
    await asOwner("UPDATE alerts SET is_summary = true, ready_at = now() + interval '1 second' WHERE id = $1", [
      summary,
    ]);
    await asOwner('UPDATE alerts SET summary_id = $1 WHERE id = $2', [summary, part]);
    await vi.waitFor(async () => {
      await aws.deliverAlerts();
      expect(wants.requests).toHaveLength(1);
    }, 20_000);
    expect(wants.requests[0].json.data).toMatchObject({ id: summary, summary: { counts: { 'leaver.active': 1 } } });
    expect(other.requests).toEqual([]);
  });
});

describe('a delivery', () => {
  it('is tried under one id with growing waits for a day, and then given up', async () => {
    const tenant = await newTenant();
    const channel = await addChannel(tenant);
    channel.receiver.status = 503;
    await raise(tenant);
    await aws.deliverAlerts();
    const waits = [];
    for (let [row] = await channel.log(); row.status === 'pending'; [row] = await channel.log()) {
      waits.push((Date.parse(row.next_attempt_at) - Date.parse(row.last_attempt_at)) / 1000);
      await retryNow();
    }
    expect(waits.slice(0, 2)).toEqual([5, 25]);
    expect(Math.round(waits.reduce((sum, wait) => sum + wait) / 3600)).toBe(24);
    const last_error = 'The receiver answered with status 503';
    expect(await channel.log()).toMatchObject([{ status: 'failed', attempts: 10, last_error, next_attempt_at: null }]);
    expect(await tenant.admin.get(channel.path)).toMatchObject({ last_error });
    expect(new Set(channel.requests.map(({ headers }) => headers['webhook-id'])).size).toBe(1);

    await afterTick("UPDATE alert_deliveries SET created_at = now() - interval '31 days'");
    expect(await channel.log()).toEqual([]);
  });

  it('goes to a corrected URL at once, and a test says how it went', async () => {
    const tenant = await newTenant();
    const [channel, moved] = [await addChannel(tenant), await newReceiver()];
    Object.assign(channel.receiver, { status: 429, headers: { 'retry-after': '600' } });
    const { id } = await tenant.admin.post(`${channel.path}/test`);
    const outcome = () => aws.deliverAlerts().then(() => tenant.admin.get(`${channel.path}/deliveries/${id}`));
    const failed = await outcome();
    expect(failed).toMatchObject({
      type: 'channel.test',
      status: 'pending',
      last_error: expect.stringContaining('429'),
    });
    expect(Date.parse(failed.next_attempt_at) - Date.parse(failed.last_attempt_at)).toBe(600_000);

    await tenant.admin.patch(channel.path, { url: moved.url.replace('127.0.0.1', 'localhost') });
    expect(await outcome()).toMatchObject({ status: 'delivered', attempts: 2, last_error: null });
    expect(new Webhook(channel.secret).verify(moved.requests[0].body, moved.requests[0].headers).type).toBe(
      'channel.test',
    );
  });

  it('is not held up by a receiver that never answers, which occupies one worker', async () => {
    const tenant = await newTenant();
    const dead = await addChannel(tenant, { kind: 'slack' });
    dead.receiver.status = 0;
    await raise(tenant, { count: 3 });
    const stuck = aws.deliverAlerts();
    await vi.waitUntil(() => dead.requests.length > 0, 10_000);
    const live = await addChannel(tenant);
    await raise(tenant);
    await aws.deliverAlerts();
    expect([live.requests.length, dead.requests.length]).toEqual([1, 1]);
    await tenant.admin.delete(dead.path);
    await dead.receiver.hangUp();
    await stuck;
  });

  it('is swept up after the queue failed, which fails no request, and after a worker died', async () => {
    const tenant = await newTenant();
    const channel = await addChannel(tenant);
    vi.stubEnv('ALERTS_QUEUE_URL', `${process.env.ALERTS_QUEUE_URL}-gone`);
    await raise(tenant);
    vi.unstubAllEnvs();
    await aws.deliverAlerts();
    await afterTick("UPDATE alert_channels SET leased_until = now() + interval '1 hour'");
    expect(channel.requests).toEqual([]);
    await afterTick('UPDATE alert_channels SET leased_until = now()');
    expect(channel.requests).toHaveLength(1);
  });

  it('stores no name, and is dropped when its person is erased', async () => {
    const tenant = await newTenant();
    await tenant.admin.post('/catalog-apps', { canonical_name: 'Tool', type: 'desktop', desktop_aliases: ['Tool'] });
    await tenant.importUsage([report('leaver@example.com', TODAY, 'Tool')]);
    const [user_id] = Object.values(await idsOf(tenant.admin, `${tenant.C}/users`));
    const channel = await addChannel(tenant);
    channel.receiver.status = 500;
    await raise(tenant, { type: 'leaver.active', user_id });
    await aws.deliverAlerts();
    expect(channel.requests[0].body).toContain('leaver@example.com');
    expect(JSON.stringify(await asOwner('SELECT * FROM alert_deliveries'))).not.toContain('leaver@');
    await tenant.admin.post(`${tenant.C}/users/${user_id}/erase`);
    await retryNow();
    expect([channel.requests.length, await channel.log()]).toEqual([1, []]);
  });
});

describe('a digest', () => {
  it('goes once for a period that had alerts, in bounded size', async () => {
    const tenant = await newTenant({ name: '語'.repeat(200) });
    const [hook, card] = [
      await addChannel(tenant, { digest: 'daily' }),
      await addChannel(tenant, { kind: 'teams', digest: 'weekly' }),
    ];
    expect(hook.next_digest_at).toMatch(/T06:00:00/);
    expect(new Date(card.next_digest_at).getUTCDay()).toBe(1);
    await raise(tenant, {
      type: 'connection.failed',
      details: { provider: 'okta', error: '🙂'.repeat(900) },
      count: 600,
    });
    await afterTick();
    expect([hook.requests, await hook.log()]).toEqual([[], []]);

    await endPeriod();
    await endPeriod();
    expect([hook.requests.length, card.requests.length]).toEqual([1, 1]);
    const { type, data } = hook.requests[0].json;
    expect([type, data.total_count, data.counts, data.alerts.length]).toEqual([
      'alert.digest',
      600,
      { 'connection.failed': 600 },
      20,
    ]);
    expect(card.requests[0].body).toContain('And 580 more');
    expect(Buffer.byteLength(card.requests[0].body)).toBeLessThan(28_000);
  });

  it('goes a last time when its channel changes to at once', async () => {
    const tenant = await newTenant();
    const channel = await addChannel(tenant, { digest: 'weekly' });
    await raise(tenant);
    await aws.deliverAlerts();
    await tenant.admin.patch(channel.path, { digest: null });
    await aws.deliverAlerts();
    expect(channel.requests.map(({ json }) => json.data.total_count)).toEqual([1]);
    expect(await tenant.admin.get(channel.path)).toMatchObject({ digest: null, next_digest_at: null });
  });
});

it('keeps a name as text in Slack, a card and mail', async () => {
  const name = '<!channel> *a* [b](c) {{{DATE(2026-01-01T00:00:00Z)}} =?utf-8?Q?x?=\r\nBcc: x@example.com';
  const tenant = await newTenant({ name });
  const [slack, teams] = [await addChannel(tenant, { kind: 'slack' }), await addChannel(tenant, { kind: 'teams' })];
  await addChannel(tenant, { kind: 'email', email: 'desk@example.com' });
  await raise(tenant);
  await aws.deliverAlerts();

  const [{ json, body }] = slack.requests;
  expect(body).not.toContain('<');
  expect(json.mrkdwn).toBe(false);
  expect(json.blocks[0].text).toMatchObject({
    type: 'plain_text',
    text: expect.stringContaining('&lt;!channel&gt; *a*'),
  });

  const card = teams.requests[0].json.attachments[0].content;
  expect(card.body.map(({ type }) => type)).toEqual(['RichTextBlock', 'RichTextBlock']);
  expect(card.body[0].inlines[0].text).toContain('*a* [b](c)');
  expect(card.body[0].inlines[0].text).not.toContain('{{');

  const [head, ...text] = aws.mails().at(-1).split('\r\n\r\n');
  expect(head).toMatch(/^To: desk@example.com\r\nSubject: <!channel> .*No device has reported/m);
  expect(head).not.toMatch(/^Bcc|=\?/m);
  expect(text.join()).toContain('No device has reported');
});

it('calls loopback as it is, and any other host through the provider URL', async () => {
  const [tenant, mock] = [await newTenant(), await newReceiver()];
  aws.divertProviders(mock.url);
  const near = await addChannel(tenant);
  await addChannel(tenant, { kind: 'slack', url: 'https://hooks.slack.test/services/T1' });
  await raise(tenant);
  await aws.deliverAlerts();
  expect([near.requests.length, mock.requests.map(({ path }) => path)]).toEqual([1, ['/hooks.slack.test/services/T1']]);
});
