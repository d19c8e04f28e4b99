import { execFileSync } from 'node:child_process';
import { availableParallelism, cpus, machine, release, totalmem, type } from 'node:os';
import { version as duckDbVersion } from '@duckdb/node-api';
import { PROJECT_ROOT } from '../../shared/paths.ts';
import type { SeededClient } from './data/client.ts';
import { APP_COUNT, HISTORY } from './data/shape.ts';
import { figure, table } from './markdown.ts';
import type { Bench } from './section.ts';

const SETTINGS = ['shared_buffers', 'max_parallel_workers_per_gather', 'fsync', 'synchronous_commit'];

function commit(): string | undefined {
  try {
    const options = { cwd: PROJECT_ROOT, encoding: 'utf8', stdio: 'pipe' } as const;
    return execFileSync('git', ['describe', '--always', '--dirty'], options).trim();
  } catch {
    return undefined;
  }
}

export async function describeMachine({ owner, small, large }: Bench, seed: number): Promise<string> {
  const { rows } = await owner.query(
    `SELECT current_setting('server_version') AS version, string_agg(name || ' ' || current_setting(name), ', ') AS settings
     FROM unnest($1::text[]) name`,
    [SETTINGS],
  );
  const size = ({ users, rowCount }: SeededClient): string => `${figure(users)} users, ${figure(rowCount)} rows`;
  return table(
    ['Part', 'Used'],
    [
      ['Hardware', `${availableParallelism()} cores of ${cpus()[0]?.model}, ${figure(totalmem() / 2 ** 30)} GiB`],
      ['System', `${type()} ${release()} ${machine()}`],
      ['Sightline', commit()],
      ['Node.js', process.versions.node],
      ['PostgreSQL', `${rows[0].version}: ${rows[0].settings}`],
      ['DuckDB', duckDbVersion()],
      ['Data', `seed ${seed}, ${APP_COUNT} apps, ${HISTORY.start} to ${HISTORY.end}`],
      ['Clients', `${size(small)}; ${size(large)}`],
    ],
  );
}
