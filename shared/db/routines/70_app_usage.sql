-- The reads that nearly every analytics request makes. Planning them, and the policies, would take longer than most of
-- them do, so they keep their plans and run as the owner. A range comes as its whole months, the first and last days
-- of its edges that have a digest, and its other days.

CREATE OR REPLACE FUNCTION describe_usage(
  client uuid, OUT user_count integer, OUT width integer, OUT first_day date, OUT last_day date, OUT digested json
) LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = public, pg_temp SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
BEGIN
  IF NOT may_reach(client) THEN client := NULL; END IF;
  SELECT count(*), coalesce(max(bit_index) + 1, 1),
         (SELECT day FROM usage_app_days WHERE client_id = client ORDER BY day LIMIT 1),
         (SELECT day FROM usage_app_days WHERE client_id = client ORDER BY day DESC LIMIT 1),
         to_json(ARRAY(SELECT month FROM digested_months WHERE client_id = client))
  INTO user_count, width, first_day, last_day, digested FROM users WHERE client_id = client;
END $$;

-- Null apps means all. This one is inlined, and so runs as whoever calls it.
CREATE OR REPLACE FUNCTION app_rows(
  client uuid, months date[], first_days date[], last_days date[], edge_days date[], apps uuid[]
)
RETURNS TABLE (application_id uuid, users bit varying, day_count integer, active_ms bigint, session_count bigint)
LANGUAGE sql STABLE AS $$
  SELECT application_id, users, bit_count(days::bit(32))::integer, active_ms, session_count FROM usage_app_months
  WHERE client_id = client AND month = ANY (months) AND apps IS NULL
  UNION ALL
  SELECT application_id, users, bit_count(days::bit(32))::integer, active_ms, session_count FROM usage_app_months
  WHERE client_id = client AND month = ANY (months) AND application_id = ANY (apps)
  UNION ALL
  SELECT application_id, users, day_count, active_ms, session_count FROM digest_edges
  WHERE client_id = client AND first_day = ANY (first_days) AND last_day = ANY (last_days) AND apps IS NULL
  UNION ALL
  SELECT application_id, users, day_count, active_ms, session_count FROM digest_edges
  WHERE client_id = client AND first_day = ANY (first_days) AND last_day = ANY (last_days) AND application_id = ANY (apps)
  UNION ALL
  SELECT application_id, users, 1, active_ms, session_count FROM usage_app_days
  WHERE client_id = client AND day = ANY (edge_days) AND apps IS NULL
  UNION ALL
  SELECT application_id, users, 1, active_ms, session_count FROM usage_app_days
  WHERE client_id = client AND day = ANY (edge_days) AND application_id = ANY (apps)
$$;

CREATE OR REPLACE FUNCTION app_totals(
  client uuid, months date[], first_days date[], last_days date[], edge_days date[], apps uuid[], width integer
) RETURNS TABLE (id uuid, users bigint, days bigint, active_ms bigint, session_count bigint)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = public, pg_temp
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_sort = off AS $$
BEGIN
  IF NOT may_reach(client) THEN RETURN; END IF;
  RETURN QUERY
    SELECT application_id, bit_count(bit_or(widen(part.users, width))), sum(day_count),
           sum(part.active_ms)::bigint, sum(part.session_count)::bigint
    FROM app_rows(client, months, first_days, last_days, edge_days, apps) part GROUP BY application_id;
END $$;

CREATE OR REPLACE FUNCTION app_user_sets(
  client uuid, months date[], first_days date[], last_days date[], edge_days date[], apps uuid[], width integer
) RETURNS TABLE (id uuid, users bit)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = public, pg_temp
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_sort = off AS $$
BEGIN
  IF NOT may_reach(client) THEN RETURN; END IF;
  RETURN QUERY
    SELECT application_id, bit_or(widen(part.users, width))
    FROM app_rows(client, months, first_days, last_days, edge_days, apps) part GROUP BY application_id;
END $$;

CREATE OR REPLACE FUNCTION count_working_days(client uuid, first_day date, last_day date) RETURNS integer
LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = public, pg_temp SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
BEGIN
  IF NOT may_reach(client) THEN RETURN 0; END IF;
  RETURN (
    SELECT count(*) FROM generate_series(0, last_day - first_day) step
    WHERE (SELECT true FROM usage_app_days WHERE client_id = client AND day = first_day + step LIMIT 1));
END $$;

-- Each app's first day with usage, by its id. A month's earliest day is the last 1 of its bits.
CREATE OR REPLACE FUNCTION first_use_of_apps(client uuid) RETURNS json
LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = public, pg_temp SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
BEGIN
  IF NOT may_reach(client) THEN RETURN '{}'; END IF;
  RETURN (
    SELECT coalesce(json_object_agg(a.id, month + 32 - length(rtrim(days::bit(32)::text, '0'))), '{}')
    FROM apps a, LATERAL (SELECT month, days FROM usage_app_months WHERE application_id = a.id ORDER BY month LIMIT 1) used
    WHERE a.client_id = client);
END $$;

-- For a page of a list. It runs as its caller, and is a routine only to keep its plan.
CREATE OR REPLACE FUNCTION describe_apps(ids uuid[], ai_category uuid) RETURNS json
LANGUAGE plpgsql STABLE SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
BEGIN
  RETURN (
    SELECT coalesce(json_agg(app), '[]') FROM (
      SELECT a.id, ca.canonical_name, ca.logo, ca.type, a.is_favorite, a.is_approved, a.is_prohibited,
             EXISTS (SELECT FROM catalog_application_catalog_categories
                     WHERE catalog_app_id = ca.id AND category_id = ai_category) AS is_ai
      FROM apps a JOIN catalog_applications ca ON ca.id = a.catalog_app_id WHERE a.id = ANY (ids)) app);
END $$;
