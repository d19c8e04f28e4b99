-- Partners, their clients, and everyone who can call the API.

CREATE TABLE partners (
  LIKE setup.record INCLUDING ALL,
  name text NOT NULL
);
CALL setup.protect('partners', 'SELECT, INSERT', 'id = (SELECT scope_partner())');

CREATE TABLE clients (
  LIKE setup.record INCLUDING ALL,
  partner_id uuid NOT NULL REFERENCES partners,
  name text NOT NULL,
  timezone text NOT NULL,
  -- Keys the hashes of signals and erased users. It never changes, or a retry would count twice.
  hash_key bytea NOT NULL DEFAULT sha256(uuid_send(gen_random_uuid()) || uuid_send(gen_random_uuid()))
);
CREATE INDEX ON clients (partner_id);
CALL setup.protect('clients', 'SELECT, INSERT, UPDATE',
  'partner_id = (SELECT scope_partner()) AND coalesce(id = ANY ((SELECT scope_clients())::uuid[]), true)');

CREATE DOMAIN staff_role AS text CHECK (VALUE IN ('admin', 'technician', 'viewer'));

CREATE TABLE partner_users (
  LIKE setup.record INCLUDING ALL,
  partner_id uuid NOT NULL REFERENCES partners,
  email text NOT NULL,
  display_name text NOT NULL,
  role staff_role NOT NULL,
  client_ids uuid[] CHECK (role <> 'admin' OR client_ids IS NULL),
  issuer text,
  subject text,
  invitation_hash bytea UNIQUE,
  invitation_expires_at timestamptz
);
CREATE UNIQUE INDEX partner_users_email_key ON partner_users (partner_id, lower(email)) WHERE NOT is_deleted;
CREATE UNIQUE INDEX partner_users_identity_key ON partner_users (issuer, subject) WHERE NOT is_deleted;
CALL setup.protect_by_partner('partner_users', 'SELECT, INSERT, UPDATE');

CREATE TABLE api_keys (
  LIKE setup.record INCLUDING ALL,
  partner_id uuid NOT NULL REFERENCES partners,
  name text NOT NULL,
  role staff_role NOT NULL,
  client_ids uuid[] CHECK (role <> 'admin' OR client_ids IS NULL),
  token_hash bytea NOT NULL UNIQUE,
  expires_at timestamptz
);
CREATE INDEX ON api_keys (partner_id);
CALL setup.protect_by_partner('api_keys', 'SELECT, INSERT, UPDATE');

-- Removed actors stay, so that old stamps still have a name.
CREATE VIEW actors WITH (security_invoker = true) AS
  SELECT id, display_name AS name, email FROM partner_users
  UNION ALL
  SELECT id, name, NULL FROM api_keys;
GRANT SELECT ON actors TO sightline_app;

-- Written by the owner at deployment. The application reaches it only through find_caller.
CREATE TABLE operator_tokens (token_hash bytea PRIMARY KEY);

CREATE TABLE enrollment_tokens (
  LIKE setup.record INCLUDING ALL,
  client_id uuid NOT NULL REFERENCES clients,
  -- Kept readable: staff copy it into install scripts for as long as it is active.
  value text NOT NULL UNIQUE,
  description text,
  max_uses integer,
  use_count integer NOT NULL DEFAULT 0 CHECK (use_count <= max_uses),
  expires_at timestamptz
);
CREATE UNIQUE INDEX ON enrollment_tokens (client_id) WHERE NOT is_deleted;
CALL setup.protect_by_client('enrollment_tokens', 'SELECT, INSERT, UPDATE');

CREATE TABLE devices (
  LIKE setup.record INCLUDING ALL,
  client_id uuid NOT NULL REFERENCES clients,
  unique_key text NOT NULL,
  name text NOT NULL,
  os_name text,
  os_version text,
  agent_version text,
  serial_number text,
  token_hash bytea NOT NULL UNIQUE,
  enrolled_at timestamptz NOT NULL DEFAULT now(),
  last_seen_at timestamptz,
  UNIQUE (client_id, unique_key),
  UNIQUE (client_id, id)
);
CALL setup.protect_by_client('devices', 'SELECT, INSERT, UPDATE');

-- The operator's writes have no partner.
CREATE TABLE audit_log (
  id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
  partner_id uuid REFERENCES partners,
  client_id uuid,
  actor_id uuid,
  actor_name text NOT NULL,
  action text NOT NULL,
  details jsonb NOT NULL,
  request_id text NOT NULL,
  created_at timestamptz NOT NULL DEFAULT clock_timestamp()
);
CREATE INDEX ON audit_log (partner_id, created_at, id);
CALL setup.protect_by_partner('audit_log', 'SELECT, INSERT');
CREATE POLICY operator ON audit_log FOR INSERT WITH CHECK (partner_id IS NULL AND scope_is_operator());
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON audit_log EXECUTE FUNCTION refuse_change();

-- Authentication comes before any tenant is known, so these two run as the owner.
CREATE FUNCTION find_caller(hash bytea, jwt_issuer text, jwt_subject text)
RETURNS TABLE (kind text, id uuid, name text, partner_id uuid, client_ids uuid[])
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = public, pg_temp AS $$
BEGIN
  RETURN QUERY
    SELECT k.role::text, k.id, k.name, k.partner_id, k.client_ids FROM api_keys k
    WHERE k.token_hash = hash AND NOT k.is_deleted AND coalesce(k.expires_at > now(), true)
    UNION ALL
    SELECT u.role::text, u.id, u.display_name, u.partner_id, u.client_ids FROM partner_users u
    WHERE u.issuer = jwt_issuer AND u.subject = jwt_subject AND NOT u.is_deleted
    UNION ALL
    SELECT 'device', d.id, d.name, c.partner_id, ARRAY[c.id] FROM devices d JOIN clients c ON c.id = d.client_id
    WHERE d.token_hash = hash AND NOT d.is_deleted AND NOT c.is_deleted
    UNION ALL
    SELECT 'operator', NULL, 'Operator', NULL, NULL FROM operator_tokens o WHERE o.token_hash = hash;
END $$;

CREATE FUNCTION find_client(client uuid) RETURNS TABLE (partner_id uuid, timezone text)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = public, pg_temp AS $$
BEGIN
  RETURN QUERY SELECT c.partner_id, c.timezone FROM clients c WHERE c.id = client AND NOT c.is_deleted;
END $$;
