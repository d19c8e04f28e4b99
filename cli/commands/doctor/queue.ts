import type { Stack } from '@aws-sdk/client-cloudformation';
import { LambdaClient, ListEventSourceMappingsCommand } from '@aws-sdk/client-lambda';
import { GetQueueAttributesCommand, SQSClient } from '@aws-sdk/client-sqs';
import { failed, type Outcome, ok, TIMEOUT_MS, unchecked } from './finding.ts';
import { outputOf } from './stacks.ts';

async function readQueue(QueueUrl: string): Promise<{ arn: string; waiting: number }> {
  const { Attributes } = await new SQSClient().send(
    new GetQueueAttributesCommand({ QueueUrl, AttributeNames: ['QueueArn', 'ApproximateNumberOfMessages'] }),
    { abortSignal: AbortSignal.timeout(TIMEOUT_MS) },
  );
  if (!Attributes?.QueueArn || !Attributes.ApproximateNumberOfMessages) throw new Error('its answer has no count');
  return { arn: Attributes.QueueArn, waiting: Number(Attributes.ApproximateNumberOfMessages) };
}

export async function checkQueue(stack: Stack): Promise<Outcome> {
  const [jobsUrl, deadUrl] = [outputOf(stack, 'JobQueueUrl'), outputOf(stack, 'DeadLetterQueueUrl')];
  if (!jobsUrl || !deadUrl) {
    return unchecked(
      'The stack lacks the output JobQueueUrl or DeadLetterQueueUrl',
      'Deploy this release. In a CDK app of your own, add the outputs that docs/reference/package.md lists.',
    );
  }
  const queues = await Promise.all([readQueue(jobsUrl), readQueue(deadUrl)]).catch((error: Error) => {
    if (error.name !== 'QueueDoesNotExist') throw error;
  });
  if (!queues) {
    return failed(
      "One of the stack's queues does not exist",
      'Detect drift in the CloudFormation console, and make the queue again with the same name and settings.',
    );
  }
  const [jobs, dead] = queues;
  if (dead.waiting > 0) {
    return failed(
      `job-worker gave up on messages: the dead-letter queue holds ${dead.waiting}`,
      "Mend the cause that job-worker's log shows, and then purge the dead-letter queue.",
    );
  }
  const { EventSourceMappings = [] } = await new LambdaClient().send(
    new ListEventSourceMappingsCommand({ EventSourceArn: jobs.arn }),
    { abortSignal: AbortSignal.timeout(TIMEOUT_MS) },
  );
  if (EventSourceMappings.some(({ State }) => State === 'Enabled')) {
    return ok(`A worker reads it, ${jobs.waiting} waiting, no dead letters`);
  }
  return failed(
    `No worker reads the queue (its trigger is ${EventSourceMappings[0]?.State ?? 'missing'}), ${jobs.waiting} waiting`,
    "In the Lambda console, enable job-worker's SQS trigger.",
  );
}
