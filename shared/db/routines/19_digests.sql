-- What a month's digests hold, and how they are made and dropped.

CREATE OR REPLACE FUNCTION month_end(day date) RETURNS date LANGUAGE sql IMMUTABLE
  RETURN (month_of(day) + interval '1 month')::date - 1;

-- Changes with every write to the month's usage, since each rewrites one of these rows.
CREATE OR REPLACE FUNCTION month_stamp(client uuid, first_day date) RETURNS text LANGUAGE sql STABLE AS $$
  SELECT md5(coalesce(string_agg(xmin::text, ' ' ORDER BY application_id), ''))
  FROM usage_app_months WHERE client_id = client AND month = first_day
$$;

CREATE OR REPLACE FUNCTION edges_of_month(client uuid, month date, width integer)
RETURNS TABLE (
  first_day date, last_day date, application_id uuid, day_count integer, users bit, active_ms bigint, session_count bigint
) LANGUAGE sql STABLE AS $$
  SELECT first_day, last_day, application_id, count(*)::integer, bit_or(widen(users, width)),
         sum(active_ms)::bigint, sum(session_count)::bigint
  FROM generate_series(1, month_end(month) - month) cut,
    LATERAL (VALUES (month, month + cut - 1), (month + cut, month_end(month))) edge (first_day, last_day),
    LATERAL (SELECT * FROM usage_app_days WHERE client_id = client AND day BETWEEN first_day AND last_day OFFSET 0) used
  GROUP BY 1, 2, 3
$$;

CREATE OR REPLACE FUNCTION people_of_month(client uuid, first_day date, apps uuid[])
RETURNS TABLE (day date, application_id uuid, is_month boolean, people text) LANGUAGE sql STABLE AS $$
  WITH total AS (
    SELECT activity_date, application_id, bit_index,
           concat_ws(',', bit_index, count(*), sum(total_active_ms), sum(total_session_count)) AS numbers
    FROM app_usage_reports report JOIN users u ON u.id = user_id
    WHERE report.client_id = client AND u.client_id = client
      AND activity_date BETWEEN first_day AND month_end(first_day) AND application_id = ANY (apps)
    GROUP BY application_id, bit_index, ROLLUP (activity_date)
  )
  SELECT coalesce(activity_date, first_day), application_id, activity_date IS NULL,
         '[' || string_agg(numbers, ',' ORDER BY bit_index) || ']'
  FROM total GROUP BY activity_date, application_id
$$;

CREATE OR REPLACE FUNCTION key_of_group(members uuid[]) RETURNS uuid LANGUAGE sql STABLE
  RETURN md5(ARRAY(SELECT unnest(members) ORDER BY 1)::text)::uuid;

-- Departments with the same members are one group.
CREATE OR REPLACE FUNCTION groups_of_client(client uuid) RETURNS TABLE (group_key uuid, members uuid[])
LANGUAGE sql STABLE AS $$
  SELECT DISTINCT ON (1) key_of_group(array_agg(DISTINCT user_id)), array_agg(DISTINCT user_id)
  FROM department_members WHERE client_id = client GROUP BY department_id
$$;

CREATE OR REPLACE FUNCTION group_of_month(client uuid, first_day date, members uuid[])
RETURNS TABLE (application_id uuid, days integer, running_ms bigint[], running_sessions bigint[]) LANGUAGE sql STABLE AS $$
  WITH running AS (
    SELECT application_id, activity_date AS day,
           sum(sum(total_active_ms)) OVER so_far AS ms, sum(sum(total_session_count)) OVER so_far AS sessions
    FROM app_usage_reports
    WHERE client_id = client AND user_id = ANY (members) AND activity_date BETWEEN first_day AND month_end(first_day)
    GROUP BY application_id, activity_date WINDOW so_far AS (PARTITION BY application_id ORDER BY activity_date)
  )
  SELECT application_id, bit_or(day_bit(day)), array_agg(ms::bigint ORDER BY day), array_agg(sessions::bigint ORDER BY day)
  FROM running GROUP BY application_id
