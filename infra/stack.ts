import { type App, CfnOutput, Stack, Validations } from 'aws-cdk-lib';
import { AwsSolutionsChecks } from 'cdk-nag';
import { readSettings, readStackName } from './settings.ts';
import { Sightline } from './sightline.ts';

/** The stack that `cdk deploy` deploys. The CLI finds a deployment through its outputs. */
export function sightlineStack(app: App): Stack {
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
  // Naming no account or region keeps synthesis free of lookups.
  const stack = new Stack(app, readStackName(app.node), { description: 'The Sightline API and its database' });
  // CDK leaves the id Default out of resource names.
  const { api, dashboard, maintenance, operatorToken, alarms, jobs, auth, releases, connections } = new Sightline(
    stack,
    'Default',
    readSettings(app.node),
  );

  const outputs = {
    ApiUrl: api.url,
    DashboardUrl: dashboard.url,
    OperatorTokenSecret: operatorToken.secretArn,
    MaintenanceFunction: maintenance.lambda.functionName,
    AlarmTopic: alarms.topic.topicArn,
    DomainTarget: api.domain?.domainName.regionalDomainName,
    DashboardDomainTarget: dashboard.domainTarget,
    JobQueueUrl: jobs.queue.queueUrl,
    DeadLetterQueueUrl: jobs.deadLetterQueue.queueUrl,
    // What a later stack would adopt.
    UserPoolId: auth.pool?.userPoolId,
    InstallersBucket: releases.files.bucketName,
    ExportsBucket: jobs.files.bucketName,
    SealingKeyArn: connections.sealingKey.secretArn,
  };
  for (const [name, value] of Object.entries(outputs)) if (value) new CfnOutput(stack, name, { value });
  return stack;
}
