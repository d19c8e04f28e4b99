import { Duration } from 'aws-cdk-lib';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import { type Function as LambdaFunction, RecursiveLoop } from 'aws-cdk-lib/aws-lambda';
import { SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import { Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import { Construct, type IDependable } from 'constructs';
import { ALERT_WORKER_TIMEOUT_SECONDS } from '../../shared/alerts/queue.ts';
import { APP_ROLE } from '../../shared/db/connection.ts';
import { bundledFunction, type Platform } from '../resources/functions.ts';
import type { Api } from './api.ts';
import type { Connections } from './connections.ts';

export interface AlertDeliveryProps {
  platform: Platform;
  api: Api;
  jobWorker: LambdaFunction;
  connections: Connections;
  migrated: IDependable;
  dashboardUrl: string;
  sender?: string;
}

/** A channel occupies at most one of them, however slow its receiver. */
const MAX_WORKERS = 10;

/** The queue and the worker that send alerts to their channels. */
export class AlertDelivery extends Construct {
  readonly queue: Queue;
  readonly worker: LambdaFunction;

  constructor(scope: Construct, id: string, props: AlertDeliveryProps) {
    super(scope, id);
    const { platform, api, jobWorker, connections, migrated, dashboardUrl, sender } = props;
    const secured = { encryption: QueueEncryption.SQS_MANAGED, enforceSSL: true };
    const deadLetters = new Queue(this, 'DeadLetters', { ...secured, retentionPeriod: Duration.days(14) });
    this.queue = new Queue(this, 'Queue', {
      ...secured,
      visibilityTimeout: Duration.seconds(ALERT_WORKER_TIMEOUT_SECONDS + 10),
      deadLetterQueue: { queue: deadLetters, maxReceiveCount: 10 },
    });
    platform.alarms.watchAlerts(deadLetters);

    this.worker = bundledFunction(this, 'alert-worker', platform, {
      databaseRole: APP_ROLE,
      timeoutSeconds: ALERT_WORKER_TIMEOUT_SECONDS,
      environment: { DASHBOARD_URL: dashboardUrl },
      // A retry is a message to itself. Lambda would take the sixteenth for a loop, and drop it.
      recursiveLoop: RecursiveLoop.ALLOW,
    });
    this.worker.node.addDependency(migrated);
    this.worker.addEventSource(
      new SqsEventSource(this.queue, { batchSize: 1, maxConcurrency: MAX_WORKERS, reportBatchItemFailures: true }),
    );
    connections.allowOutbound(this.worker);
    connections.allowSealing(this.worker);

    const { apps, ingest, connections: channels } = api.functions;
    for (const lambda of [apps, ingest, channels, jobWorker, this.worker]) {
      this.queue.grant(lambda, 'sqs:SendMessage');
      lambda.addEnvironment('ALERTS_QUEUE_URL', platform.network.urlOf(this.queue));
    }

    if (!sender) return;
    for (const lambda of [channels, this.worker]) lambda.addEnvironment('ALERT_SENDER', sender);
    // The identity may be the address or any domain above it, so the condition is what limits this.
    const conditions = { StringEquals: { 'ses:FromAddress': sender } };
    this.worker.addToRolePolicy(new PolicyStatement({ actions: ['ses:SendEmail'], resources: ['*'], conditions }));
  }
}
