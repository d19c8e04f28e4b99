import { Fn, Stack } from 'aws-cdk-lib';
import {
  CfnEgressOnlyInternetGateway,
  CfnRoute,
  CfnSubnetCidrBlock,
  CfnVPCCidrBlock,
  type Vpc,
} from 'aws-cdk-lib/aws-ec2';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';

/**
 * The services whose usual host has no IPv6 address, by their name in the SDK's variables. Those of Cognito, with its
 * signing keys, and of Secrets Manager have one. The SDK's switch for all services would also move S3's presigned
 * links to a host that the dashboard may not call.
 */
const DUAL_STACK_HOSTS = { SQS: 'sqs', LAMBDA: 'lambda', SESV2: 'email' };

/** A way out without NAT. CDK's dual-stack VPC would also change the database's subnets, and could not be undone. */
export class Ipv6Egress extends Construct {
  constructor(scope: Construct, id: string, { vpc }: { vpc: Vpc }) {
    super(scope, id);
    const { vpcId, privateSubnets } = vpc;
    const block = new CfnVPCCidrBlock(this, 'Block', { vpcId, amazonProvidedIpv6CidrBlock: true });
    const gateway = new CfnEgressOnlyInternetGateway(this, 'Gateway', { vpcId });
    const ranges = Fn.cidr(Fn.select(0, vpc.vpcIpv6CidrBlocks), privateSubnets.length, '64');
    for (const [index, { subnetId, routeTable }] of privateSubnets.entries()) {
      const range = new CfnSubnetCidrBlock(this, `Range${index}`, {
        subnetId,
        ipv6CidrBlock: Fn.select(index, ranges),
      });
      range.node.addDependency(block);
      new CfnRoute(this, `Route${index}`, {
        routeTableId: routeTable.routeTableId,
        destinationIpv6CidrBlock: '::/0',
        egressOnlyInternetGatewayId: gateway.ref,
      }).node.addDependency(range);
    }
  }

  admit(lambda: LambdaFunction): void {
    lambda.node.addDependency(this);
    for (const [service, host] of Object.entries(DUAL_STACK_HOSTS))
      lambda.addEnvironment(`AWS_ENDPOINT_URL_${service}`, this.originOf(host));
    // An IPv4 address leads nowhere, and Node.js would wait on it first.
    lambda.addEnvironment('NODE_OPTIONS', '--dns-result-order=ipv6first');
  }

  /** Both the SDK and the call that we sign ourselves go to the host in a queue's URL. */
  urlOf(queue: IQueue): string {
    return `${this.originOf(DUAL_STACK_HOSTS.SQS)}/${Stack.of(this).account}/${queue.queueName}`;
  }

  private originOf(host: string): string {
    return `https://${host}.${Stack.of(this).region}.api.aws`;
  }
}
