-- A client's links to Microsoft 365, Google Workspace and Okta.

CREATE TABLE connections (
  LIKE setup.record INCLUDING ALL,
  client_id uuid NOT NULL REFERENCES clients ON DELETE CASCADE,
  kind text NOT NULL CHECK (kind IN ('microsoft', 'google', 'okta')),
  -- The organisation at the provider: a Microsoft tenant, the domain of Google's admin, or an Okta domain.
  tenant text NOT NULL,
  -- All that it signs in with, except the secret.
  settings jsonb NOT NULL,
  sealed_secret bytea CHECK ((sealed_secret IS NULL) = is_deleted),
  secret_updated_at timestamptz NOT NULL DEFAULT now(),
  -- Rises when the settings or the secret change, so that a sync under way starts again.
  revision integer NOT NULL DEFAULT 1,
  is_paused boolean NOT NULL DEFAULT false,
  next_sync_at timestamptz NOT NULL DEFAULT now(),
  -- The latest sync's job, which is deleted in time.
  job_id uuid,
  source_id uuid,

  status text NOT NULL DEFAULT 'pending' CHECK (status IN ('pending', 'ok', 'partial', 'failed')),
  message text,
  last_sync_at timestamptz,
  parts jsonb NOT NULL DEFAULT '[]',
  -- By part: how far it has read.
  cursors jsonb NOT NULL DEFAULT '{}',
  -- When the catalog had last gained a name, as of the cursors.
  catalog_grown_at timestamptz
);
CREATE UNIQUE INDEX connections_tenant_key ON connections (client_id, kind, tenant) WHERE NOT is_deleted;
CREATE INDEX ON connections (client_id);
CALL setup.protect_by_client('connections', 'SELECT, INSERT, UPDATE');
