// Runs the Postgres binaries directly: the npm package's wrapper hides exit codes and fails as root in a private folder.
import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync, fstatSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { openLog } from '../data-folder/log-file.ts';
import { freePort } from '../free-port.ts';
import { postgresBinaries } from './binaries.ts';
import { ensureCluster, launchIn } from './cluster.ts';
import { clearLeftovers, clusterName } from './leftovers.ts';

export { freePort };

type Settings = Record<string, string>;

export interface Postgres {
  /** The superuser's URL for the database `postgres`. */
  url: string;
  /** Gives the reason once the server has ended. */
  ended: Promise<string>;
  stop(): Promise<void>;
}

const DEFAULTS: Settings = {
  listen_addresses: '127.0.0.1',
  unix_socket_directories: '',
  max_connections: '200',
  shared_buffers: '256MB',
  // Failed statements and their details can quote users' data.
  log_error_verbosity: 'terse',
  log_min_error_statement: 'panic',
};

const START_TIMEOUT_MS = 120_000;
// Another program took the port first, or a killed server's last query has yet to end.
const PASSING_FAILURE = /Address already in use|shared memory block .* is still in use/;
const PASSING_CODES = ['ECONNREFUSED', 'ECONNRESET', 'EPIPE', '57P03', undefined];

/** A shell that waits on a pipe from this process. However this process ends, the pipe closes and the server stops. */
function stopWithThisProcess(server: ChildProcess): void {
  const watchdog = spawn('/bin/sh', ['-c', `read _; kill -INT ${server.pid}`], { stdio: ['pipe', 'ignore', 'ignore'] });
  server.once('exit', () => watchdog.kill('SIGKILL'));
}

async function acceptsConnections(url: string): Promise<boolean> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 2_000, ssl: false });
  try {
    await client.on('error', () => {}).connect();
    return true;
  } catch (error) {
    if (PASSING_CODES.includes((error as { code?: string }).code)) return false;
    throw error;
  } finally {
    await client.end();
  }
}

/** Gives the running server, or what it logged before it gave up. */
async function launch(
  data: string,
  logFile: string,
  password: string,
  settings: Settings,
  deadline: number,
): Promise<Postgres | string> {
  const port = await freePort();
  const all = { ...DEFAULTS, ...settings, port, cluster_name: clusterName(data) };
  const flags = Object.entries(all).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
  const { path, options } = launchIn(data);
  const log = openLog(logFile);
  const logStart = fstatSync(log).size;
  const server = spawn(join(postgresBinaries(), 'postgres'), ['-D', path, ...flags], {
    ...options,
    stdio: ['ignore', log, log],
  });
  closeSync(log);
  await new Promise((spawned, failed) => server.once('spawn', spawned).once('error', failed));
  stopWithThisProcess(server);

  const url = `postgres://postgres:${encodeURIComponent(password)}@127.0.0.1:${port}/postgres`;
  const ended = new Promise<string>((end) => server.once('exit', () => end(`Postgres has stopped. See ${logFile}`)));
  const stop = async (): Promise<void> => {
    server.kill('SIGINT');
    await ended;
  };
  try {
    while (server.exitCode === null && server.signalCode === null) {
      if (await acceptsConnections(url)) return { url, ended, stop };
      if (Date.now() > deadline) throw new Error(`Postgres is taking too long to start. See ${logFile}`);
      await sleep(25);
    }
  } catch (error) {
    await stop();
    throw error;
  }
  return readFileSync(logFile).subarray(logStart).toString().trim();
}

/** Starts the Postgres kept in `directory`, creating it or recovering it as needed. */
export async function startPostgres(options: {
  directory: string;
  password: string;
  settings?: Settings;
}): Promise<Postgres> {
  const { password, settings = {} } = options;
  const directory = resolve(options.directory);
  const data = await ensureCluster(directory, password, settings.fsync !== 'off');
  await clearLeftovers(data);

  const deadline = Date.now() + START_TIMEOUT_MS;
  for (;;) {
    const outcome = await launch(data, join(directory, 'postgres.log'), password, settings, deadline);
    if (typeof outcome !== 'string') return outcome;
    if (!PASSING_FAILURE.test(outcome) || Date.now() > deadline) throw new Error(`Postgres did not start:\n${outcome}`);
    await sleep(250);
  }
}
