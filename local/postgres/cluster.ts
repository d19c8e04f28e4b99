// The files of an embedded Postgres, and the user that runs on them.
import { execFile } from 'node:child_process';
import {
  chmodSync,
  chownSync,
  existsSync,
  lchownSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { postgresBinaries } from './binaries.ts';
import { isRoot, NOBODY } from './run-as.ts';

const DRAFT_PREFIX = 'initdb-';
const isLinux = process.platform === 'linux';

// macOS has no C.UTF-8, but Postgres has one of its own.
const LOCALE = isLinux ? ['--locale=C.UTF-8'] : ['--locale=C', '--locale-provider=builtin', '--builtin-locale=C.UTF-8'];

interface Launch {
  /** The folder as the program must name it. */
  path: string;
  options: { cwd: string; env: NodeJS.ProcessEnv; uid?: number; gid?: number };
}

/** How to run a program on a data folder. Root's folder is given to `nobody`. */
export function launchIn(data: string): Launch {
  // Without a valid locale, Postgres on macOS stops with "postmaster became multithreaded".
  const options = { cwd: data, env: { PATH: process.env.PATH, LC_ALL: 'C' } };
  if (!isRoot) return { path: data, options };

  if (statSync(data).uid === 0) {
    const entries = readdirSync(data, { recursive: true, encoding: 'utf8' });
    for (const entry of [...entries, '.']) lchownSync(join(data, entry), NOBODY, NOBODY);
  }
  const { uid, gid } = statSync(data);
  // That user may have no way down to the folder, but inherits it as its working directory.
  return { path: isLinux ? '/proc/self/cwd' : data, options: { ...options, uid, gid } };
}

/** Gives the data folder. It takes its name only once complete, so an interrupted first start leaves no half of one. */
export async function ensureCluster(directory: string, password: string, durable: boolean): Promise<string> {
  const data = join(directory, 'data');
  if (existsSync(data)) return data;

  mkdirSync(directory, { recursive: true });
  chmodSync(directory, 0o711);
  for (const name of readdirSync(directory).filter((each) => each.startsWith(DRAFT_PREFIX))) {
    rmSync(join(directory, name), { recursive: true, force: true, maxRetries: 10 });
  }
  const draft = mkdtempSync(join(directory, DRAFT_PREFIX));
  const { path, options } = launchIn(draft);
  const passwordName = `${DRAFT_PREFIX}password`;
  const passwordFile = join(directory, passwordName);
  writeFileSync(passwordFile, password, { mode: 0o600 });
  if (isRoot) chownSync(passwordFile, NOBODY, NOBODY);

  const access = ['--username=postgres', '--auth=scram-sha-256', `--pwfile=${path}/../${passwordName}`];
  const flags = ['-D', path, ...access, '--encoding=UTF8', ...LOCALE, ...(durable ? [] : ['--no-sync'])];
  try {
    await promisify(execFile)(join(postgresBinaries(), 'initdb'), flags, options);
  } finally {
    rmSync(passwordFile, { force: true });
  }
  renameSync(draft, data);
  return data;
}
