-- What some people, such as a department's, used each app for. The app rollups hold no sums per user, so this comes from
-- the group's digests, and for a month that has none from its members' own rows.

-- How many of a month's days, given as bits, are among its first so many.
CREATE OR REPLACE FUNCTION days_among_first(days integer, so_many integer) RETURNS integer LANGUAGE sql IMMUTABLE
  RETURN bit_count((days & ((1::bigint << so_many) - 1))::bit(32));

-- A run lies within one month. Its totals are the difference of two running totals.
CREATE OR REPLACE FUNCTION digested_run(client uuid, filed_under uuid, first_day date, last_day date, apps uuid[])
RETURNS TABLE (application_id uuid, day_count integer, active_ms bigint, session_count bigint) LANGUAGE sql STABLE AS $$
  SELECT application_id, days_through - days_before, running_ms[days_through] - coalesce(running_ms[days_before], 0),
         running_sessions[days_through] - coalesce(running_sessions[days_before], 0)
  FROM (
    SELECT *, days_among_first(days, date_part('day', first_day)::integer - 1) AS days_before,
           days_among_first(days, date_part('day', last_day)::integer) AS days_through
    FROM digest_groups WHERE client_id = client AND month = month_of(first_day) AND group_key = filed_under
      AND (apps IS NULL OR application_id = ANY (apps))
    OFFSET 0) digest
  WHERE days_through > days_before
$$;

CREATE OR REPLACE FUNCTION member_run(client uuid, members uuid[], first_day date, last_day date, apps uuid[])
RETURNS TABLE (application_id uuid, days integer, active_ms bigint, session_count bigint) LANGUAGE sql STABLE AS $$
  SELECT application_id, bit_or(1 << (activity_date - first_day)), sum(total_active_ms)::bigint, sum(total_session_count)::bigint
  FROM app_usage_reports
  WHERE client_id = client AND user_id = ANY (members) AND activity_date BETWEEN first_day AND last_day
    AND (apps IS NULL OR application_id = ANY (apps))
  GROUP BY application_id
$$;

-- There are at most two runs of days. Each is in a partition of its own, so this is planned afresh.
CREATE OR REPLACE FUNCTION member_totals(
  client uuid, members uuid[], months date[], first_days date[], last_days date[], apps uuid[]
) RETURNS TABLE (id uuid, days bigint, active_ms bigint, session_count bigint)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = public, pg_temp
SET plan_cache_mode = force_custom_plan SET enable_seqscan = off SET enable_bitmapscan = off SET enable_sort = off AS $$
DECLARE
  filed_under CONSTANT uuid := key_of_group(members);
  digested CONSTANT date[] := ARRAY(
    SELECT month_of(day) FROM unnest(months || first_days) day WHERE (
      SELECT true FROM digest_groups WHERE client_id = client AND month = month_of(day) AND group_key = filed_under LIMIT 1));
  other_months CONSTANT date[] := ARRAY(SELECT month FROM unnest(months) month WHERE month <> ALL (digested));
BEGIN
  IF NOT may_reach(client) THEN RETURN; END IF;
  RETURN QUERY
    WITH run (first_day, last_day) AS (
      SELECT month, month_end(month) FROM unnest(months) month UNION ALL SELECT * FROM unnest(first_days, last_days)
    ), own (application_id, days, ms, sessions) AS (
      SELECT application_id, bit_or(used.days), sum(used.active_ms)::bigint, sum(used.session_count)::bigint
      FROM usage_user_months used
      WHERE user_id = ANY (members) AND month = ANY (other_months) AND client_id = client
        AND (apps IS NULL OR application_id = ANY (apps))
      GROUP BY application_id, month
      UNION ALL
      SELECT * FROM member_run(client, members, first_days[1], last_days[1], apps) WHERE month_of(first_days[1]) <> ALL (digested)
      UNION ALL
      SELECT * FROM member_run(client, members, first_days[2], last_days[2], apps) WHERE month_of(first_days[2]) <> ALL (digested)
    ), part (application_id, day_count, ms, sessions) AS (
      SELECT application_id, bit_count(own.days::bit(32))::integer, ms, sessions FROM own
      UNION ALL
      -- A month without digests gives no rows here.
      SELECT digest.* FROM run, digested_run(client, filed_under, first_day, last_day, apps) digest
    )
    SELECT application_id, sum(day_count), sum(ms)::bigint, sum(sessions)::bigint FROM part GROUP BY application_id;
END $$;
