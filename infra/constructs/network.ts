import { RemovalPolicies } from 'aws-cdk-lib';
import {
  FlowLogDestination,
  FlowLogTrafficType,
  GatewayVpcEndpointAwsService,
  Peer,
  Port,
  SecurityGroup,
  type SubnetSelection,
  SubnetType,
  Vpc,
} from 'aws-cdk-lib/aws-ec2';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { logGroupFor } from '../resources/logs.ts';
import type { Settings } from '../settings.ts';
import type { Size } from '../sizes.ts';
import { Ipv6Egress } from './ipv6-egress.ts';

/** Functions reach S3 through an endpoint, and all else, the issuer too, through NAT or IPv6. The database has no route out. */
export class Network extends Construct {
  readonly vpc: Vpc;
  readonly ipv6Egress?: Ipv6Egress;
  readonly functionSecurityGroup: SecurityGroup;
  readonly functionSubnets: SubnetSelection = { subnetType: SubnetType.PRIVATE_WITH_EGRESS };
  readonly databaseSubnets: SubnetSelection = { subnetType: SubnetType.PRIVATE_ISOLATED };

  constructor(scope: Construct, id: string, { size, egress }: { size: Size; egress?: Settings['egress'] }) {
    super(scope, id);
    const natGateways = size.isRedundant ? 2 : 1;
    this.vpc = new Vpc(this, 'Vpc', {
      maxAzs: 2,
      natGateways: egress === 'ipv6' ? 0 : natGateways,
      // The public subnets stay without NAT too, or the others' ranges would move.
      subnetConfiguration: [
        { name: 'Public', subnetType: SubnetType.PUBLIC, cidrMask: 24, mapPublicIpOnLaunch: false },
        { name: 'Functions', subnetType: SubnetType.PRIVATE_WITH_EGRESS, cidrMask: 20 },
        { name: 'Database', subnetType: SubnetType.PRIVATE_ISOLATED, cidrMask: 24 },
      ],
      gatewayEndpoints: { S3: { service: GatewayVpcEndpointAwsService.S3, subnets: [this.functionSubnets] } },
    });
    this.vpc.addFlowLog('Rejected', {
      trafficType: FlowLogTrafficType.REJECT,
      destination: FlowLogDestination.toCloudWatchLogs(logGroupFor(this, 'FlowLogs')),
    });
    // One group for all, because Lambda makes a network interface for each pair of subnet and group.
    this.functionSecurityGroup = new SecurityGroup(this, 'Functions', {
      vpc: this.vpc,
      description: 'Sightline functions',
      allowAllOutbound: false,
    });
    this.functionSecurityGroup.addEgressRule(Peer.anyIpv4(), Port.HTTPS, 'AWS services and the OIDC issuer');
    if (egress === 'ipv6') {
      this.ipv6Egress = new Ipv6Egress(this, 'Ipv6', { vpc: this.vpc });
      this.functionSecurityGroup.addEgressRule(Peer.anyIpv6(), Port.HTTPS, 'AWS services and the OIDC issuer');
    }

    // The cluster outlives the stack, so the stack could not delete what the cluster stands in.
    RemovalPolicies.of(this.vpc).retain({ applyToResourceTypes: ['AWS::EC2::VPC'] });
    for (const subnet of this.vpc.isolatedSubnets) {
      RemovalPolicies.of(subnet).retain({ applyToResourceTypes: ['AWS::EC2::Subnet'] });
    }
  }

  /** The address at which a function in the VPC can reach a queue. */
  urlOf(queue: IQueue): string {
    return this.ipv6Egress?.urlOf(queue) ?? queue.queueUrl;
  }
}
