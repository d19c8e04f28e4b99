-- Alerts are written in the transaction of their cause. A fact is {type, fact, app_id, user_id, details}, where `fact`
-- is the text that makes it the same one again.

-- A time zone is checked against Node's list, and this server's may lack it. An alert's date is then UTC's, since an
-- error would stop every tenant's scheduled alerts.
CREATE OR REPLACE FUNCTION alert_day(instant timestamptz, zone text) RETURNS date LANGUAGE plpgsql STABLE AS $$
BEGIN
  RETURN (instant AT TIME ZONE zone)::date;
EXCEPTION WHEN invalid_parameter_value THEN
  RETURN (instant AT TIME ZONE 'UTC')::date;
END $$;

-- Writes the facts that are new, and says whether any were. From `fold_from` of them on, those that can come in floods go
-- under one summary of the `run`. That takes later ones too while it waits to be sent, or for an hour if `keeps_joining`.
CREATE OR REPLACE FUNCTION raise_alerts(
  client uuid, facts jsonb, run text DEFAULT '', fold_from integer DEFAULT 6, keeps_joining boolean DEFAULT false,
  quiet_time interval DEFAULT '15 seconds'
) RETURNS boolean LANGUAGE plpgsql SET enable_seqscan = off AS $$
DECLARE
  raised record;
  summary uuid;
BEGIN
  WITH written AS (
    INSERT INTO alerts (client_id, type, fact, app_id, user_id, details)
    SELECT client, type, fact, app_id, user_id, coalesce(details, '{}')
    FROM jsonb_to_recordset(facts) AS given (type text, fact text, app_id uuid, user_id uuid, details jsonb)
    ON CONFLICT DO NOTHING
    RETURNING id, type, type IN ('app.discovered', 'app.ai_discovered', 'grant.sensitive', 'leaver.active') AS can_fold
  )
  SELECT count(*) > 0 AS has_any, array_agg(id) FILTER (WHERE can_fold) AS foldable,
         replace(min(type) FILTER (WHERE can_fold), 'ai_', '') AS summary_type
  INTO raised FROM written;
  IF raised.foldable IS NULL THEN RETURN raised.has_any; END IF;

  IF keeps_joining OR cardinality(raised.foldable) >= fold_from THEN
    UPDATE alerts SET ready_at = clock_timestamp() + quiet_time, type = least(type, raised.summary_type), updated_at = now()
    WHERE id = (
      SELECT id FROM alerts
      WHERE client_id = client AND summary_id IS NULL AND created_at > now() - interval '1 hour' AND is_summary
        AND starts_with(fact, run || ' ') AND acknowledged_at IS NULL AND (keeps_joining OR ready_at > clock_timestamp())
      ORDER BY created_at DESC LIMIT 1)
    RETURNING id INTO summary;
  END IF;
  IF summary IS NULL AND cardinality(raised.foldable) >= fold_from THEN
    INSERT INTO alerts (client_id, type, fact, is_summary, ready_at)
    VALUES (client, raised.summary_type, run || ' ' || gen_random_uuid(), true, clock_timestamp() + quiet_time)
    RETURNING id INTO summary;
  END IF;
  IF summary IS NOT NULL THEN UPDATE alerts SET summary_id = summary WHERE id = ANY (raised.foldable); END IF;
  RETURN true;
END $$;

-- What is alarming in new usage: a prohibited app, and a leaver. A change may have no user.
CREATE OR REPLACE FUNCTION usage_facts(client uuid, changes usage_change[], is_contact boolean) RETURNS jsonb
LANGUAGE plpgsql STABLE SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
BEGIN
  RETURN (
    WITH prohibited_use AS (
      SELECT DISTINCT ON (application_id) application_id, user_id, day FROM unnest(changes)
      WHERE application_id = ANY (ARRAY(SELECT id FROM apps WHERE client_id = client AND is_prohibited))
      ORDER BY application_id, day DESC
    ), leaver AS MATERIALIZED (
      -- A contact has no time of day, and may have come before the account was disabled on that same day.
      SELECT id, disabled_at,
             alert_day(disabled_at, (SELECT timezone FROM clients WHERE id = client)) + is_contact::integer AS gone_from
      FROM users WHERE id = ANY (ARRAY(SELECT DISTINCT user_id FROM unnest(changes))) AND disabled_at IS NOT NULL
    ), leaver_use AS (
      SELECT DISTINCT ON (user_id) user_id, disabled_at, application_id, day
      FROM leaver JOIN unnest(changes) ON user_id = leaver.id AND day >= gone_from ORDER BY user_id, day DESC
    ), fact AS (
      SELECT 'app.prohibited_used' AS type, concat(application_id, ' ', day) AS fact, application_id AS app_id, user_id,
             jsonb_build_object('date', day) AS details
      FROM prohibited_use
      -- It is news again once the use has gone on for 30 more days.
      WHERE NOT EXISTS (
        SELECT FROM alerts WHERE type = 'app.prohibited_used' AND app_id = application_id
          AND ((details ->> 'date')::date > day - 30 OR created_at > now() - interval '1 day') OFFSET 0)
      UNION ALL
      SELECT 'leaver.active', concat(user_id, ' ', extract(epoch FROM disabled_at)), application_id, user_id,
             jsonb_build_object('date', day)
      FROM leaver_use
    )
    SELECT jsonb_agg(fact.*) FROM fact);
END $$;

-- For one app, or for all that the caller can see.
CREATE OR REPLACE FUNCTION raise_renewal_alerts(app uuid) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO alerts (client_id, type, fact, app_id, details)
  SELECT client_id, 'license.renewal_near', concat(a.id, ' ', renewal_date), a.id, jsonb_build_object('date', renewal_date)
  FROM apps a JOIN clients c ON c.id = a.client_id AND NOT c.is_deleted
  WHERE (app IS NULL OR a.id = app) AND renewal_date IS NOT NULL
    AND renewal_date - alert_day(now(), c.timezone) BETWEEN 0 AND 30
  ON CONFLICT DO NOTHING;
  RETURN FOUND;
END $$;

-- The alerts whose cause is the passing of time. The schedule knows no tenant, so this runs as the owner.
CREATE OR REPLACE FUNCTION raise_due_alerts() RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = public, pg_temp AS $$
BEGIN
  PERFORM raise_renewal_alerts(NULL);
  -- Three days, so that a weekend passes in silence.
  INSERT INTO alerts (client_id, type, fact, details)
  SELECT c.id, 'collection.stopped', extract(epoch FROM max(last_seen_at))::text,
         jsonb_build_object('date', alert_day(max(last_seen_at), c.timezone))
  FROM clients c JOIN devices d ON d.client_id = c.id AND NOT d.is_deleted WHERE NOT c.is_deleted
  GROUP BY c.id HAVING max(last_seen_at) < now() - interval '72 hours'
  ON CONFLICT DO NOTHING;
END $$;
