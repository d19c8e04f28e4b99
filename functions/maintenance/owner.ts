import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { APP_ROLE, clusterSettings, OWNER_ROLE } from '../../shared/db/connection.ts';
import { ownerPassword } from './secrets.ts';

const CONNECT_TIMEOUT_MS = 60_000;
const SIGN_IN_REFUSED = ['28000', '28P01'];
/** A new cluster, or one that is waking or failing over, takes a while to answer. */
const CLUSTER_PATIENCE_MS = 3 * 60_000;
/** Someone at a terminal is waiting. */
const URL_PATIENCE_MS = 2_000;
const MAX_PAUSE_MS = 5_000;

/** A refused sign-in or certificate would only be refused again. */
function mayPass(error: NodeJS.ErrnoException): boolean {
  // The classes of lost connections, of exhausted resources, and of a server that is starting or stopping.
  if (error instanceof pg.DatabaseError) return /^(08|53|57)/.test(error.code ?? '');
  // The driver's own errors, for a timeout or a dropped connection, have no code.
  return !error.code || error.code === 'ECONNRESET' || Boolean(error.syscall) || error instanceof AggregateError;
}

async function connect(settings: pg.ClientConfig, patienceMs = CLUSTER_PATIENCE_MS): Promise<pg.Client> {
  const deadline = Date.now() + patienceMs;
  for (let pause = 100; ; pause = Math.min(2 * pause, MAX_PAUSE_MS)) {
    const client = new pg.Client({ ...settings, connectionTimeoutMillis: CONNECT_TIMEOUT_MS });
    // A lost connection fails the query in hand. Without a listener it would end the process too.
    client.on('error', () => {});
    try {
      await client.connect();
      return client;
    } catch (error) {
      if (!mayPass(error as Error) || Date.now() + pause > deadline) throw error;
      await sleep(pause);
    }
  }
}

/** On AWS the owner signs in with its password until `enableIamSignIn` has run once, and with IAM from then on. */
export async function connectAsOwner(): Promise<pg.Client> {
  const connectionString = process.env.OWNER_DATABASE_URL;
  if (connectionString) return connect({ connectionString }, URL_PATIENCE_MS);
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
