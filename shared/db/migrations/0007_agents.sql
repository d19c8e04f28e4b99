-- Heartbeats, who uses which device, and the look-ups behind enrolment and invitations.

CREATE TABLE heartbeats (
  generated_at timestamptz NOT NULL,
  client_id uuid NOT NULL,
  device_id uuid NOT NULL,
  user_id uuid NOT NULL,
  chrome_activity_count integer NOT NULL,
  edge_activity_count integer NOT NULL,
  firefox_activity_count integer NOT NULL,
  desktop_activity_count integer NOT NULL,
  web_accessibility_activity_count integer NOT NULL,
  -- Both indexes cover the daily charts, since one device's heartbeats lie scattered among everyone else's.
  PRIMARY KEY (device_id, generated_at, user_id) INCLUDE (
    client_id, chrome_activity_count, edge_activity_count, firefox_activity_count,
    desktop_activity_count, web_accessibility_activity_count)
) PARTITION BY RANGE (generated_at);
CREATE INDEX ON heartbeats (user_id, generated_at) INCLUDE (
  client_id, chrome_activity_count, edge_activity_count, firefox_activity_count,
  desktop_activity_count, web_accessibility_activity_count);
CALL setup.protect_by_client('heartbeats', 'SELECT, INSERT, UPDATE, DELETE');

CREATE TABLE user_devices (
  client_id uuid NOT NULL,
  user_id uuid NOT NULL,
  device_id uuid NOT NULL,
  -- Null while the device has sent the user's usage but no heartbeat.
  last_seen_at timestamptz,
  PRIMARY KEY (device_id, user_id),
  FOREIGN KEY (client_id, user_id) REFERENCES users (client_id, id) ON DELETE CASCADE,
  FOREIGN KEY (client_id, device_id) REFERENCES devices (client_id, id)
);
CREATE INDEX ON user_devices (user_id);
CALL setup.protect_by_client('user_devices', 'SELECT, INSERT, UPDATE');

-- Membership as every read sees it: a deleted department keeps its rows, but has no members.
CREATE VIEW department_members WITH (security_invoker = true) AS
  SELECT m.client_id, m.user_id, m.department_id, d.name, d.description
  FROM user_departments m JOIN departments d ON d.id = m.department_id AND d.client_id = m.client_id
  WHERE NOT d.is_deleted;
GRANT SELECT ON department_members TO sightline_app;

-- The latest day in a monthly rollup's set of days.
CREATE FUNCTION last_day(month date, days integer) RETURNS date LANGUAGE sql IMMUTABLE
  RETURN month + 32 - position(B'1' IN days::bit(32));

-- These two learn their tenant from a secret, so they run as the owner.
CREATE FUNCTION find_enrollment(token text) RETURNS TABLE (id uuid, partner_id uuid, client_id uuid, timezone text)
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = public, pg_temp AS $$
  SELECT t.id, c.partner_id, c.id, c.timezone FROM enrollment_tokens t JOIN clients c ON c.id = t.client_id
  WHERE t.value = token AND NOT c.is_deleted
$$;

CREATE FUNCTION find_invitation(hash bytea)
RETURNS TABLE (kind text, id uuid, name text, partner_id uuid, client_ids uuid[])
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = public, pg_temp AS $$
  SELECT role, id, display_name, partner_id, client_ids FROM partner_users WHERE invitation_hash = hash
$$;
