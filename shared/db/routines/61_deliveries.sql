-- The partners that have an alert or a delivery left waiting, a digest due, or deliveries to clear. The schedule belongs
-- to no tenant, so this runs as the owner. It shows only ids.
CREATE OR REPLACE FUNCTION partners_with_deliveries_due(kept_days integer) RETURNS SETOF uuid
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = public, pg_temp AS $$
  SELECT clients.partner_id FROM alerts JOIN clients ON clients.id = alerts.client_id
  WHERE dispatched_at IS NULL AND summary_id IS NULL AND NOT clients.is_deleted
  UNION
  SELECT partner_id FROM alert_channels WHERE next_digest_at <= now() AND NOT is_deleted
  UNION
  SELECT partner_id FROM alert_deliveries WHERE status = 'pending' AND next_attempt_at <= now()
  UNION
  SELECT partner_id FROM alert_deliveries WHERE status <> 'held' AND created_at < now() - make_interval(days => kept_days)
$$;

-- The first 06:00 UTC after now, and for a weekly digest the first on a Monday. Null for a channel without a digest.
CREATE OR REPLACE FUNCTION next_digest_time(digest text) RETURNS timestamptz LANGUAGE sql STABLE AS $$
  SELECT date_bin(period, now(), '2024-01-01 06:00Z') + period
  FROM (SELECT CASE digest WHEN 'daily' THEN interval '24 hours' WHEN 'weekly' THEN interval '168 hours' END) p (period)
$$;
