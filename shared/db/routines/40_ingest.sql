-- A batch of reports in two calls: read_for_ingest takes no lock, and store_usage holds it for one statement.
-- Both keep their plans, which would otherwise cost more than a small batch's work.

-- In PL/pgSQL, so that a batch without ids does not pay for setting up its plan.
CREATE OR REPLACE FUNCTION catalog_maker(catalog_app uuid) RETURNS json LANGUAGE plpgsql STABLE AS $$
BEGIN
  RETURN (
    SELECT json_build_object('app', app.canonical_name, 'vendor', vendor.name, 'sites', vendor.url || ARRAY(
      SELECT host FROM catalog_url_patterns WHERE catalog_app_id = catalog_app AND NOT is_deleted
      UNION
      SELECT host FROM catalog_visitor_patterns WHERE catalog_app_id = catalog_app AND NOT is_deleted))
    FROM catalog_applications app LEFT JOIN catalog_vendors vendor ON vendor.id = app.vendor_id
    WHERE app.id = catalog_app);
END $$;

-- The patterns and aliases that could match. A visitor pattern has no app. `products` are the aliases that ids such as
-- org.mozilla.firefox may stand for, and only they come with their maker, which takes more look-ups.
CREATE OR REPLACE FUNCTION catalog_rules(hosts text[], processes text[], products text[])
RETURNS TABLE (kind text, text text, catalog_app_id uuid, is_private boolean, maker json) LANGUAGE sql STABLE AS $$
  SELECT 'host', pattern, catalog_app_id, partner_id IS NOT NULL, NULL::json
  FROM catalog_url_patterns WHERE host = ANY (hosts) AND NOT is_deleted
  UNION ALL
  SELECT 'host', pattern, NULL, partner_id IS NOT NULL, NULL
  FROM catalog_visitor_patterns WHERE host = ANY (hosts) AND NOT is_deleted
  UNION ALL
  SELECT 'process', process, catalog_app_id, partner_id IS NOT NULL,
    CASE WHEN process = ANY (products) THEN catalog_maker(catalog_app_id) END
  FROM catalog_desktop_aliases WHERE process = ANY (processes || products) AND NOT is_deleted
$$;

-- The user whom each key names, as their own key or as an alias. IS NOT DISTINCT FROM leaves the planner one index.
CREATE OR REPLACE FUNCTION find_people(client uuid, user_keys text[])
RETURNS TABLE (user_key text, id uuid, bit_index integer, keys text[], absorbing uuid[]) LANGUAGE sql STABLE AS $$
  WITH named AS (
    SELECT user_key, id FROM users
    WHERE user_key = ANY (user_keys) AND client_id IS NOT DISTINCT FROM client AND NOT is_deleted
    UNION ALL
    SELECT user_key, user_id FROM user_aliases WHERE client_id = client AND user_key = ANY (user_keys)
  )
  SELECT named.user_key, named.id, person.bit_index,
         person.user_key || ARRAY(SELECT user_key FROM user_aliases WHERE user_id = named.id ORDER BY 1),
         ARRAY(SELECT id FROM users WHERE merged_into_id = named.id)
  FROM named, LATERAL (SELECT user_key, bit_index FROM users WHERE id = named.id LIMIT 1) person
$$;

-- IS NOT DISTINCT FROM keeps the planner off the index of sources. It takes a source that is newer than the
-- statistics for a small one, and would read all of its pages to find each.
CREATE OR REPLACE FUNCTION ledger_page(source uuid, person uuid, day date)
RETURNS TABLE (
  place tid, version text, signal_hashes text[], application_ids uuid[], active_ms integer[], session_counts integer[],
  watched smallint
)
LANGUAGE sql STABLE AS $$
  SELECT ctid, xmin::text, signal_hashes::text[], application_ids, active_ms, session_counts, watched FROM usage_ledger
  WHERE user_id = person AND activity_date = day AND source_id IS NOT DISTINCT FROM source LIMIT 1
$$;

-- The client's own part of read_for_ingest.
CREATE OR REPLACE FUNCTION known_to_client(
  client uuid, source_label text, device uuid, user_keys text[], days date[], catalog_apps uuid[]
) RETURNS json LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = public, pg_temp SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
DECLARE
  source uuid;
