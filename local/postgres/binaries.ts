// Which build of Postgres the local stack runs: one that the system installed, or else the copy that comes through npm.
import { spawnSync } from 'node:child_process';
import { delimiter, isAbsolute, join } from 'node:path';
import { packagedBinaries } from './packaged-binaries.ts';
import { isRoot, NOBODY } from './run-as.ts';

/** A data folder opens only under the major version that made it. */
const MAJOR_VERSION = 17;
const DEBIAN_FOLDER = `/usr/lib/postgresql/${MAJOR_VERSION}/bin`;

/** Asks as the user that would run it, who may not reach a folder in root's home. */
function isUsable(program: string): boolean {
  const user = isRoot ? { uid: NOBODY, gid: NOBODY } : {};
  const { stdout } = spawnSync(program, ['--version'], { ...user, cwd: '/', encoding: 'utf8', timeout: 10_000 });
  return stdout?.includes(`(PostgreSQL) ${MAJOR_VERSION}.`) ?? false;
}

/** The first of these folders that holds a server of the right version. */
export function installedBinaries(folders: string[]): string | undefined {
  return folders
    .filter(isAbsolute)
    .find((folder) => ['postgres', 'initdb'].every((program) => isUsable(join(folder, program))));
}

/** The folder of `initdb` and `postgres`. */
export function postgresBinaries(): string {
  return installedBinaries([...(process.env.PATH ?? '').split(delimiter), DEBIAN_FOLDER]) ?? packagedBinaries();
}
