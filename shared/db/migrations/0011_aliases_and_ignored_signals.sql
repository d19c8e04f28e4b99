-- The keys of users who were merged into another.
CREATE TABLE user_aliases (
  client_id uuid NOT NULL,
  user_key text NOT NULL,
  user_id uuid NOT NULL,
  PRIMARY KEY (client_id, user_key),
  FOREIGN KEY (client_id, user_id) REFERENCES users (client_id, id) ON DELETE CASCADE
);
CREATE INDEX ON user_aliases (user_id);
CALL setup.protect_by_client('user_aliases', 'SELECT, INSERT, UPDATE');

-- An ignored signal is still counted, so that it shows true figures if it is brought back.
ALTER TABLE unmatched_signals ADD is_ignored boolean NOT NULL DEFAULT false;
