-- The application role, the tenant scope, and the building blocks of later migrations.

DO $$
BEGIN
  IF NOT EXISTS (SELECT FROM pg_roles WHERE rolname = 'sightline_app') THEN
    CREATE ROLE sightline_app LOGIN;
  END IF;
END $$;

-- Set on the role, because RDS Proxy refuses them as connection options.
ALTER ROLE sightline_app SET statement_timeout = '25s';
ALTER ROLE sightline_app SET idle_in_transaction_session_timeout = '30s';
ALTER ROLE sightline_app SET timezone = 'UTC';
ALTER ROLE sightline_app SET datestyle = 'ISO';
ALTER ROLE sightline_app SET work_mem = '32MB';
ALTER ROLE sightline_app SET random_page_cost = 1.1;
-- Compiling a query or starting workers costs more than any of these queries takes.
ALTER ROLE sightline_app SET jit = off;
ALTER ROLE sightline_app SET max_parallel_workers_per_gather = 0;

GRANT USAGE ON SCHEMA public TO sightline_app;
ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC;
ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT EXECUTE ON FUNCTIONS TO sightline_app;

-- A function, because a bare set_config would pin an RDS Proxy connection. Null clients means all of the partner's.
CREATE FUNCTION enter_scope(partner uuid, clients uuid[], operator boolean) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  PERFORM set_config('sightline.partner', coalesce(partner::text, ''), true),
          set_config('sightline.clients', coalesce(clients::text, ''), true),
          set_config('sightline.operator', operator::text, true);
END $$;

-- A setting whose transaction has ended reads as '', not null.
CREATE FUNCTION scope_partner() RETURNS uuid LANGUAGE sql STABLE
  RETURN nullif(current_setting('sightline.partner', true), '')::uuid;
CREATE FUNCTION scope_clients() RETURNS uuid[] LANGUAGE sql STABLE
  RETURN nullif(current_setting('sightline.clients', true), '')::uuid[];
CREATE FUNCTION scope_is_operator() RETURNS boolean LANGUAGE sql STABLE
  RETURN coalesce(current_setting('sightline.operator', true) = 'true', false);

-- Only migrations use this schema.
CREATE SCHEMA setup;

-- Every mutable table starts with LIKE setup.record. An actor is a partner user or an API key; null is the system.
CREATE TABLE setup.record (
  id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
  created_at timestamptz NOT NULL DEFAULT now(),
  created_by_id uuid,
  updated_at timestamptz NOT NULL DEFAULT now(),
  updated_by_id uuid,
  is_deleted boolean NOT NULL DEFAULT false,
  deleted_at timestamptz,
  deleted_by_id uuid
);

CREATE PROCEDURE setup.protect(target regclass, rights text, condition text) LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('ALTER TABLE %s ENABLE ROW LEVEL SECURITY', target);
  EXECUTE format('CREATE POLICY tenant ON %s USING (%s)', target, condition);
  EXECUTE format('GRANT %s ON %s TO sightline_app', rights, target);
END $$;

CREATE PROCEDURE setup.protect_by_partner(target regclass, rights text) LANGUAGE plpgsql AS $$
BEGIN
  CALL setup.protect(target, rights, 'partner_id = (SELECT scope_partner())');
END $$;

-- The policy on clients decides which ones the subquery yields. It is hashed once per scan.
CREATE PROCEDURE setup.protect_by_client(target regclass, rights text) LANGUAGE plpgsql AS $$
BEGIN
  CALL setup.protect(target, rights, 'client_id IN (SELECT id FROM clients WHERE NOT is_deleted)');
END $$;

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION '% is append-only', TG_TABLE_NAME USING ERRCODE = 'insufficient_privilege';
END $$;

-- Makes the missing monthly partitions of a table. They get no grants: read directly, one would bypass the
-- parent's policy. Create-then-attach leaves the parent readable and writable, which PARTITION OF would not.
CREATE FUNCTION ensure_partitions(parent regclass, days date[]) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = public, pg_temp SET timezone = 'UTC' AS $$
DECLARE
  month date;
  child name;
BEGIN
  FOR month IN SELECT DISTINCT date_trunc('month', day::timestamp) FROM unnest(days) day LOOP
    child := parent::text || to_char(month, '_YYYY_MM');
    CONTINUE WHEN to_regclass(child) IS NOT NULL;
    PERFORM pg_advisory_xact_lock(1, 0);
    -- A query, not to_regclass, whose cache may not know yet what the last lock holder made.
    CONTINUE WHEN EXISTS (SELECT FROM pg_class WHERE relname = child AND relnamespace = 'public'::regnamespace);
    EXECUTE format('CREATE TABLE %I (LIKE %s INCLUDING DEFAULTS INCLUDING CONSTRAINTS)', child, parent);
    EXECUTE format('ALTER TABLE %s ATTACH PARTITION %I FOR VALUES FROM (%L) TO (%L)',
                   parent, child, month, (month + interval '1 month')::date);
  END LOOP;
END $$;
