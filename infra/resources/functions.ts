import { Duration } from 'aws-cdk-lib';
import { PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import {
  Architecture,
  Code,
  Function as LambdaFunction,
  type RecursiveLoop,
  Runtime,
  Tracing,
} from 'aws-cdk-lib/aws-lambda';
import { Construct } from 'constructs';
import type { FunctionName } from '../../functions/index.ts';
import { bundleDirectory } from '../../shared/paths.ts';
import type { Alarms } from '../constructs/alarms.ts';
import type { Database } from '../constructs/database.ts';
import type { Network } from '../constructs/network.ts';
import { concurrencyOf, type Size } from '../sizes.ts';
import { acknowledge } from './acknowledge.ts';
import { logGroupFor } from './logs.ts';

/** What every function stands on. */
export interface Platform {
  network: Network;
  database: Database;
  alarms: Alarms;
  size: Size;
  reserveConcurrency: boolean;
}

export interface FunctionProps {
  /** Without one, the function runs outside the VPC. */
  databaseRole?: string;
  timeoutSeconds: number;
  environment?: Record<string, string>;
  recursiveLoop?: RecursiveLoop;
}

/** The size at which a function has one whole core, which is all that Node.js can use. */
const MEMORY_MB = 1769;

/** What Lambda needs to join a VPC. */
const NETWORK_ACTIONS = [
  'ec2:CreateNetworkInterface',
  'ec2:DescribeNetworkInterfaces',
  'ec2:DescribeSubnets',
  'ec2:DeleteNetworkInterface',
  'ec2:AssignPrivateIpAddresses',
  'ec2:UnassignPrivateIpAddresses',
];

/** Logical ids come from construct ids, and a new one replaces its resource. So a renamed function keeps its first id. */
const FIRST_NAMES: Partial<Record<FunctionName, string>> = {
  jobs: 'export-jobs',
  'job-worker': 'exports',
  'agent-release-publishing': 'release-publishing',
};

export function constructIdOf(name: FunctionName): string {
  return FIRST_NAMES[name] ?? name;
}

/** One folder of functions/, deployed as the bundle that the local stack runs, with its role, log group and alarm. */
export function bundledFunction(
  parent: Construct,
  name: FunctionName,
  platform: Platform,
  props: FunctionProps,
): LambdaFunction {
  const { network, database, alarms, size, reserveConcurrency } = platform;
  const scope = new Construct(parent, constructIdOf(name));
  const logGroup = logGroupFor(scope, 'Logs');
  // A role of its own making, since the managed policies would let it write to any log group.
  const role = new Role(scope, 'Role', { assumedBy: new ServicePrincipal('lambda.amazonaws.com') });
  if (props.databaseRole) role.addToPolicy(new PolicyStatement({ actions: NETWORK_ACTIONS, resources: ['*'] }));
  logGroup.grantWrite(role);
  acknowledge(role, {
    'IAM5[Resource::*]': 'X-Ray and the network interfaces that Lambda makes cannot be named in a policy.',
  });

  const lambda = new LambdaFunction(scope, 'Function', {
    description: `Sightline ${name}`,
    code: Code.fromAsset(bundleDirectory(name)),
    handler: 'index.handler',
    runtime: Runtime.NODEJS_24_X,
    architecture: Architecture.ARM_64,
    memorySize: MEMORY_MB,
    timeout: Duration.seconds(props.timeoutSeconds),
    environment: props.environment,
    recursiveLoop: props.recursiveLoop,
    reservedConcurrentExecutions: reserveConcurrency ? concurrencyOf(name, size) : undefined,
    role,
    logGroup,
    tracing: Tracing.ACTIVE,
    ...(props.databaseRole && {
      vpc: network.vpc,
      vpcSubnets: network.functionSubnets,
      securityGroups: [network.functionSecurityGroup],
      ipv6AllowedForDualStack: network.ipv6Egress && true,
    }),
  });
  if (props.databaseRole) {
    database.admit(lambda, props.databaseRole);
    network.ipv6Egress?.admit(lambda);
  }
  alarms.watchFunction(constructIdOf(name), name, lambda);
  return lambda;
}
