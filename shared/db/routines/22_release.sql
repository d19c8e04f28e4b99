-- Taking usage away from users, or moving it to another. Callers hold the usage lock.

-- Takes usage from its users, and gives it to `heir` if there is one.
CREATE OR REPLACE FUNCTION release_usage(client uuid, changes usage_change[], heir uuid) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  heir_bit integer := (SELECT bit_index FROM users WHERE id = heir);
BEGIN
  PERFORM subtract_usage(client, changes);
  IF heir IS NULL THEN RETURN; END IF;
  PERFORM add_usage(client, ARRAY(
    SELECT (heir, heir_bit, application_id, day, active_ms, session_count)::usage_change FROM unnest(changes)));
END $$;

-- The same for whole pages of the ledger, given by their places. An heir's pages must all come from one user.
CREATE OR REPLACE FUNCTION release_pages(client uuid, places tid[], heir uuid) RETURNS void
LANGUAGE plpgsql SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
DECLARE
  released record;
BEGIN
  WITH page AS (
    DELETE FROM usage_ledger WHERE ctid = ANY (places)
    RETURNING *, (SELECT bit_index FROM users WHERE id = user_id) AS bit_index
  ), inherited AS (
    -- A signal's hash holds a key of its user's, so the two users' hashes cannot collide. Contacts are settled below.
    INSERT INTO usage_ledger AS stored
      (client_id, source_id, user_id, activity_date, signal_hashes, application_ids, active_ms, session_counts, watched)
    SELECT client_id, source_id, heir, activity_date, signal_hashes, application_ids, active_ms, session_counts,
           watched_on(watched, application_ids, active_ms)
    FROM page WHERE heir IS NOT NULL
    ON CONFLICT (user_id, activity_date, source_id) DO UPDATE SET
      signal_hashes = stored.signal_hashes || excluded.signal_hashes,
      application_ids = stored.application_ids || excluded.application_ids,
      active_ms = stored.active_ms || excluded.active_ms,
      session_counts = stored.session_counts || excluded.session_counts,
      watched = watched_on(stored.watched, stored.application_ids, stored.active_ms) | excluded.watched
  ), change AS (
    SELECT (user_id, bit_index, total.application_id, activity_date, total.ms, total.sessions)::usage_change AS change
    FROM page, unnest(page.application_ids, page.active_ms, page.session_counts) AS total (application_id, ms, sessions)
  ), uncounted AS (
    INSERT INTO app_evidence AS stored (client_id, app_id, source_id, kind, contact_count)
    SELECT client, entry.app_id, source_id, entry.code, -count(*)
    FROM page, unnest(page.application_ids, page.signal_hashes) AS entry (app_id, code)
    WHERE heir IS NULL AND page.signal_hashes && '{1,2,3}' AND entry.code BETWEEN 1 AND 3 GROUP BY 2, 3, 4
    ON CONFLICT (app_id, source_id, kind) DO UPDATE SET contact_count = stored.contact_count + excluded.contact_count
  ), touched AS (
    SELECT user_id, activity_date FROM page UNION SELECT heir, activity_date FROM page WHERE heir IS NOT NULL
  )
  SELECT ARRAY(SELECT change FROM change) AS changes, array_agg(user_id) AS user_ids, array_agg(activity_date) AS days,
         EXISTS (SELECT FROM page WHERE signal_hashes && '{1,2,3}') AS has_contacts
  INTO released FROM touched;

  PERFORM release_usage(client, released.changes, heir);
  IF released.has_contacts THEN PERFORM settle_contacts(client, released.user_ids, released.days); END IF;
  PERFORM refresh_watches(client, released.user_ids, released.days);
END $$;
