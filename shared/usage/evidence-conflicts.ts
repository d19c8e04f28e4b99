// How two statements about one person combine, whether a source repeats itself or two users are merged.
// Each calls the row that is already there `stored`.
import sql from 'sql-template-tag';

export const KEEP_LATEST_OBSERVATION = sql`
  ON CONFLICT (user_id, source_id, catalog_app_id) DO UPDATE SET
    reported_on = greatest(stored.reported_on, excluded.reported_on),
    last_possible_use = greatest(stored.last_possible_use, excluded.last_possible_use)`;

export const WIDEN_GRANT = sql`
  scopes = ARRAY(SELECT DISTINCT unnest(stored.scopes || excluded.scopes) ORDER BY 1),
  reaches_mail = stored.reaches_mail OR excluded.reaches_mail,
  reaches_files = stored.reaches_files OR excluded.reaches_files`;
