-- A contact is a ledger entry that has the code of its evidence, 1 to 3, in place of a signal's hash. However many
-- sources hold a contact of one person, app and day, exactly one entry carries its session. Callers hold the usage lock.

-- Restores that rule for some users' days, after their contacts have changed. The two arrays are pairs.
CREATE OR REPLACE FUNCTION settle_contacts(client uuid, user_ids uuid[], days date[]) RETURNS void LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_hashjoin = off SET enable_mergejoin = off AS $$
DECLARE
  settled record;
BEGIN
  WITH page AS (
    SELECT pair.*, stored.*, (SELECT bit_index FROM users WHERE id = pair.user_id) AS bit_index
    FROM (SELECT DISTINCT * FROM unnest(user_ids, days) AS given (user_id, day)) pair
    CROSS JOIN LATERAL (
      SELECT ctid AS place, signal_hashes, application_ids, session_counts FROM usage_ledger
      WHERE user_id = pair.user_id AND activity_date = pair.day AND signal_hashes && '{1,2,3}' OFFSET 0) stored
  ), entry AS (
    SELECT place, user_id, bit_index, day, application_id, position, sessions, code BETWEEN 1 AND 3 AS is_contact
    FROM page, unnest(signal_hashes, application_ids, session_counts)
      WITH ORDINALITY AS listed (code, application_id, sessions, position)
  ), judged AS (
    SELECT *, CASE WHEN is_contact THEN (row_number() OVER same_contact = 1)::integer ELSE sessions END AS due
    FROM entry WINDOW same_contact AS (PARTITION BY user_id, day, application_id, is_contact ORDER BY sessions DESC)
  ), corrected AS (
    UPDATE usage_ledger SET session_counts = wrong.due_counts
    FROM (
      SELECT place, array_agg(due ORDER BY position) AS due_counts FROM judged GROUP BY place HAVING bool_or(due <> sessions)
    ) wrong WHERE ctid = wrong.place
  )
  SELECT array_agg((user_id, bit_index, application_id, day, 0, 1)::usage_change) FILTER (WHERE due > sessions) AS gains,
         array_agg((user_id, bit_index, application_id, day, 0, 1)::usage_change) FILTER (WHERE due < sessions) AS losses
  INTO settled FROM judged;

  PERFORM add_usage(client, settled.gains);
  PERFORM subtract_usage(client, settled.losses);
END $$;

-- Adds the contacts that the source does not hold yet. The four arrays are rows. Gives their usage_facts.
CREATE OR REPLACE FUNCTION store_contacts(
  client uuid, source uuid, user_ids uuid[], days date[], app_ids uuid[], codes smallint[]
) RETURNS jsonb LANGUAGE plpgsql SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
DECLARE
  touched record;
BEGIN
  WITH given AS (
    SELECT * FROM unnest(user_ids, days, app_ids, codes) AS contact (user_id, day, app_id, code)
  ), held AS (
    SELECT user_id, day, entry.app_id, entry.code
    FROM (SELECT DISTINCT user_id, day FROM given) pair, ledger_page(source, user_id, day) page,
      unnest(page.application_ids, page.signal_hashes::bigint[]) AS entry (app_id, code)
  ), fresh AS (
    SELECT * FROM given EXCEPT SELECT * FROM held
  ), counted AS (
    INSERT INTO app_evidence AS stored (client_id, app_id, source_id, kind, contact_count)
    SELECT client, app_id, source, code, count(*) FROM fresh GROUP BY app_id, code
    ON CONFLICT (app_id, source_id, kind) DO UPDATE SET contact_count = stored.contact_count + excluded.contact_count
  ), page AS (
    INSERT INTO usage_ledger AS stored
      (client_id, source_id, user_id, activity_date, signal_hashes, application_ids, active_ms, session_counts, watched)
    SELECT client, source, user_id, day, array_agg(code), array_agg(app_id), array_agg(0), array_agg(0), 0
    FROM fresh GROUP BY user_id, day
    ON CONFLICT (user_id, activity_date, source_id) DO UPDATE SET
      signal_hashes = stored.signal_hashes || excluded.signal_hashes,
      application_ids = stored.application_ids || excluded.application_ids,
      active_ms = stored.active_ms || excluded.active_ms, session_counts = stored.session_counts || excluded.session_counts
    RETURNING user_id, activity_date
  )
  SELECT array_agg(user_id) AS user_ids, array_agg(activity_date) AS days,
         ARRAY(SELECT (user_id, 0, app_id, day, 0, 1)::usage_change FROM fresh) AS changes
  INTO touched FROM page;

  PERFORM settle_contacts(client, touched.user_ids, touched.days);
  RETURN usage_facts(client, touched.changes, true);
END $$;

-- Only the owner can read the starter catalog's keys.
CREATE OR REPLACE FUNCTION starter_keys() RETURNS TABLE (key text, catalog_app_id uuid)
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = public, pg_temp AS $$
  SELECT key, catalog_app_id FROM setup.starter_apps
$$;
