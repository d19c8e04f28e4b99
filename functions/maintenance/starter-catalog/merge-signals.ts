// The statements that merge release_signals into the shared catalog.

const KINDS = [
  { kind: 'pattern', table: 'catalog_url_patterns', columns: 'pattern', values: 'spelling' },
  { kind: 'alias', table: 'catalog_desktop_aliases', columns: 'process, alias', values: 'spelling, value' },
];

/** A signal that the operator deleted stays in the ledger, so that no release brings it back. */
export const withdrawSignals = KINDS.map(
  ({ kind, table }) => `
  WITH withdrawn AS (
    UPDATE ${table} signal SET is_deleted = true, deleted_at = now(), updated_at = now(), updated_by_id = NULL
    FROM setup.starter_signals last LEFT JOIN release_signals next USING (key, kind, spelling)
    WHERE signal.id = last.signal_id AND last.kind = '${kind}' AND next.key IS NULL AND NOT signal.is_deleted
    RETURNING signal.id)
  DELETE FROM setup.starter_signals WHERE signal_id IN (SELECT id FROM withdrawn)`,
).join(';');

/** Each signal is offered once. It is passed over if its app is deleted or the operator has already placed it. */
export const addSignals = KINDS.map(
  ({ kind, table, columns, values }) => `
  WITH offered AS (
    SELECT next.*, gen_random_uuid() AS id, app.id AS catalog_app_id, app.is_deleted
    FROM release_signals next
    JOIN setup.starter_apps USING (key)
    JOIN catalog_applications app ON app.id = starter_apps.catalog_app_id
    WHERE next.kind = '${kind}'
      AND (kind, spelling) NOT IN (SELECT kind, spelling FROM setup.starter_signals)
  ), added AS (
    INSERT INTO ${table} (id, catalog_app_id, ${columns})
    SELECT id, catalog_app_id, ${values} FROM offered WHERE NOT is_deleted
    ON CONFLICT DO NOTHING RETURNING id)
  INSERT INTO setup.starter_signals SELECT key, kind, spelling, added.id FROM offered LEFT JOIN added USING (id)`,
).join(';');
