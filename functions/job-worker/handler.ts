import type { Context, SQSBatchResponse, SQSEvent, SQSRecord } from 'aws-lambda';
import { JobMessage, type TaskName } from '../../shared/jobs/job.ts';
import type { TICK } from '../../shared/jobs/tick.ts';
import { describeError, logger } from '../../shared/logger.ts';
import { runExport } from './export/run-export.ts';
import { redeliverIn } from './redelivery.ts';
import { runSteps } from './run-steps.ts';
import { TASKS } from './tasks/index.ts';
import { runTask } from './tasks/run-task.ts';
import { tick } from './tick.ts';

/** By delivery, the last for all later ones. Together they outlast a database failover. */
const RETRY_SECONDS = [5, 30, 120];

function logFailure(message: string, record: SQSRecord, error: unknown): void {
  logger.error(message, { message_id: record.messageId, failure: describeError(error) });
}

/** The seconds after which the message should come back, or nothing when it is finished with. */
async function consume(record: SQSRecord, context: Context): Promise<number | undefined> {
  try {
    const message = JobMessage.parse(JSON.parse(record.body));
    const task = TASKS[message.kind as TaskName];
    if (task) return await runTask(task, message, context.getRemainingTimeInMillis());
    const run = message.kind === 'export' ? runExport : runSteps;
    // A duplicate of a running export's message is kept: should that worker die, it may be all there is to retry with.
    return await run(message, context.getRemainingTimeInMillis());
  } catch (error) {
    logFailure('An attempt at a job failed', record, error);
    return RETRY_SECONDS[Number(record.attributes.ApproximateReceiveCount) - 1] ?? RETRY_SECONDS.at(-1);
  }
}

/** A message that keeps failing, or cannot be read, ends in the dead-letter queue. */
async function consumeAll({ Records }: SQSEvent, context: Context): Promise<SQSBatchResponse> {
  const batchItemFailures = [];
  for (const record of Records) {
    const seconds = await consume(record, context);
    if (seconds === undefined) continue;
    batchItemFailures.push({ itemIdentifier: record.messageId });
    await redeliverIn(record.receiptHandle, seconds).catch((error: unknown) =>
      logFailure('A retry could not be brought forward', record, error),
    );
  }
  return { batchItemFailures };
}

export function handler(event: SQSEvent | typeof TICK, context: Context): Promise<object> {
  logger.addContext(context);
  return 'tick' in event ? tick() : consumeAll(event, context);
}
