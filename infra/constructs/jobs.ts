import { Duration } from 'aws-cdk-lib';
import { type Function as LambdaFunction, RecursiveLoop } from 'aws-cdk-lib/aws-lambda';
import { SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import type { Bucket, IBucket } from 'aws-cdk-lib/aws-s3';
import { Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import { Construct, type IDependable } from 'constructs';
import { APP_ROLE } from '../../shared/db/connection.ts';
import { RETENTION_DAYS } from '../../shared/exports/files.ts';
import { MAX_ATTEMPTS, WORKER_TIMEOUT_SECONDS } from '../../shared/jobs/job.ts';
import { bundledFunction, type Platform } from '../resources/functions.ts';
import { adoptedBucket, allowObjects, ownBucket, privateBucket } from '../resources/storage.ts';
import type { Api } from './api.ts';

export interface JobsProps {
  platform: Platform;
  api: Api;
  migrated: IDependable;
  keptBucket?: string;
}

/** Each worker keeps a database connection busy for as long as it runs. */
const MAX_WORKERS = 5;

/** Jobs: their queue, their worker, and the files of exports. */
export class Jobs extends Construct {
  readonly files: IBucket;
  readonly queue: Queue;
  readonly deadLetterQueue: Queue;
  readonly worker: LambdaFunction;

  constructor(scope: Construct, id: string, { platform, api, migrated, keptBucket }: JobsProps) {
    super(scope, id);
    // Not versioned, so that a file which an erasure deletes is gone.
    this.files = keptBucket
      ? adoptedBucket(this, 'Files', keptBucket)
      : privateBucket(this, 'Files', { lifecycleRules: [{ expiration: Duration.days(RETENTION_DAYS) }] });
    const secured = { encryption: QueueEncryption.SQS_MANAGED, enforceSSL: true };
    this.deadLetterQueue = new Queue(this, 'DeadLetters', { ...secured, retentionPeriod: Duration.days(14) });
    this.queue = new Queue(this, 'Queue', {
      ...secured,
      // A dead worker's lease has run out by the time that its message comes back.
      visibilityTimeout: Duration.seconds(WORKER_TIMEOUT_SECONDS + 60),
      // The spare deliveries are for duplicates, and for those that cannot reach the database.
      deadLetterQueue: { queue: this.deadLetterQueue, maxReceiveCount: MAX_ATTEMPTS + 2 },
    });

    platform.alarms.watchExports(this.queue, this.deadLetterQueue);

    this.worker = bundledFunction(this, 'job-worker', platform, {
      databaseRole: APP_ROLE,
      timeoutSeconds: WORKER_TIMEOUT_SECONDS,
      // A long job goes on through a message to itself. Lambda would take the sixteenth for a loop, and drop it.
      recursiveLoop: RecursiveLoop.ALLOW,
    });
    this.worker.node.addDependency(migrated);
    this.worker.addEventSource(
      new SqsEventSource(this.queue, { batchSize: 1, maxConcurrency: MAX_WORKERS, reportBatchItemFailures: true }),
    );

    const { accounts, connections, directory, jobs } = api.functions;
    for (const lambda of [accounts, connections, directory, jobs, this.worker]) {
      this.queue.grant(lambda, 'sqs:SendMessage');
      lambda.addEnvironment('EXPORTS_QUEUE_URL', platform.network.urlOf(this.queue));
    }
    this.allowFiles(this.worker, 's3:PutObject', 's3:AbortMultipartUpload', 's3:DeleteObject');
    this.allowFiles(jobs, 's3:GetObject');
    for (const eraser of [accounts, directory]) this.allowFiles(eraser, 's3:DeleteObject');
  }

  /** The bucket, for an app that changes its settings. It throws for an adopted one. */
  get bucket(): Bucket {
    return ownBucket(this.files);
  }

  private allowFiles(lambda: LambdaFunction, ...actions: string[]): void {
    allowObjects(lambda, this.files, '*', actions);
    lambda.addEnvironment('EXPORTS_BUCKET', this.files.bucketName);
  }
}
