-- What the starter catalog last shipped, which is how its loader tells a local edit from an outdated entry.
-- Only the owner reads these tables.

CREATE TABLE setup.starter_release (
  digest text PRIMARY KEY
);

CREATE TABLE setup.starter_apps (
  key text PRIMARY KEY,
  catalog_app_id uuid NOT NULL REFERENCES catalog_applications,
  -- Null when the operator had made the app first: all of its fields are local.
  shipped jsonb
);

CREATE TABLE setup.starter_signals (
  key text NOT NULL REFERENCES setup.starter_apps,
  kind text NOT NULL CHECK (kind IN ('pattern', 'alias')),
  spelling text NOT NULL,
  -- The row that the loader added. Null when the operator's choice stood in its way.
  signal_id uuid,
  PRIMARY KEY (key, kind, spelling)
);
