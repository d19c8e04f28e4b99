-- Agent installers. They belong to no tenant: anyone reads the published ones, and the operator writes.

CREATE TABLE agent_releases (
  LIKE setup.record INCLUDING ALL,
  version text NOT NULL,
  channel text NOT NULL CHECK (channel IN ('stable', 'beta')),
  notes_url text,
  -- By build: filename, size_bytes, sha256 and, once published, the storage's version of the object.
  artifacts jsonb NOT NULL,
  published_at timestamptz
);
-- A withdrawn version stays taken, so that one version never means two sets of files.
CREATE UNIQUE INDEX agent_releases_version_key ON agent_releases (version)
  WHERE NOT is_deleted OR published_at IS NOT NULL;
CALL setup.protect('agent_releases', 'SELECT, INSERT, UPDATE', '(SELECT scope_is_operator())');
CREATE POLICY published ON agent_releases FOR SELECT USING (published_at IS NOT NULL AND NOT is_deleted);
