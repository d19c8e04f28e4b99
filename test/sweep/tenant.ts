// A tenant with one of everything, so that any endpoint has something to act on and something to leak.
import { randomUUID } from 'node:crypto';
import { useAws } from '../support/aws.ts';
import { account, contact, grant, newSink, reportRow } from '../support/evidence.ts';
import { uploadLog } from '../support/logs.ts';
import { idsOf, newCatalogApp, newClient, newDevice, newKey, newPartner, report } from '../support/tenants.ts';

/** Every tenant has an export job, so a test file that makes tenants gets a queue and an S3. */
export const aws = useAws();

export const TODAY = new Date().toISOString().slice(0, 10);

export const uniqueName = () => `n${randomUUID().replaceAll('-', '')}`;

/** `ids` are keyed by the parameter that takes them. Every name holds `mark`, by which a leak is recognised. */
async function populatePartner() {
  const mark = uniqueName();
  const { partner, admin } = await newPartner(mark);
  const vendor = await admin.post('/catalog-vendors', { name: mark });
  const category = await admin.post('/catalog-categories', { name: mark });
  const app = await newCatalogApp(admin, mark, { vendor_id: vendor.id, category_ids: [category.id] });
  const person = { email: `${mark}@example.com`, display_name: mark, role: 'viewer' };
  const key = await newKey(admin, 'viewer', { name: mark });
  const channel = await admin.post('/alert-channels', {
    kind: 'webhook',
    url: `https://${mark}.test/in`,
    events: ['leaver.active'],
  });
  const ids = {
    partner_id: partner.id,
    actor_id: (await admin.get('/me')).id,
    partner_user_id: (await admin.post('/partner-users', person)).id,
    api_key_id: key.id,
    channel_id: channel.id,
    delivery_id: (await admin.post(`/alert-channels/${channel.id}/test`)).id,
    policy_id: (await admin.post('/app-policies', { catalog_app_id: app.id, status: 'prohibited', note: mark })).id,
    vendor_id: vendor.id,
    category_id: category.id,
    catalog_app_id: app.id,
    member_app_id: (await admin.post('/catalog-apps', { canonical_name: `${mark} member`, type: 'browser' })).id,
    url_pattern_id: await firstId(admin, `/catalog-apps/${app.id}/url-patterns`),
    visitor_pattern_id: (await admin.post(`/catalog-apps/${app.id}/visitor-patterns`, { pattern: `help.${mark}.test` }))
      .id,
    sign_in_name_id: (await admin.post(`/catalog-apps/${app.id}/sign-in-names`, { name: mark })).id,
    desktop_alias_id: await firstId(admin, `/catalog-apps/${app.id}/desktop-aliases`),
  };
  return { admin, mark, ids };
}

async function firstId(admin, path: string, query = {}) {
  return (await admin.get(path, query)).data[0].id;
}

async function populateClient({ admin, mark: process }) {
  const mark = uniqueName();
  const { client, C, importUsage } = await newClient(admin, { name: mark });
  const device = await newDevice(admin, C, { name: mark });
  const [user, colleague] = [`${mark}-a`, `${mark}-b`];
  await importUsage([report(user, TODAY, process), report(colleague, TODAY, process), report(user, TODAY, mark)], mark);
  const heartbeat = { user_key: user, generated_at: new Date().toISOString(), desktop_activity_count: 1 };
  await device.post('/agent/heartbeats', { heartbeats: [heartbeat] });
  const [first, second] = (await admin.get(`${C}/users`, { sort_by: 'username' })).data;
  const ids = {
    client_id: client.id,
    device_id: device.id,
    user_id: first.id,
    colleague_id: second.id,
    app_id: await firstId(admin, `${C}/apps`),
    signal_id: await firstId(admin, `${C}/unmatched-signals`),
    usage_source_id: await firstId(admin, `${C}/usage-sources`),
    department_id: (await admin.post(`${C}/departments`, { name: mark })).id,
    export_id: (await admin.post(`${C}/analytics/exports`, { kind: 'utilization', start_date: TODAY, end_date: TODAY }))
      .id,
    alert_id: await firstId(admin, '/alerts', { client_ids: client.id }),
    job_id: await firstId(admin, `${C}/jobs`),
    connection_id: (await admin.post(`${C}/connections`, { kind: 'okta', domain: `${mark}.okta.com`, secret: mark }))
      .id,
    upload_id: (await uploadLog(admin, C, mark)).upload_id,
    log_import_id: (await admin.post(`${C}/log-imports`, { uploads: [await uploadLog(admin, C, mark)] })).id,
    enrollment_token_id: (await admin.post(`${C}/enrollment-tokens`)).id,
  };
  await admin.post(`${C}/departments/${ids.department_id}/members`, { user_ids: [ids.user_id] });
  await admin.patch(`${C}/apps/${ids.app_id}`, { owner_id: ids.user_id, license_count: 3 });
  await admin.post(`${C}/apps/${ids.app_id}/seats`, { user_ids: [ids.user_id] });
  await admin.post(`${C}/apps/${ids.app_id}/history/notes`, { comment: mark });
  return { C, device, mark, ids };
}

