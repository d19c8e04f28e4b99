import type pg from 'pg';
import { setting } from '../environment.ts';
import { iamToken } from './iam-token.ts';

/** The role that serves requests. It owns nothing, so row-level security binds it. */
export const APP_ROLE = 'sightline_app';

/** A migration sets it on the role. It is far below the cluster's own, so the owner can always get in. */
export const APP_CONNECTION_LIMIT = 500;

/** The cluster's master user on AWS. It owns the schema. */
export const OWNER_ROLE = 'sightline_owner';

/** How a role reaches the cluster on AWS: over verified TLS, with an IAM token as its password. */
export function clusterSettings(user: string): pg.ClientConfig {
  const host = setting('DATABASE_HOST');
  const port = Number(setting('DATABASE_PORT'));
  return {
    host,
    port,
    user,
    database: setting('DATABASE_NAME'),
    // The RDS authorities are trusted through NODE_EXTRA_CA_CERTS, which the stack sets.
    ssl: { rejectUnauthorized: true },
    // A token lasts 15 minutes, so each new connection signs its own.
    password: () => iamToken(host, port, user),
  };
}

/** How the application role connects: by URL where one is given, as on the local stack, and otherwise with IAM. */
export function connectionSettings(): pg.ClientConfig {
  const connectionString = process.env.APP_DATABASE_URL;
  return connectionString ? { connectionString } : clusterSettings(APP_ROLE);
}
