import pg from 'pg';
import { APP_ROLE, clusterSettings, OWNER_ROLE } from '../../shared/db/connection.ts';
import { ownerPassword } from './secrets.ts';

const CONNECT_TIMEOUT_MS = 60_000;
const SIGN_IN_REFUSED = ['28000', '28P01'];

async function connect(settings: pg.ClientConfig): Promise<pg.Client> {
  const client = new pg.Client({ ...settings, connectionTimeoutMillis: CONNECT_TIMEOUT_MS });
  // A lost connection fails the query in hand. Without a listener it would end the process too.
  client.on('error', () => {});
  await client.connect();
  return client;
}

/** On AWS the owner signs in with its password until `enableIamSignIn` has run once, and with IAM from then on. */
export async function connectAsOwner(): Promise<pg.Client> {
  const connectionString = process.env.OWNER_DATABASE_URL;
  if (connectionString) return connect({ connectionString });
  const settings = clusterSettings(OWNER_ROLE);
  try {
    return await connect(settings);
  } catch (error) {
    if (!(error instanceof pg.DatabaseError && SIGN_IN_REFUSED.includes(error.code ?? ''))) throw error;
    return connect({ ...settings, password: await ownerPassword() });
  }
}

/**
 * RDS refuses the password of any member of rds_iam, however indirect, and the owner is a member of the application
 * role for having created it. So the owner moves to IAM as well, by a grant of its own that leaves no doubt.
 */
export async function enableIamSignIn(owner: pg.Client): Promise<void> {
  const { rowCount: onRds } = await owner.query("SELECT FROM pg_roles WHERE rolname = 'rds_iam'");
  if (onRds) await owner.query(`GRANT rds_iam TO ${APP_ROLE}, CURRENT_USER`);
}
