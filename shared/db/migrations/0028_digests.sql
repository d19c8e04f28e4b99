-- Digests: what the daily task works out ahead for a large client's past months, and no write has to keep up.
-- A write to such a month deletes them, and reads then use the rollups until the task has made them again.

CREATE TABLE digested_months (
  client_id uuid NOT NULL,
  month date NOT NULL,
  -- What month_stamp gave when the digests were made.
  stamp text NOT NULL,
  PRIMARY KEY (client_id, month)
);
CALL setup.protect_by_client('digested_months', 'SELECT, DELETE');

-- Each app's totals from the month's start to each day, and from each day to the month's end.
CREATE TABLE digest_edges (
  active_ms bigint NOT NULL,
  session_count bigint NOT NULL,
  client_id uuid NOT NULL,
  application_id uuid NOT NULL,
  first_day date NOT NULL,
  last_day date NOT NULL,
  day_count integer NOT NULL,
  users bit varying NOT NULL,
  PRIMARY KEY (client_id, first_day, last_day, application_id)
);
CALL setup.protect_by_client('digest_edges', 'SELECT, DELETE');

-- Everyone's totals for a popular app, on one day or in the month that starts on it.
CREATE TABLE digest_people (
  client_id uuid NOT NULL,
  application_id uuid NOT NULL,
  day date NOT NULL,
  is_month boolean NOT NULL,
  -- Four numbers for each user: their bit, days with usage, active time and sessions. Reading it beats inflating it.
  people json STORAGE EXTERNAL NOT NULL,
  PRIMARY KEY (client_id, day, application_id, is_month)
);
CALL setup.protect_by_client('digest_people', 'SELECT, DELETE');