$$;

-- Whoever changes usage of these days calls this, under the usage lock.
CREATE OR REPLACE FUNCTION forget_digests(client uuid, days date[]) RETURNS void
LANGUAGE plpgsql SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
DECLARE
  forgotten date;
BEGIN
  FOR forgotten IN
    DELETE FROM digested_months WHERE client_id = client AND month = ANY (ARRAY(SELECT month_of(day) FROM unnest(days) day))
    RETURNING month
  LOOP
    DELETE FROM digest_edges WHERE client_id = client AND first_day BETWEEN forgotten AND month_end(forgotten);
    DELETE FROM digest_people WHERE client_id = client AND day BETWEEN forgotten AND month_end(forgotten);
    DELETE FROM digest_groups WHERE client_id = client AND month = forgotten;
  END LOOP;
END $$;

-- For the owner, on a month that has no digests. The usage lock is taken only at the end, to see that nothing was
-- written meanwhile. If something was, or another run got there first, this stores nothing and gives false.
CREATE OR REPLACE FUNCTION digest_month(client uuid, first_of_month date, popular_from integer) RETURNS boolean
LANGUAGE plpgsql SET plan_cache_mode = force_custom_plan SET jit = off SET work_mem = '128MB' AS $$
DECLARE
  stamp_at_start CONSTANT text := month_stamp(client, first_of_month);
  width integer;
  popular uuid[];
BEGIN
  SELECT max(length(users)), array_agg(application_id) FILTER (WHERE bit_count(users) >= popular_from) INTO width, popular
  FROM (SELECT application_id, users FROM usage_app_months WHERE client_id = client AND month = first_of_month) used;

  INSERT INTO digest_edges (client_id, first_day, last_day, application_id, day_count, users, active_ms, session_count)
  SELECT client, * FROM edges_of_month(client, first_of_month, width) ORDER BY 2, 3, 4;
  INSERT INTO digest_people (client_id, day, application_id, is_month, people)
  SELECT client, day, application_id, is_month, people::json FROM people_of_month(client, first_of_month, popular);

  PERFORM pg_advisory_xact_lock(hashtextextended(client::text, 0));
  IF month_stamp(client, first_of_month) <> stamp_at_start THEN RAISE serialization_failure; END IF;
  INSERT INTO digested_months SELECT id, first_of_month, stamp_at_start FROM clients WHERE id = client AND NOT is_deleted;
  IF NOT FOUND THEN RAISE serialization_failure; END IF;
  RETURN true;
EXCEPTION WHEN serialization_failure OR unique_violation THEN
  RETURN false;
END $$;

-- The same for one group, on a month that has its other digests.
CREATE OR REPLACE FUNCTION digest_group(client uuid, first_of_month date, members uuid[]) RETURNS boolean
LANGUAGE plpgsql SET plan_cache_mode = force_custom_plan SET jit = off SET work_mem = '128MB' AS $$
DECLARE
  stamp_at_start CONSTANT text := month_stamp(client, first_of_month);
  filed_under CONSTANT uuid := key_of_group(members);
BEGIN
  INSERT INTO digest_groups (client_id, month, group_key, application_id, days, running_ms, running_sessions)
  SELECT client, first_of_month, filed_under, * FROM group_of_month(client, first_of_month, members) ORDER BY application_id;
  IF NOT FOUND THEN RETURN false; END IF;

  PERFORM pg_advisory_xact_lock(hashtextextended(client::text, 0));
  IF month_stamp(client, first_of_month) <> stamp_at_start THEN RAISE serialization_failure; END IF;
  PERFORM FROM digested_months WHERE client_id = client AND month = first_of_month;
  IF NOT FOUND THEN RAISE serialization_failure; END IF;
  RETURN true;
EXCEPTION WHEN serialization_failure OR unique_violation THEN
  RETURN false;
END $$;
