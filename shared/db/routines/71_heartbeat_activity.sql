CREATE OR REPLACE FUNCTION activity_of(beat heartbeats) RETURNS integer LANGUAGE sql IMMUTABLE AS $$
  SELECT beat.chrome_activity_count + beat.edge_activity_count + beat.firefox_activity_count
       + beat.desktop_activity_count + beat.web_accessibility_activity_count
$$;

-- The sum of a user's or a device's heartbeats on each day from `first_day`, of which `midnights` are the bounds. Null
-- if the client has no such user or device. Summing day by day from the index takes half the time of grouping the rows.
CREATE OR REPLACE FUNCTION activity_by_day(client uuid, person uuid, device uuid, first_day date, midnights timestamptz[])
RETURNS json LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = public, pg_temp
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off AS $$
DECLARE
  starts CONSTANT timestamptz[] := trim_array(midnights, 1);
  ends CONSTANT timestamptz[] := midnights[2:];
BEGIN
  IF NOT may_reach(client) THEN RETURN NULL; END IF;
  IF EXISTS (SELECT FROM users WHERE id = person AND client_id = client AND NOT is_deleted) THEN
    RETURN to_json(ARRAY(
      SELECT (SELECT coalesce(sum(activity_of(beat)), 0) FROM heartbeats beat
              WHERE user_id = person AND generated_at >= since AND generated_at < until)
           + (SELECT coalesce(sum(activity_count), 0) FROM heartbeat_days
              WHERE user_id = person AND day = first_day + place::integer - 1)
      FROM unnest(starts, ends) WITH ORDINALITY bounds (since, until, place) ORDER BY place));
  ELSIF EXISTS (SELECT FROM devices WHERE id = device AND client_id = client AND NOT is_deleted) THEN
    RETURN to_json(ARRAY(
      SELECT (SELECT coalesce(sum(activity_of(beat)), 0) FROM heartbeats beat
              WHERE device_id = device AND generated_at >= since AND generated_at < until)
           + (SELECT coalesce(sum(activity_count), 0) FROM heartbeat_days
              WHERE device_id = device AND day = first_day + place::integer - 1)
      FROM unnest(starts, ends) WITH ORDINALITY bounds (since, until, place) ORDER BY place));
  END IF;
  RETURN NULL;
END $$;
