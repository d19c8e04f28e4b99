import type { TaskName } from '../../../shared/jobs/job.ts';
import { importLog } from '../log-import/import-log.ts';
import { syncConnection } from '../sync/sync-connection.ts';
import type { Task } from './task.ts';

export const TASKS: Partial<Record<TaskName, Task<unknown, unknown>>> = {
  import_log: importLog,
  sync_connection: syncConnection,
};
