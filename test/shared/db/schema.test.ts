// Every table must have a tenant policy and the stamps, unless it is named here with a reason.
import { expect, it, onTestFinished } from 'vitest';
import { useDatabase } from '../../support/database.ts';

const { asOwner } = useDatabase();

const because = (reason, ...tables) => tables.map((table) => ({ table, reason }));

/** These need no policy, as long as the application holds no right on them. So it is with partitions. */
const OWNER_ONLY = because("the deployment's own records", 'schema_migrations', 'operator_tokens');

/** These need no stamps, as long as the application cannot update them. */
const NEVER_UPDATED = [
  ...because('an event names its own actor and time', 'audit_log', 'app_history'),
  ...because('a tombstone holds nothing but a hash', 'erased_user_keys'),
];

const UNSTAMPED = [
  ...because(
    "a source's word, which nobody edits",
    'app_evidence',
    'app_grants',
    'directory_accounts',
    'license_counts',
    'vendor_observations',
  ),
  ...because(
    'measurements, which nobody edits',
    'heartbeats',
    'heartbeat_days',
    'user_devices',
    'usage_ledger',
    'unmatched_receipts',
  ),
  ...because(
    'sums of the ledger',
    'app_usage_reports',
    'usage_app_days',
    'usage_app_months',
    'usage_user_months',
    'usage_watch_days',
    'digested_months',
    'digest_edges',
    'digest_people',
    'digest_groups',
  ),
];

/** These need every stamp but those of a soft delete. */
const REMOVED_OUTRIGHT = because(
  'a link is there or not',
  'user_departments',
  'user_aliases',
  'app_seats',
  'catalog_suite_members',
  'catalog_application_catalog_categories',
);

const WRITE_STAMPS = ['created_at', 'created_by_id', 'updated_at', 'updated_by_id'];
const STAMPS = [...WRITE_STAMPS, 'is_deleted', 'deleted_at', 'deleted_by_id'];

const describeTables = () =>
  asOwner(`
    SELECT relname AS name, relkind IN ('v', 'm') AS is_view, relispartition AS is_partition,
      coalesce('security_invoker=true' = ANY (reloptions), false) AS runs_as_caller,
      relrowsecurity AND EXISTS (SELECT FROM pg_policy WHERE polrelid = c.oid) AS has_policy,
      EXISTS (SELECT FROM pg_policy WHERE polrelid = c.oid AND pg_get_expr(polqual, c.oid) = 'true')
        AND EXISTS (SELECT FROM pg_attribute WHERE attrelid = c.oid AND attname IN ('client_id', 'partner_id')) AS is_open,
      has_any_column_privilege('sightline_app', oid, 'SELECT, INSERT, UPDATE')
        OR has_table_privilege('sightline_app', oid, 'DELETE, TRUNCATE') AS is_reachable,
      has_any_column_privilege('sightline_app', oid, 'UPDATE') AS is_updatable,
      ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = c.oid) AS columns
    FROM pg_class c WHERE relnamespace = 'public'::regnamespace AND relkind IN ('r', 'p', 'v', 'm') ORDER BY 1`);

function faultsOf(table) {
  const isIn = (exemptions) => exemptions.some((exemption) => exemption.table === table.name);
  if (table.is_view) return table.runs_as_caller ? [] : ['reads as its owner'];
  if (table.is_partition || isIn(OWNER_ONLY)) return table.is_reachable ? ['is granted to the application'] : [];
  const needsStamps = !isIn(UNSTAMPED) && (table.is_updatable || !isIn(NEVER_UPDATED));
  const stamps = isIn(REMOVED_OUTRIGHT) ? WRITE_STAMPS : STAMPS;
  const missing = stamps.filter((stamp) => needsStamps && !table.columns.includes(stamp));
  return [
    !table.has_policy && 'lacks row-level security',
    table.is_open && 'has a policy that admits every tenant',
    missing.length > 0 && `lacks ${missing.length === stamps.length ? 'its stamps' : missing.join(', ')}`,
  ].filter(Boolean);
}

const faults = async () =>
  (await describeTables()).flatMap((table) => faultsOf(table).map((fault) => `${table.name} ${fault}`));

it('protects and stamps every table', async () => {
  expect(await faults()).toEqual([]);
});

it('exempts only tables that exist', async () => {
  const names = (await describeTables()).map(({ name }) => name);
  expect(
    [...OWNER_ONLY, ...NEVER_UPDATED, ...UNSTAMPED, ...REMOVED_OUTRIGHT].filter(({ table }) => !names.includes(table)),
  ).toEqual([]);
});

it('catches each kind of bad table', async () => {
  await asOwner(`
    CREATE TABLE bad_bare (client_id uuid);
    CREATE TABLE bad_half (LIKE setup.record, client_id uuid);
    ALTER TABLE bad_half DROP updated_by_id;
    CALL setup.protect_by_client('bad_half', 'SELECT, UPDATE');
    CREATE TABLE bad_open (LIKE setup.record, client_id uuid);
    CALL setup.protect('bad_open', 'SELECT', 'true');
    CREATE TABLE bad_partition PARTITION OF heartbeats FOR VALUES FROM ('1990-01-01') TO ('1990-02-01');
    GRANT SELECT ON bad_partition TO sightline_app;
    CREATE VIEW bad_view AS SELECT id FROM users;
    GRANT UPDATE ON erased_user_keys TO sightline_app;
    ALTER TABLE user_departments RENAME created_by_id TO author`);
  onTestFinished(() =>
    asOwner(`DROP TABLE bad_bare, bad_half, bad_open, bad_partition; DROP VIEW bad_view;
             REVOKE UPDATE ON erased_user_keys FROM sightline_app;
             ALTER TABLE user_departments RENAME author TO created_by_id`),
  );
  expect(await faults()).toEqual([
    'bad_bare lacks row-level security',
    'bad_bare lacks its stamps',
    'bad_half lacks updated_by_id',
    'bad_open has a policy that admits every tenant',
    'bad_partition is granted to the application',
    'bad_view reads as its owner',
    'erased_user_keys lacks its stamps',
    'user_departments lacks created_by_id',
  ]);
});
