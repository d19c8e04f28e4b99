-- What sign-in logs, network logs, vendors' reports and grants say. A person's contact with an app on a day is an entry
-- in usage_ledger. These tables hold the rest, and each row goes with its source.

-- Tasks are jobs that also work outside the database. `holder_id` names the one worker that may write for the job.
ALTER TABLE jobs ADD holder_id uuid, ADD checkpoint jsonb;

ALTER TABLE unmatched_signals DROP CONSTRAINT unmatched_signals_kind_check,
  ADD CHECK (kind IN ('host', 'process', 'sign_in_name'));

-- The source that listed the seat. Null where staff did.
ALTER TABLE app_seats ADD source_id uuid;

-- Known only as the name of a licence, so no collector could see it being used.
ALTER TABLE catalog_applications ADD is_licence_only boolean NOT NULL DEFAULT false;

-- What each connected tenant pays for. An App's count is the sum.
CREATE TABLE license_counts (
  client_id uuid NOT NULL REFERENCES clients ON DELETE CASCADE,
  source_id uuid NOT NULL,
  app_id uuid NOT NULL,
  count integer NOT NULL,
  PRIMARY KEY (app_id, source_id)
);
CREATE INDEX ON license_counts (source_id);
CALL setup.protect_by_client('license_counts', 'SELECT, INSERT, UPDATE, DELETE');

-- `kind` is the code that the ledger has in place of a signal's hash: 1 sign-in, 2 vendor's report, 3 network.
CREATE TABLE app_evidence (
  client_id uuid NOT NULL REFERENCES clients ON DELETE CASCADE,
  app_id uuid NOT NULL,
  source_id uuid NOT NULL,
  kind smallint NOT NULL,
  contact_count bigint NOT NULL DEFAULT 0,
  -- The last day of a contact that had no person.
  last_unattributed_date date,
  PRIMARY KEY (app_id, source_id, kind)
);
CREATE INDEX ON app_evidence (client_id, source_id);
CALL setup.protect_by_client('app_evidence', 'SELECT, INSERT, UPDATE, DELETE');

-- A vendor's word that, up to `reported_on`, a person had not used an app since `last_possible_use`, or ever if that is null.
CREATE TABLE vendor_observations (
  client_id uuid NOT NULL,
  source_id uuid NOT NULL,
  user_id uuid NOT NULL,
  catalog_app_id uuid NOT NULL,
  reported_on date NOT NULL,
  last_possible_use date,
  PRIMARY KEY (user_id, source_id, catalog_app_id),
  FOREIGN KEY (client_id, user_id) REFERENCES users (client_id, id) ON DELETE CASCADE
);
CREATE INDEX ON vendor_observations (client_id, catalog_app_id, reported_on);
CREATE INDEX ON vendor_observations (source_id);
CALL setup.protect_by_client('vendor_observations', 'SELECT, INSERT, UPDATE, DELETE');

-- A person's account in a connected directory, which is followed through a change of address.
CREATE TABLE directory_accounts (
  client_id uuid NOT NULL,
  source_id uuid NOT NULL,
  external_id text NOT NULL,
  user_id uuid NOT NULL,
  is_enabled boolean NOT NULL,
  PRIMARY KEY (source_id, external_id),
  FOREIGN KEY (client_id, user_id) REFERENCES users (client_id, id) ON DELETE CASCADE
);
CREATE INDEX ON directory_accounts (user_id);
CALL setup.protect_by_client('directory_accounts', 'SELECT, INSERT, UPDATE, DELETE');

CREATE TABLE app_grants (
  id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
  client_id uuid NOT NULL REFERENCES clients ON DELETE CASCADE,
  source_id uuid NOT NULL,
  external_app_id text NOT NULL,
  app_name text NOT NULL,
  -- Null while the catalog lacks the name.
  app_id uuid,
  -- Null for a grant that covers the whole organisation.
  user_id uuid,
  kind text NOT NULL CHECK (kind IN ('consent', 'assignment')),
  scopes text[] NOT NULL,
  reaches_mail boolean NOT NULL,
  reaches_files boolean NOT NULL,
  created_at timestamptz NOT NULL DEFAULT now(),
  updated_at timestamptz NOT NULL DEFAULT now(),
  UNIQUE NULLS NOT DISTINCT (source_id, external_app_id, user_id),
  FOREIGN KEY (client_id, user_id) REFERENCES users (client_id, id) ON DELETE CASCADE
);
CREATE INDEX ON app_grants (client_id, app_id);
CREATE INDEX ON app_grants (user_id);
CALL setup.protect_by_client('app_grants', 'SELECT, INSERT, UPDATE, DELETE');