/** A new partner with one client; or, given a tenant, another client of its partner. */
export async function populatedTenant(siblingOf?) {
  const partner = siblingOf?.partner ?? (await populatePartner());
  const client = await populateClient(partner);
  const { admin } = partner;
  return { partner, client, admin, C: client.C, device: client.device, ids: { ...partner.ids, ...client.ids } };
}

/** A tenant with a row in every table: also the rows that only a merge, an erasure and the daily task leave. */
export async function filledTenant({ asOwner }, siblingOf?) {
  const tenant = await populatedTenant(siblingOf);
  const { admin, C, ids, partner } = tenant;
  const reports = ['merged', 'erased'].map((key) => report(key, TODAY, partner.mark));
  await admin.post(`${C}/usage-imports`, { source: 'leavers', reports });
  await newCatalogApp(admin, uniqueName(), { member_ids: [ids.member_app_id] });
  const { sink, store } = await newSink(ids.partner_id, ids.client_id);
  const everyone = (await admin.all(`${C}/users`)).map((user) => user.user_key);
  const products = [{ name: partner.mark, count: 3 }];
  await sink.replaceDirectory(
    everyone.map((key, place) => account(key, { externalId: `${place}`, products })),
    products,
  );
  await sink.replaceGrants(everyone.map((key) => grant(key, partner.mark)));
  await store(
    ...everyone.flatMap((key) => [contact(key, TODAY, partner.mark), reportRow(key, TODAY, { slack: null })]),
  );
  const { merged, erased } = await idsOf(admin, `${C}/users`);
  await admin.post(`${C}/users/${ids.user_id}/merge`, { user_id: merged });
  await admin.post(`${C}/users/${erased}/erase`);
  await asOwner('SELECT digest_month($1, month_of($2), 1)', [ids.client_id, TODAY]);
  await asOwner('SELECT digest_group($1, month_of($2), members) FROM groups_of_client($1)', [ids.client_id, TODAY]);
  await asOwner('INSERT INTO heartbeat_days VALUES (1, $1, $2, $3, $4)', [
    ids.client_id,
    ids.device_id,
    ids.user_id,
    '2020-01-01',
  ]);
  return tenant;
}

/** The names and ids that only the owners of these parts (a tenant's `partner` or `client`) may see. */
export const secretsOf = (...parts): string[] => parts.flatMap(({ mark, ids }) => [mark, ...Object.values(ids)]);

/** Every row of every table, as text. The starter catalog's untouched rows are too many, so they are only counted. */
export async function storedRows({ asOwner }): Promise<string[]> {
  const select = `SELECT t::text FROM %1$I t WHERE xmin <> %2$L UNION ALL SELECT count(*)::text FROM %1$I WHERE xmin = %2$L`;
  const rows = await asOwner(
    `SELECT relname, query_to_xml(format($1, relname, (SELECT xmin FROM setup.starter_release)), false, false, '')::text AS xml
     FROM pg_class WHERE relnamespace = 'public'::regnamespace AND relkind = 'r' AND pg_relation_size(oid) > 0`,
    [select],
  );
  return rows
    .flatMap(({ relname, xml }) => [...xml.matchAll(/<t>(.*?)<\/t>/gs)].map(([, row]) => `${relname} ${row}`))
    .sort();
}
