import type { Context } from 'aws-lambda';
import * as z from 'zod';
import { connectAsOwner } from './owner.ts';
import { TASKS, type TaskName } from './tasks.ts';

const TASK_NAMES = Object.keys(TASKS) as TaskName[];

const TaskEvent = z.object({ task: z.enum(TASK_NAMES) });

/** A deploy sends its task as the properties of a custom resource. */
const DeployEvent = z.object({ RequestType: z.enum(['Create', 'Update', 'Delete']), ResourceProperties: z.unknown() });

async function run(event: unknown, timeLeft: () => number): Promise<object> {
  const { data } = TaskEvent.safeParse(event);
  if (!data) throw new Error(`The event's "task" must be one of: ${TASK_NAMES.join(', ')}`);
  const owner = await connectAsOwner();
  try {
    return await TASKS[data.task](owner, event, timeLeft);
  } finally {
    await owner.end();
  }
}

export async function handler(event: unknown, context?: Context): Promise<object> {
  const { data: deploy } = DeployEvent.safeParse(event);
  // Deleting the stack leaves the data alone, and must work even when the database does not.
  if (deploy?.RequestType === 'Delete') return {};
  return run(
    deploy ? deploy.ResourceProperties : event,
    () => context?.getRemainingTimeInMillis() ?? Number.POSITIVE_INFINITY,
  );
}
