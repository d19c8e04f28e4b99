-- Changes to app_usage_reports and the three rollups. Callers hold the usage lock, and see to the ledger.
-- Every stored row is reached by ON CONFLICT or by its place, never by a join, so no plan depends on statistics.

CREATE OR REPLACE FUNCTION with_users(users bit varying, more bit varying) RETURNS bit LANGUAGE sql IMMUTABLE
  RETURN widen(users, greatest(length(users), length(more))) | widen(more, greatest(length(users), length(more)));

CREATE OR REPLACE FUNCTION without_users(users bit varying, gone bit varying) RETURNS bit LANGUAGE sql IMMUTABLE
  -- A width of 0 would leave `gone` as long as it is.
  RETURN widen(users, greatest(length(users), 1)) & ~widen(gone, greatest(length(users), 1));

-- A large batch is mostly an import of days that hold nothing yet, and a plain insert takes half the time of an upsert.
-- Gives false, and writes nothing, if any of the rows exists.
CREATE OR REPLACE FUNCTION insert_new_reports(client uuid, changes usage_change[]) RETURNS boolean
LANGUAGE plpgsql SET plan_cache_mode = force_generic_plan AS $$
BEGIN
  INSERT INTO app_usage_reports (client_id, user_id, application_id, activity_date, total_active_ms, total_session_count)
  SELECT client, user_id, application_id, day, sum(active_ms), sum(session_count)
  FROM unnest(changes) GROUP BY 2, 3, 4 ORDER BY 2, 3, 4;
  RETURN true;
EXCEPTION WHEN unique_violation THEN
  RETURN false;
END $$;

CREATE OR REPLACE FUNCTION add_usage(client uuid, changes usage_change[]) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = public, pg_temp SET plan_cache_mode = force_generic_plan AS $$
DECLARE
  width integer;
  days_without_partition date[];
  past_days date[];
  has_reports boolean := false;
BEGIN
  SELECT max(highest_bit) + 1,
         array_agg(day) FILTER (WHERE to_regclass(to_char(day::timestamp, '"app_usage_reports"_YYYY_MM')) IS NULL),
         -- No digest is of a month that has not ended in UTC. The clock is read now, since the lock may have taken a while.
         array_agg(day) FILTER (WHERE day < month_of((clock_timestamp() AT TIME ZONE 'UTC')::date))
  INTO width, days_without_partition, past_days
  FROM (SELECT day, max(bit_index) AS highest_bit FROM unnest(changes) GROUP BY day) used;
  IF width IS NULL THEN RETURN; END IF;
  IF NOT may_reach(client) THEN RAISE insufficient_privilege; END IF;
  IF days_without_partition IS NOT NULL THEN PERFORM ensure_partitions('app_usage_reports', days_without_partition); END IF;
  IF past_days IS NOT NULL THEN PERFORM forget_digests(client, past_days); END IF;
  IF cardinality(changes) >= 500 THEN has_reports := insert_new_reports(client, changes); END IF;

  -- Each is written in key order, so that rows which are read together lie together.
  WITH growth AS (
    SELECT * FROM unnest(changes)
  ), app_day_growth AS (
    SELECT day, application_id, bit_or(user_bit(bit_index, width)) AS users,
           sum(active_ms)::bigint AS active_ms, sum(session_count)::bigint AS session_count
    FROM growth GROUP BY 1, 2
  ), report AS (
    INSERT INTO app_usage_reports AS stored
      (client_id, user_id, application_id, activity_date, total_active_ms, total_session_count)
    SELECT client, user_id, application_id, day, sum(active_ms), sum(session_count)
    FROM growth WHERE NOT has_reports GROUP BY 2, 3, 4 ORDER BY 2, 3, 4
    ON CONFLICT (client_id, user_id, application_id, activity_date) DO UPDATE SET
      total_active_ms = stored.total_active_ms + excluded.total_active_ms,
      total_session_count = stored.total_session_count + excluded.total_session_count
  ), user_month AS (
    INSERT INTO usage_user_months AS stored (client_id, user_id, month, application_id, days, active_ms, session_count)
    SELECT client, user_id, month_of(day), application_id, bit_or(day_bit(day)), sum(active_ms), sum(session_count)
    FROM growth GROUP BY 2, 3, 4 ORDER BY 2, 3, 4
    ON CONFLICT (user_id, month, application_id) DO UPDATE SET
      days = stored.days | excluded.days,
      active_ms = stored.active_ms + excluded.active_ms, session_count = stored.session_count + excluded.session_count
    WHERE stored.client_id = client
  ), app_day AS (
    INSERT INTO usage_app_days AS stored (client_id, day, application_id, users, active_ms, session_count)
    SELECT client, day, application_id, users, active_ms, session_count
    FROM app_day_growth ORDER BY 2, 3
    ON CONFLICT (client_id, day, application_id) DO UPDATE SET
      users = with_users(stored.users, excluded.users),
      active_ms = stored.active_ms + excluded.active_ms, session_count = stored.session_count + excluded.session_count
  )
  INSERT INTO usage_app_months AS stored (client_id, month, application_id, days, users, active_ms, session_count)
  SELECT client, month_of(day), application_id, bit_or(day_bit(day)), bit_or(users), sum(active_ms), sum(session_count)
  FROM app_day_growth GROUP BY 2, 3 ORDER BY 2, 3
  ON CONFLICT (client_id, month, application_id) DO UPDATE SET
    days = stored.days | excluded.days, users = with_users(stored.users, excluded.users),
    active_ms = stored.active_ms + excluded.active_ms, session_count = stored.session_count + excluded.session_count;
