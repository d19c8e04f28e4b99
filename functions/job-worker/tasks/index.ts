import type { TaskName } from '../../../shared/jobs/job.ts';
import { syncConnection } from '../sync/sync-connection.ts';
import type { Task } from './task.ts';

export const TASKS: Partial<Record<TaskName, Task<unknown, unknown>>> = { sync_connection: syncConnection };
