-- A client's people, departments and apps. Keys include client_id, so that no row can point into another client.

CREATE TABLE users (
  LIKE setup.record INCLUDING ALL,
  client_id uuid NOT NULL REFERENCES clients,
  user_key text NOT NULL,
  username text NOT NULL,
  -- The user's bit in the rollups' sets of users.
  bit_index integer NOT NULL CHECK (bit_index >= 0),
  last_desktop_activity_at timestamptz,
  last_web_activity_at timestamptz,
  UNIQUE (client_id, user_key),
  UNIQUE (client_id, bit_index),
  UNIQUE (client_id, id)
);
CALL setup.protect_by_client('users', 'SELECT, INSERT, UPDATE, DELETE');

CREATE TABLE erased_user_keys (
  client_id uuid NOT NULL REFERENCES clients,
  key_hash bytea NOT NULL,
  PRIMARY KEY (client_id, key_hash)
);
CALL setup.protect_by_client('erased_user_keys', 'SELECT, INSERT');

CREATE TABLE departments (
  LIKE setup.record INCLUDING ALL,
  client_id uuid NOT NULL REFERENCES clients,
  name text NOT NULL,
  description text,
  UNIQUE (client_id, id)
);
CREATE UNIQUE INDEX departments_name_key ON departments (client_id, lower(name)) WHERE NOT is_deleted;
CALL setup.protect_by_client('departments', 'SELECT, INSERT, UPDATE');

CREATE TABLE user_departments (
  client_id uuid NOT NULL,
  user_id uuid NOT NULL,
  department_id uuid NOT NULL,
  PRIMARY KEY (user_id, department_id),
  FOREIGN KEY (client_id, user_id) REFERENCES users (client_id, id) ON DELETE CASCADE,
  FOREIGN KEY (client_id, department_id) REFERENCES departments (client_id, id)
);
CREATE INDEX ON user_departments (client_id, department_id);
CALL setup.protect_by_client('user_departments', 'SELECT, INSERT, DELETE');

CREATE TABLE apps (
  LIKE setup.record INCLUDING ALL,
  client_id uuid NOT NULL REFERENCES clients,
  catalog_app_id uuid NOT NULL REFERENCES catalog_applications,
  is_approved boolean NOT NULL DEFAULT false,
  approved_by_id uuid,
  is_favorite boolean NOT NULL DEFAULT false,
  owner_id uuid,
  license_count integer CHECK (license_count >= 0),
  license_monthly_cost_cents integer CHECK (license_monthly_cost_cents >= 0),
  CONSTRAINT apps_catalog_app_key UNIQUE (client_id, catalog_app_id),
  UNIQUE (client_id, id),
  CONSTRAINT apps_owner_fkey FOREIGN KEY (client_id, owner_id) REFERENCES users (client_id, id)
    ON DELETE SET NULL (owner_id)
);
CREATE INDEX ON apps (catalog_app_id);
CALL setup.protect_by_client('apps', 'SELECT, INSERT, UPDATE');

CREATE TABLE app_history (
  id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
  client_id uuid NOT NULL,
  app_id uuid NOT NULL,
  event_type text NOT NULL CHECK (event_type IN ('app_created', 'approval_status_changed', 'note_added')),
  actor_id uuid,
  actor_name text,
  comment text,
  metadata jsonb,
  -- Not now(): a transaction that waited for a lock must sort after the one that it waited for.
  created_at timestamptz NOT NULL DEFAULT clock_timestamp(),
  FOREIGN KEY (client_id, app_id) REFERENCES apps (client_id, id)
);
CREATE INDEX ON app_history (app_id, created_at, id);
CALL setup.protect_by_client('app_history', 'SELECT, INSERT');
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON app_history EXECUTE FUNCTION refuse_change();

-- The operator may learn that some client has a shared app, but not which.
CREATE FUNCTION catalog_app_in_use(catalog_app uuid) RETURNS boolean
LANGUAGE sql SECURITY DEFINER SET search_path = public, pg_temp
RETURN EXISTS (
  SELECT FROM apps a JOIN clients c ON c.id = a.client_id WHERE a.catalog_app_id = catalog_app AND NOT c.is_deleted
);