END $$;

-- Subtracts by adding the negative. A day or a user leaves a rollup's set when the finer row beneath it is emptied.
-- The only joins are between this statement's own steps, and hashing them is right at any size.
CREATE OR REPLACE FUNCTION subtract_usage(client uuid, changes usage_change[]) RETURNS void
LANGUAGE plpgsql SET plan_cache_mode = force_generic_plan SET enable_nestloop = off SET enable_seqscan = off AS $$
DECLARE
  width integer;
  first_day date;
  last_day date;
  emptied record;
BEGIN
  SELECT max(bit_index) + 1, min(day), max(day) INTO width, first_day, last_day FROM unnest(changes);
  IF width IS NULL THEN RETURN; END IF;
  PERFORM forget_digests(client, ARRAY(SELECT DISTINCT day FROM unnest(changes)));

  WITH loss AS (
    SELECT user_id, application_id, day, bit_index, month_of(day) AS month,
           sum(active_ms)::bigint AS active_ms, sum(session_count)::bigint AS session_count
    FROM unnest(changes) GROUP BY 1, 2, 3, 4
  ), report AS (
    INSERT INTO app_usage_reports AS stored
      (client_id, user_id, application_id, activity_date, total_active_ms, total_session_count)
    SELECT client, user_id, application_id, day, -active_ms, -session_count FROM loss
    ON CONFLICT (client_id, user_id, application_id, activity_date) DO UPDATE SET
      total_active_ms = stored.total_active_ms + excluded.total_active_ms,
      total_session_count = stored.total_session_count + excluded.total_session_count
    RETURNING ctid AS place, user_id, application_id, activity_date AS day,
              total_active_ms <= 0 AND total_session_count <= 0 AS is_empty
  ), report_loss AS (
    SELECT loss.*, report.is_empty FROM loss JOIN report USING (user_id, application_id, day)
  ), user_month AS (
    INSERT INTO usage_user_months AS stored (client_id, user_id, month, application_id, days, active_ms, session_count)
    SELECT client, user_id, month, application_id, coalesce(bit_or(day_bit(day)) FILTER (WHERE is_empty), 0),
           -sum(active_ms), -sum(session_count)
    FROM report_loss GROUP BY 2, 3, 4
    ON CONFLICT (user_id, month, application_id) DO UPDATE SET
      days = stored.days & ~excluded.days,
      active_ms = stored.active_ms + excluded.active_ms, session_count = stored.session_count + excluded.session_count
    RETURNING ctid AS place, user_id, month, application_id, active_ms <= 0 AND session_count <= 0 AS is_empty
  ), app_day AS (
    INSERT INTO usage_app_days AS stored (client_id, day, application_id, users, active_ms, session_count)
    SELECT client, day, application_id, coalesce(bit_or(user_bit(bit_index, width)) FILTER (WHERE is_empty), B''),
           -sum(active_ms), -sum(session_count)
    FROM report_loss GROUP BY 2, 3
    ON CONFLICT (client_id, day, application_id) DO UPDATE SET
      users = without_users(stored.users, excluded.users),
      active_ms = stored.active_ms + excluded.active_ms, session_count = stored.session_count + excluded.session_count
    RETURNING ctid AS place, day, application_id, active_ms <= 0 AND session_count <= 0 AS is_empty
  ), app_month AS (
    INSERT INTO usage_app_months AS stored (client_id, month, application_id, days, users, active_ms, session_count)
    SELECT client, month, application_id, coalesce(bit_or(day_bit(day)) FILTER (WHERE app_day.is_empty), 0),
           coalesce(bit_or(user_bit(bit_index, width)) FILTER (WHERE user_month.is_empty), B''),
           -sum(active_ms), -sum(session_count)
    FROM loss JOIN user_month USING (user_id, month, application_id) JOIN app_day USING (day, application_id)
    GROUP BY 2, 3
    ON CONFLICT (client_id, month, application_id) DO UPDATE SET
      days = stored.days & ~excluded.days, users = without_users(stored.users, excluded.users),
      active_ms = stored.active_ms + excluded.active_ms, session_count = stored.session_count + excluded.session_count
    RETURNING ctid AS place, active_ms <= 0 AND session_count <= 0 AS is_empty
  )
  SELECT ARRAY(SELECT place FROM report WHERE is_empty) AS reports,
         ARRAY(SELECT place FROM user_month WHERE is_empty) AS user_months,
         ARRAY(SELECT place FROM app_day WHERE is_empty) AS app_days,
         ARRAY(SELECT place FROM app_month WHERE is_empty) AS app_months
  INTO emptied;

  -- Another partition may have a row at the same place, so the totals are checked again.
  DELETE FROM app_usage_reports WHERE ctid = ANY (emptied.reports) AND activity_date BETWEEN first_day AND last_day
    AND total_active_ms <= 0 AND total_session_count <= 0;
  DELETE FROM usage_user_months WHERE ctid = ANY (emptied.user_months);
  DELETE FROM usage_app_days WHERE ctid = ANY (emptied.app_days);
  DELETE FROM usage_app_months WHERE ctid = ANY (emptied.app_months);
END $$;
