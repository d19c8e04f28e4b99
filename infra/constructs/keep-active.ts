import { CfnRule } from 'aws-cdk-lib/aws-events';
import { PolicyDocument, PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { Construct } from 'constructs';

export interface KeepActiveProps {
  http: IFunction[];
  /** Those that read a queue and have no schedule of their own. */
  workers: IFunction[];
}

/** Each is answered without the database, which stays paused. */
const PREFLIGHT = {
  version: '2.0',
  routeKey: '$default',
  rawPath: '/',
  rawQueryString: '',
  headers: {},
  requestContext: { requestId: 'keep-active', http: { method: 'OPTIONS', path: '/' } },
};
const NO_MESSAGES = { Records: [] };

/** EventBridge's limit. */
const TARGETS_PER_RULE = 5;

/** Lambda takes the network from a function that has been idle for 14 days, and fails its next call. */
export class KeepActive extends Construct {
  constructor(scope: Construct, id: string, { http, workers }: KeepActiveProps) {
    super(scope, id);
    const calls = [
      ...http.map(({ functionArn }) => ({ arn: functionArn, input: JSON.stringify(PREFLIGHT) })),
      ...workers.map(({ functionArn }) => ({ arn: functionArn, input: JSON.stringify(NO_MESSAGES) })),
    ];
    // One role, where CDK's target would add a resource for each function.
    const invoke = new PolicyStatement({ actions: ['lambda:InvokeFunction'], resources: calls.map(({ arn }) => arn) });
    const { roleArn } = new Role(this, 'Role', {
      assumedBy: new ServicePrincipal('events.amazonaws.com'),
      inlinePolicies: { Invoke: new PolicyDocument({ statements: [invoke] }) },
    });
    for (let at = 0; at < calls.length; at += TARGETS_PER_RULE) {
      new CfnRule(this, `Rule${at / TARGETS_PER_RULE}`, {
        scheduleExpression: 'rate(3 days)',
        targets: calls
          .slice(at, at + TARGETS_PER_RULE)
          .map((call, index) => ({ ...call, roleArn, id: `Target${index}` })),
      });
    }
  }
}
