import { Duration, Stack } from 'aws-cdk-lib';
import type { HttpApi } from 'aws-cdk-lib/aws-apigatewayv2';
import { Alarm, type IMetric, MathExpression, TreatMissingData } from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { DatabaseCluster } from 'aws-cdk-lib/aws-rds';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { EmailSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import type { Queue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { APP_CONNECTION_LIMIT } from '../../shared/db/connection.ts';

/** Every alarm, and the one topic that they all go to. A period is five minutes. */
export class Alarms extends Construct {
  readonly topic: Topic;

  constructor(scope: Construct, id: string, { email }: { email?: string }) {
    super(scope, id);
    this.topic = new Topic(this, 'Topic', { enforceSSL: true });
    // A policy of its own replaces the topic's default one, which is what had let CloudWatch publish.
    this.topic.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal('cloudwatch.amazonaws.com')],
        actions: ['sns:Publish'],
        resources: [this.topic.topicArn],
        conditions: { StringEquals: { 'aws:SourceAccount': Stack.of(this).account } },
      }),
    );
    if (email) this.topic.addSubscription(new EmailSubscription(email));
  }

  watchFunction(id: string, name: string, lambda: IFunction): void {
    const usingMetrics = { errors: lambda.metricErrors(), throttles: lambda.metricThrottles() };
    const metric = new MathExpression({ expression: 'FILL(errors, 0) + FILL(throttles, 0)', usingMetrics });
    this.add(`Function-${id}`, `The ${name} function crashed, timed out or was throttled.`, metric, 1);
  }

  watchApi(api: HttpApi): void {
    this.add('ApiErrors', 'The API is answering with 5xx.', api.metricServerError(), 5);
    this.add(
      'ApiLatency',
      'One request in twenty takes over 5 seconds.',
      api.metricLatency({ statistic: 'p95' }),
      5_000,
      3,
    );
  }

  watchDatabase(cluster: DatabaseCluster): void {
    this.add('DatabaseCapacity', 'The database is near its greatest capacity.', cluster.metricACUUtilization(), 90, 3);
    const connections = cluster.metricDatabaseConnections({ statistic: 'Maximum' });
    this.add(
      'DatabaseConnections',
      'The functions are near their limit of connections.',
      connections,
      APP_CONNECTION_LIMIT * 0.9,
    );
  }

  watchExports(queue: Queue, deadLetters: Queue): void {
    const age = queue.metricApproximateAgeOfOldestMessage();
    this.add('ExportsWaiting', "A job's message has waited for half an hour.", age, Duration.minutes(30).toSeconds());
    this.add(
      'ExportsDead',
      'The worker gave up on a message.',
      deadLetters.metricApproximateNumberOfMessagesVisible(),
      1,
    );
  }

  watchAlerts(deadLetters: Queue): void {
    const waiting = deadLetters.metricApproximateNumberOfMessagesVisible();
    this.add('AlertsDead', 'The alert worker gave up on a message.', waiting, 1);
  }

  private add(id: string, meaning: string, metric: IMetric, threshold: number, evaluationPeriods = 1): void {
    const alarmDescription = `${meaning} See "Alarms" in docs/running/operations.md.`;
    const treatMissingData = TreatMissingData.NOT_BREACHING;
    const alarm = new Alarm(this, id, { alarmDescription, metric, threshold, evaluationPeriods, treatMissingData });
    alarm.addAlarmAction(new SnsAction(this.topic));
  }
}
