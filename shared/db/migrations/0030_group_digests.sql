-- A digest of one group of people, such as a department: its totals for each app in a month. It is filed under who is in
-- the group, so a change of membership cannot make it wrong, only unused.
CREATE TABLE digest_groups (
  client_id uuid NOT NULL,
  group_key uuid NOT NULL,
  application_id uuid NOT NULL,
  month date NOT NULL,
  days integer NOT NULL,
  -- For each of those days, the total from the month's start up to it.
  running_ms bigint[] NOT NULL,
  running_sessions bigint[] NOT NULL,
  PRIMARY KEY (client_id, month, group_key, application_id)
);
CALL setup.protect_by_client('digest_groups', 'SELECT, DELETE');
