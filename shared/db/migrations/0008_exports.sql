-- Export jobs. A worker that dies leaves `running` behind, so readers work the status out from the lease.

CREATE TABLE export_jobs (
  LIKE setup.record INCLUDING ALL,
  client_id uuid NOT NULL REFERENCES clients,
  request jsonb NOT NULL,
  status text NOT NULL DEFAULT 'pending' CHECK (status IN ('pending', 'running', 'done', 'failed')),
  -- Each attempt writes a file of its own. That of a done job is its last attempt's.
  attempts integer NOT NULL DEFAULT 0,
  lease_expires_at timestamptz,
  -- From the first attempt until an erasure has deleted whatever the attempts wrote.
  may_have_files boolean NOT NULL DEFAULT false,
  row_count bigint,
  failure_reason text,
  CHECK ((status = 'done') = (row_count IS NOT NULL)),
  CHECK ((status = 'failed') = (failure_reason IS NOT NULL))
);
CREATE INDEX ON export_jobs (client_id, status);
CALL setup.protect_by_client('export_jobs', 'SELECT, INSERT, UPDATE');
