-- A partner's one decision on an app for all of its clients, and the alerts that tell it what has changed.

CREATE TABLE app_policies (
  LIKE setup.record INCLUDING ALL,
  partner_id uuid NOT NULL REFERENCES partners,
  catalog_app_id uuid NOT NULL REFERENCES catalog_applications,
  status text NOT NULL CHECK (status IN ('approved', 'prohibited')),
  note text
);
CREATE UNIQUE INDEX app_policies_app_key ON app_policies (catalog_app_id, partner_id) WHERE NOT is_deleted;
CALL setup.protect_by_partner('app_policies', 'SELECT, INSERT, UPDATE');

-- `unapproved` gives way to a policy that prohibits the app, and `tolerated` does not.
ALTER TABLE apps
  ADD is_prohibited boolean NOT NULL DEFAULT false,
  ADD staff_decision text CHECK (staff_decision IN ('approved', 'unapproved', 'tolerated', 'prohibited')),
  ADD is_set_by_policy boolean NOT NULL DEFAULT false,
  ADD CHECK (NOT (is_approved AND is_prohibited));
CREATE INDEX ON apps (client_id) WHERE is_prohibited;
UPDATE apps SET staff_decision = 'unapproved'
WHERE NOT is_approved AND id IN (SELECT app_id FROM app_history WHERE event_type = 'approval_status_changed');

-- Use after this moment is a leaver's.
ALTER TABLE users ADD disabled_at timestamptz;
UPDATE users SET disabled_at = updated_at WHERE NOT is_enabled;
CREATE INDEX ON users (client_id) WHERE disabled_at IS NOT NULL;
CREATE FUNCTION stamp_disabling() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  NEW.disabled_at := CASE WHEN NOT NEW.is_enabled THEN now() END;
  RETURN NEW;
END $$;
CREATE TRIGGER stamp_disabling BEFORE UPDATE OF is_enabled ON users
  FOR EACH ROW WHEN (NEW.is_enabled <> OLD.is_enabled) EXECUTE FUNCTION stamp_disabling();

-- Until a sync has worked, all that it finds is summed up in one alert.
ALTER TABLE connections ADD has_worked boolean NOT NULL DEFAULT false;

-- One row for each fact, which is what keeps it from alerting twice. It holds no person's name: that is joined in.
CREATE TABLE alerts (
  LIKE setup.record INCLUDING ALL,
  client_id uuid NOT NULL REFERENCES clients ON DELETE CASCADE,
  type text NOT NULL,
  fact text NOT NULL,
  app_id uuid,
  user_id uuid,
  details jsonb NOT NULL DEFAULT '{}',
  -- A summary stands for the facts that name it here, and those are not shown by themselves.
  is_summary boolean NOT NULL DEFAULT false,
  summary_id uuid,
  -- A summary waits while it is still growing.
  ready_at timestamptz NOT NULL DEFAULT now(),
  -- When its deliveries were made.
  dispatched_at timestamptz,
  acknowledged_at timestamptz,
  acknowledged_by_id uuid,
  acknowledged_by_name text,
  UNIQUE (client_id, fact, type),
  FOREIGN KEY (client_id, user_id) REFERENCES users (client_id, id) ON DELETE CASCADE
);
CREATE INDEX ON alerts (client_id, created_at) WHERE summary_id IS NULL;
CREATE INDEX ON alerts (summary_id) WHERE summary_id IS NOT NULL;
CREATE INDEX ON alerts (user_id) WHERE user_id IS NOT NULL;
CREATE INDEX ON alerts (app_id) WHERE type = 'app.prohibited_used';
CREATE INDEX ON alerts (client_id) WHERE dispatched_at IS NULL AND summary_id IS NULL;
CALL setup.protect_by_client('alerts', 'SELECT, INSERT, UPDATE, DELETE');

-- These now say whether they raised an alert, and the routines are installed after the migrations.
DROP ROUTINE IF EXISTS store_usage(uuid, uuid, uuid[], ledger_write[], json, integer),
  post_usage(uuid, uuid, uuid, uuid[], ledger_write[], json, integer), store_contacts;