BEGIN
  IF NOT may_reach(client) THEN RETURN NULL; END IF;
  IF device IS NULL THEN
    SELECT id INTO source FROM usage_sources WHERE client_id = client AND label = source_label AND NOT is_deleted;
  ELSE
    SELECT id INTO source FROM usage_sources
    WHERE client_id = client AND label IS NULL AND device_id = device AND NOT is_deleted;
  END IF;

  RETURN (
    WITH person AS (
      SELECT * FROM find_people(client, user_keys)
    ), id_of AS MATERIALIZED (
      SELECT jsonb_object_agg(user_key, id) AS by_key FROM person
    ), wanted AS (
      SELECT DISTINCT (by_key ->> pair.user_key)::uuid AS user_id, pair.day
      FROM id_of, unnest(user_keys, days) AS pair (user_key, day)
    ), page AS (
      SELECT user_id, day, version, signal_hashes, application_ids, active_ms, session_counts,
             watched_on(watched, application_ids, active_ms) AS watched, watched IS NULL AS is_watch_inferred
      FROM wanted, ledger_page(source, user_id, day)
    )
    SELECT json_build_object(
      'hash_key', encode(hash_key, 'hex'),
      'source_id', source,
      'apps', (SELECT coalesce(json_object_agg(catalog_app_id, id), '{}') FROM apps
               WHERE client_id = client AND catalog_app_id = ANY (catalog_apps)),
      'people', (SELECT coalesce(json_agg(person), '[]') FROM person),
      'pages', (SELECT coalesce(json_agg(page), '[]') FROM page))
    FROM clients WHERE id = client AND NOT is_deleted);
END $$;

-- `user_keys` and `days` are pairs. Its `client` is null if the client is gone.
CREATE OR REPLACE FUNCTION read_for_ingest(
  client uuid, source_label text, device uuid, user_keys text[], days date[], hosts text[], processes text[],
  products text[]
) RETURNS json LANGUAGE plpgsql STABLE SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
BEGIN
  RETURN (
    SELECT json_build_object(
      'rules', coalesce(json_agg(rule), '[]'),
      'client', known_to_client(client, source_label, device, user_keys, days, array_agg(catalog_app_id)))
    FROM catalog_rules(hosts, processes, products) rule);
END $$;

-- Writes pages, and what follows from them, unless what they were worked out from has changed since.
-- `alarming` is their growth, if the client has a prohibited app or a leaver that it could raise an alert about.
CREATE OR REPLACE FUNCTION store_pages(
  client uuid, source uuid, people uuid[], pages ledger_write[], OUT is_stored boolean, OUT alarming usage_change[]
) LANGUAGE plpgsql SECURITY DEFINER
SET search_path = public, pg_temp SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
DECLARE
  device uuid;
  may_alarm boolean;
  given record;
  changes usage_change[];
