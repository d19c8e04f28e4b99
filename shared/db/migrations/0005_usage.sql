-- Usage and its rollups. The large tables have no foreign keys, whose checks would cost more than the writes:
-- every writer holds the client's usage lock, and takes its ids from rows that it read under that lock.

CREATE TABLE usage_sources (
  LIKE setup.record INCLUDING ALL,
  client_id uuid NOT NULL REFERENCES clients,
  label text,
  device_id uuid,
  last_report_at timestamptz NOT NULL,
  CHECK ((label IS NULL) <> (device_id IS NULL)),
  FOREIGN KEY (client_id, device_id) REFERENCES devices (client_id, id)
);
CREATE UNIQUE INDEX ON usage_sources (client_id, label, device_id) NULLS NOT DISTINCT WHERE NOT is_deleted;
CALL setup.protect_by_client('usage_sources', 'SELECT, INSERT, UPDATE');

-- The greatest totals that one source has sent for one user and day, as parallel arrays with one place per signal.
-- One row in place of a dozen keeps ingest and storage small.
CREATE TABLE usage_ledger (
  client_id uuid NOT NULL,
  source_id uuid NOT NULL,
  user_id uuid NOT NULL,
  activity_date date NOT NULL,
  signal_hashes bigint[] NOT NULL,
  application_ids uuid[] NOT NULL,
  active_ms integer[] NOT NULL,
  session_counts integer[] NOT NULL,
  PRIMARY KEY (user_id, activity_date, source_id)
);
CREATE INDEX ON usage_ledger (source_id);
CALL setup.protect_by_client('usage_ledger', 'SELECT, INSERT, UPDATE, DELETE');

CREATE TABLE app_usage_reports (
  total_active_ms bigint NOT NULL,
  total_session_count bigint NOT NULL,
  client_id uuid NOT NULL,
  user_id uuid NOT NULL,
  application_id uuid NOT NULL,
  activity_date date NOT NULL,
  -- The edge days of a range are read from the index alone: in the table, one user's days lie far apart.
  PRIMARY KEY (client_id, user_id, application_id, activity_date) INCLUDE (total_active_ms, total_session_count)
) PARTITION BY RANGE (activity_date);
CALL setup.protect_by_client('app_usage_reports', 'SELECT, INSERT, UPDATE, DELETE');

-- In the rollups, `users` has a bit for each user (users.bit_index) and `days` one for each day of the month
-- (the 1st is the lowest). Sets are as long as the client had users when they were last written.
CREATE TABLE usage_app_days (
  active_ms bigint NOT NULL,
  session_count bigint NOT NULL,
  client_id uuid NOT NULL,
  application_id uuid NOT NULL,
  day date NOT NULL,
  users bit varying NOT NULL,
  PRIMARY KEY (client_id, day, application_id)
) WITH (fillfactor = 85);
CALL setup.protect_by_client('usage_app_days', 'SELECT, INSERT, UPDATE, DELETE');

CREATE TABLE usage_app_months (
  active_ms bigint NOT NULL,
  session_count bigint NOT NULL,
  client_id uuid NOT NULL,
  application_id uuid NOT NULL,
  month date NOT NULL,
  days integer NOT NULL,
  users bit varying NOT NULL,
  PRIMARY KEY (client_id, month, application_id)
) WITH (fillfactor = 70);
CREATE INDEX ON usage_app_months (application_id, month);
CALL setup.protect_by_client('usage_app_months', 'SELECT, INSERT, UPDATE, DELETE');

CREATE TABLE usage_user_months (
  active_ms bigint NOT NULL,
  session_count bigint NOT NULL,
  client_id uuid NOT NULL,
  user_id uuid NOT NULL,
  application_id uuid NOT NULL,
  month date NOT NULL,
  days integer NOT NULL,
  PRIMARY KEY (user_id, month, application_id)
) WITH (fillfactor = 80);
CREATE INDEX ON usage_user_months (application_id, month);
CALL setup.protect_by_client('usage_user_months', 'SELECT, INSERT, UPDATE, DELETE');

CREATE FUNCTION month_of(day date) RETURNS date LANGUAGE sql IMMUTABLE
  RETURN day - date_part('day', day)::integer + 1;
CREATE FUNCTION day_bit(day date) RETURNS integer LANGUAGE sql IMMUTABLE
  RETURN 1 << (date_part('day', day)::integer - 1);
-- The cast to bit(width), with the width as a value: sets must be equally long to be combined.
CREATE FUNCTION widen(users bit varying, width integer) RETURNS bit LANGUAGE sql IMMUTABLE
  RETURN pg_catalog."bit"(users, width, true);
CREATE FUNCTION user_bit(bit_index integer, width integer) RETURNS bit LANGUAGE sql IMMUTABLE
  RETURN set_bit(widen(B'0', width), bit_index, 1);

CREATE TABLE unmatched_signals (
  LIKE setup.record INCLUDING ALL,
  client_id uuid NOT NULL REFERENCES clients,
  kind text NOT NULL CHECK (kind IN ('host', 'process')),
  name text NOT NULL,
  active_ms bigint NOT NULL DEFAULT 0,
  session_count bigint NOT NULL DEFAULT 0,
  report_count bigint NOT NULL DEFAULT 0,
  first_seen_date date NOT NULL,
  last_seen_date date NOT NULL,
  UNIQUE (client_id, kind, name)
);
CALL setup.protect_by_client('unmatched_signals', 'SELECT, INSERT, UPDATE, DELETE');

-- What each recent report added to the tally, under a keyed hash that names no user, so that a retry adds nothing.
CREATE TABLE unmatched_receipts (
  client_id uuid NOT NULL,
  source_id uuid NOT NULL,
  signal_id uuid NOT NULL REFERENCES unmatched_signals ON DELETE CASCADE,
  report_hash bigint NOT NULL,
  active_ms integer NOT NULL,
  session_count integer NOT NULL,
  expires_at timestamptz NOT NULL,
  PRIMARY KEY (signal_id, report_hash)
);
CREATE INDEX ON unmatched_receipts (client_id, expires_at);
CALL setup.protect_by_client('unmatched_receipts', 'SELECT, INSERT, UPDATE, DELETE');
