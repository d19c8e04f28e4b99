import { Rule, RuleTargetInput, Schedule } from 'aws-cdk-lib/aws-events';
import { LambdaFunction as LambdaTarget } from 'aws-cdk-lib/aws-events-targets';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import { type ISecret, Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { Construct } from 'constructs';
import { TICK } from '../../shared/jobs/tick.ts';
import { OUTBOUND_TIMEOUT_SECONDS } from '../../shared/outbound/answer.ts';
import { acknowledge } from '../resources/acknowledge.ts';
import { bundledFunction, type Platform } from '../resources/functions.ts';
import { KEPT_ONCE_DEPLOYED } from '../resources/retention.ts';
import type { Api } from './api.ts';

export interface ConnectionsProps {
  platform: Platform;
  api: Api;
  worker: LambdaFunction;
  keptKeyArn?: string;
}

/** What reaching third parties needs: the function that calls them, the key to their secrets, and the schedule. */
export class Connections extends Construct {
  readonly outbound: LambdaFunction;
  readonly sealingKey: ISecret;

  constructor(scope: Construct, id: string, { platform, api, worker, keptKeyArn }: ConnectionsProps) {
    super(scope, id);
    this.outbound = bundledFunction(this, 'outbound', platform, {
      timeoutSeconds: OUTBOUND_TIMEOUT_SECONDS + 10,
    });
    this.allowOutbound(worker);

    // It outlives the stack, as the database does whose secrets it opens.
    this.sealingKey = keptKeyArn
      ? Secret.fromSecretCompleteArn(this, 'SealingKey', keptKeyArn)
      : new Secret(this, 'SealingKey', {
          description: 'The key under which Sightline stores the secrets of connections',
          generateSecretString: { passwordLength: 64, excludePunctuation: true },
          removalPolicy: KEPT_ONCE_DEPLOYED,
        });
    acknowledge(this.sealingKey, { SMG4: 'A new value would make every stored secret unreadable.' });
    for (const lambda of [api.functions.connections, worker]) this.allowSealing(lambda);

    // Each tick wakes a paused database. One of them shares its waking with the daily maintenance.
    new Rule(this, 'Tick', {
      schedule: Schedule.cron({ hour: `0/${platform.size.tickHours}`, minute: '15' }),
      targets: [new LambdaTarget(worker, { event: RuleTargetInput.fromObject(TICK) })],
    });
  }

  allowOutbound(lambda: LambdaFunction): void {
    lambda.addToRolePolicy(
      new PolicyStatement({ actions: ['lambda:InvokeFunction'], resources: [this.outbound.functionArn] }),
    );
    lambda.addEnvironment('OUTBOUND_FUNCTION', this.outbound.functionName);
  }

  allowSealing(lambda: LambdaFunction): void {
    this.sealingKey.grantRead(lambda);
    lambda.addEnvironment('SEALING_KEY_SECRET_ARN', this.sealingKey.secretArn);
  }
}