BEGIN
  is_stored := false;
  SELECT device_id, EXISTS (SELECT FROM apps WHERE client_id = client AND is_prohibited) INTO device, may_alarm
  FROM usage_sources WHERE id = source AND client_id IS NOT DISTINCT FROM client AND NOT is_deleted;
  IF NOT FOUND OR NOT may_reach(client) THEN RETURN; END IF;

  -- An import has held the lock since before it read, so only a device's post can be out of date.
  IF device IS NULL THEN
    may_alarm := may_alarm OR EXISTS (SELECT FROM users WHERE client_id = client AND disabled_at IS NOT NULL);
  ELSE
    SELECT may_alarm OR bool_or(disabled_at IS NOT NULL) INTO may_alarm
    FROM users WHERE id = ANY (people) AND client_id IS NOT DISTINCT FROM client AND NOT is_deleted
    HAVING count(*) = cardinality(people) AND NOT EXISTS (
      SELECT FROM unnest(pages) page
      WHERE page.version IS DISTINCT FROM (SELECT version FROM ledger_page(source, page.user_id, page.day)));
    IF NOT FOUND THEN RETURN; END IF;
  END IF;
  is_stored := true;

  SELECT bool_or(version IS NULL) AS has_new, bool_or(version IS NOT NULL) AS has_old, bool_or(newly_watched > 0) AS has_watches
  INTO given FROM unnest(pages);

  IF given.has_new THEN
    WITH page AS (
      SELECT * FROM unnest(pages) WHERE version IS NULL
    ), link AS (
      INSERT INTO user_devices (client_id, device_id, user_id)
      SELECT DISTINCT client, device, user_id FROM page WHERE device IS NOT NULL
      ON CONFLICT DO NOTHING
    )
    INSERT INTO usage_ledger
      (client_id, source_id, user_id, activity_date, signal_hashes, application_ids, active_ms, session_counts, watched)
    SELECT client, source, user_id, day, signal_hashes, application_ids, active_ms, session_counts, watched FROM page;
  END IF;
  IF given.has_old THEN
    INSERT INTO usage_ledger
      (client_id, source_id, user_id, activity_date, signal_hashes, application_ids, active_ms, session_counts, watched)
    SELECT client, source, user_id, day, signal_hashes, application_ids, active_ms, session_counts, watched
    FROM unnest(pages) WHERE version IS NOT NULL
    ON CONFLICT (user_id, activity_date, source_id) DO UPDATE SET
      signal_hashes = excluded.signal_hashes, application_ids = excluded.application_ids,
      active_ms = excluded.active_ms, session_counts = excluded.session_counts, watched = excluded.watched;
  END IF;
  IF cardinality(pages) > 0 THEN
    changes := ARRAY(
      SELECT (user_id, bit_index, application_id, day, ms, sessions)::usage_change
      FROM (
        SELECT user_id, bit_index, day,
               unnest(application_ids) AS application_id, unnest(added_ms) AS ms, unnest(added_sessions) AS sessions
        FROM unnest(pages)
      ) growth WHERE ms > 0 OR sessions > 0);
    PERFORM add_usage(client, changes);
    IF may_alarm THEN alarming := changes; END IF;
  END IF;
  IF given.has_watches THEN
    PERFORM add_watches(client, array_agg(bit_index), array_agg(day), array_agg(newly_watched))
    FROM unnest(pages) WHERE newly_watched > 0;
  END IF;
END $$;

-- Writes what was worked out from read_for_ingest. Gives `outdated`, and writes nothing, if any of that has changed since.
-- Otherwise gives `stored`, or `alerted` if it also raised an alert. The caller stamps the source.
CREATE OR REPLACE FUNCTION store_usage(
  client uuid, source uuid, people uuid[], pages ledger_write[], sightings json, patience_ms integer
) RETURNS text LANGUAGE plpgsql SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
DECLARE
  written record;
  facts jsonb;
BEGIN
  PERFORM take_lock(client::text, patience_ms);
  written := store_pages(client, source, people, pages);
  IF NOT written.is_stored THEN RETURN 'outdated'; END IF;
  IF written.alarming IS NOT NULL THEN facts := usage_facts(client, written.alarming, false); END IF;
  IF sightings IS NOT NULL THEN PERFORM tally_unmatched(client, source, sightings); END IF;
  RETURN CASE WHEN facts IS NULL THEN 'stored' WHEN raise_alerts(client, facts, source::text) THEN 'alerted' ELSE 'stored' END;
END $$;

-- store_usage as a transaction of its own, which frees the lock before it waits for the disk. The second transaction
-- does that waiting: its commit follows the first in the log, so both are safe by the time that the caller hears.
CREATE OR REPLACE PROCEDURE post_usage(
  partner uuid, client uuid, source uuid, people uuid[], pages ledger_write[], sightings json, patience_ms integer,
  OUT outcome text
) LANGUAGE plpgsql AS $$
BEGIN
  PERFORM enter_scope(partner, ARRAY[client], false), set_config('synchronous_commit', 'off', true);
  outcome := store_usage(client, source, people, pages, sightings, patience_ms);
  COMMIT;
  IF outcome = 'outdated' THEN RETURN; END IF;
  PERFORM enter_scope(partner, ARRAY[client], false);
  UPDATE usage_sources SET last_report_at = greatest(last_report_at, now()) WHERE id = source;
END $$;
