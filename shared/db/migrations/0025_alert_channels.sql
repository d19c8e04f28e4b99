-- Where a partner's alerts go, and what was sent there.

CREATE TABLE alert_channels (
  LIKE setup.record INCLUDING ALL,
  partner_id uuid NOT NULL REFERENCES partners,
  kind text NOT NULL CHECK (kind IN ('webhook', 'slack', 'teams', 'email')),
  name text,
  email text,
  url_host text,
  sealed_url bytea,
  sealed_secret bytea,
  events text[] NOT NULL,
  client_ids uuid[],
  digest text CHECK (digest IN ('daily', 'weekly')),
  next_digest_at timestamptz,
  -- One worker at a time sends to a channel, so a dead endpoint cannot occupy them all.
  leased_until timestamptz,
  -- When a message that is already in the queue will have it looked at again.
  wake_at timestamptz
);
CREATE INDEX ON alert_channels (partner_id) WHERE NOT is_deleted;
CALL setup.protect_by_partner('alert_channels', 'SELECT, INSERT, UPDATE');

-- It holds no text of its message, so an erased person's name is in no delivery.
CREATE TABLE alert_deliveries (
  LIKE setup.record INCLUDING ALL,
  partner_id uuid NOT NULL REFERENCES partners,
  channel_id uuid NOT NULL REFERENCES alert_channels,
  type text NOT NULL,
  alert_id uuid REFERENCES alerts ON DELETE CASCADE,
  -- A held alert is never sent by itself. It waits for a digest, and then names it.
  status text NOT NULL DEFAULT 'pending' CHECK (status IN ('held', 'pending', 'delivered', 'failed')),
  digest_id uuid REFERENCES alert_deliveries ON DELETE CASCADE,
  attempts integer NOT NULL DEFAULT 0,
  next_attempt_at timestamptz DEFAULT now(),
  last_attempt_at timestamptz,
  last_error text,
  UNIQUE (alert_id, channel_id)
);
CREATE INDEX ON alert_deliveries (channel_id, created_at);
CREATE INDEX ON alert_deliveries (channel_id, next_attempt_at) WHERE status = 'pending';
CREATE INDEX ON alert_deliveries (digest_id) WHERE digest_id IS NOT NULL;
CREATE INDEX ON alert_deliveries (created_at);
CALL setup.protect_by_partner('alert_deliveries', 'SELECT, INSERT, UPDATE, DELETE');
