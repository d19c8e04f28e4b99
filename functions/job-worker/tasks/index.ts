import type { TaskName } from '../../../shared/jobs/job.ts';
import type { Task } from './task.ts';

export const TASKS: Partial<Record<TaskName, Task<unknown, unknown>>> = {};
