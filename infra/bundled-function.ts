import type { Duration } from 'aws-cdk-lib';
import { Architecture, Code, Function as LambdaFunction, Runtime, Tracing } from 'aws-cdk-lib/aws-lambda';
import { LogGroup, RetentionDays } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import type { FunctionName } from '../functions/index.ts';
import { bundleDirectory } from '../shared/paths.ts';
import type { Network } from './network.ts';

export interface BundledFunctionProps {
  network: Network;
  timeout: Duration;
  environment?: Record<string, string>;
}

/** The size at which a function has one whole core, which is all that Node.js can use. */
const MEMORY_MB = 1769;

/** One folder of functions/, deployed as the bundle that the local stack runs, with its log group. */
export class BundledFunction extends Construct {
  readonly lambda: LambdaFunction;
  readonly logGroup: LogGroup;

  constructor(scope: Construct, name: FunctionName, { network, timeout, environment }: BundledFunctionProps) {
    super(scope, name);
    this.logGroup = new LogGroup(this, 'Logs', { retention: RetentionDays.THREE_MONTHS });
    this.lambda = new LambdaFunction(this, 'Function', {
      description: `Sightline ${name}`,
      code: Code.fromAsset(bundleDirectory(name)),
      handler: 'index.handler',
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      memorySize: MEMORY_MB,
      timeout,
      environment,
      logGroup: this.logGroup,
      tracing: Tracing.ACTIVE,
      vpc: network.vpc,
      vpcSubnets: network.functionSubnets,
      securityGroups: [network.functionSecurityGroup],
    });
  }
}
