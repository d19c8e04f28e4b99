import { Duration, Names, RemovalPolicies, RemovalPolicy, Stack } from 'aws-cdk-lib';
import { Port, SecurityGroup } from 'aws-cdk-lib/aws-ec2';
import { Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import {
  AuroraPostgresEngineVersion,
  type CfnDBCluster,
  ClusterInstance,
  Credentials,
  DatabaseCluster,
  DatabaseClusterEngine,
  type DatabaseProxy,
  DatabaseSecret,
  DefaultAuthScheme,
} from 'aws-cdk-lib/aws-rds';
import { Construct } from 'constructs';
import { APP_ROLE, OWNER_ROLE } from '../../shared/db/connection.ts';
import { acknowledge } from '../resources/acknowledge.ts';
import { DEFAULT_STACK_NAME } from '../settings.ts';
import type { Size } from '../sizes.ts';
import type { Network } from './network.ts';

export interface DatabaseProps {
  network: Network;
  size: Size;
  snapshot?: string;
  engineVersion?: string;
  proxyName?: string;
}

const DATABASE_NAME = 'sightline';
/** RDS Proxy listens here whatever the cluster does. */
const PORT = 5432;

/** Lambda's Node.js runtimes ship Amazon's authorities, those of RDS among them, but load them only when told to. */
const RUNTIME_CA_BUNDLE = '/var/runtime/ca-cert.pem';

export class Database extends Construct {
  readonly cluster: DatabaseCluster;
  readonly ownerSecret: DatabaseSecret;
  readonly proxy?: DatabaseProxy;

  constructor(scope: Construct, id: string, { network, size, snapshot, engineVersion, proxyName }: DatabaseProps) {
    super(scope, id);
    const { vpc, databaseSubnets: vpcSubnets, functionSecurityGroup: functions } = network;
    const [firstZone, secondZone] = vpc.availabilityZones;
    const reader = ClusterInstance.serverlessV2('Reader', { availabilityZone: secondZone, scaleWithWriter: true });
    this.ownerSecret = new DatabaseSecret(this, 'OwnerSecret', { username: OWNER_ROLE });
    const version = engineVersion
      ? AuroraPostgresEngineVersion.of(engineVersion, '17', { serverlessV2AutoPauseSupported: true })
      : AuroraPostgresEngineVersion.VER_17_9;
    this.cluster = new DatabaseCluster(this, 'Cluster', {
      engine: DatabaseClusterEngine.auroraPostgres({ version }),
      writer: ClusterInstance.serverlessV2('Writer', { availabilityZone: firstZone }),
      readers: size.isRedundant ? [reader] : [],
      serverlessV2MinCapacity: size.capacity.min,
      serverlessV2MaxCapacity: size.capacity.max,
      serverlessV2AutoPauseDuration: size.capacity.min === 0 ? Duration.minutes(30) : undefined,
      vpc,
      vpcSubnets,
      port: PORT,
      defaultDatabaseName: DATABASE_NAME,
      credentials: Credentials.fromSecret(this.ownerSecret, OWNER_ROLE),
      iamAuthentication: true,
      // A failed statement's details can quote users' data.
      parameters: { 'rds.force_ssl': '1', log_error_verbosity: 'terse' },
      storageEncrypted: true,
      backup: { retention: Duration.days(size.backupDays) },
      deletionProtection: true,
      // Even after a failed first deploy, since deletion protection would fail the rollback.
      removalPolicy: RemovalPolicy.RETAIN,
    });
    // Otherwise the cluster moves past the template's version, at which its snapshots can then not be restored.
    (this.cluster.node.defaultChild as CfnDBCluster).autoMinorVersionUpgrade = false;
    RemovalPolicies.of(this.cluster).retain({
      applyToResourceTypes: ['AWS::EC2::SecurityGroup', 'AWS::RDS::DBClusterParameterGroup', 'AWS::RDS::DBSubnetGroup'],
    });
    if (snapshot) this.restoreFrom(snapshot);
    this.cluster.connections.allowFrom(functions, Port.tcp(PORT), 'Sightline functions');

    if (size.isRedundant) {
      // IAM on both legs, so the application role has no password anywhere. CDK does not grant the second leg itself.
      const role = new Role(this, 'ProxyRole', { assumedBy: new ServicePrincipal('rds.amazonaws.com') });
      this.cluster.grantConnect(role, APP_ROLE);
      this.proxy = this.cluster.addProxy('Proxy', {
        dbProxyName: proxyName ?? this.defaultProxyName(),
        role,
        vpc,
        vpcSubnets,
        securityGroups: [new SecurityGroup(this, 'ProxyGroup', { vpc, description: 'Sightline database proxy' })],
        defaultAuthScheme: DefaultAuthScheme.IAM_AUTH,
        requireTLS: true,
        // Less than a function's limit, so that a full pool is answered with a 503.
        borrowTimeout: Duration.seconds(15),
      });
      this.proxy.connections.allowFrom(functions, Port.tcp(PORT), 'Sightline functions');
    }
    acknowledge(this, {
      RDS11:
        'The cluster is in subnets with no route out and admits only the functions. Another port would hide nothing.',
      SMG4: 'RDS refuses this password once the first migration has moved the owner to IAM sign-in.',
    });
  }

  /** Lets a function sign in as one database role, and tells it where. The owner's long sessions skip the proxy. */
  admit(lambda: LambdaFunction, role: string): void {
    const proxy = role === APP_ROLE ? this.proxy : undefined;
    // The cluster too: when a deploy adds the proxy, a function's rights change before its address does.
    this.cluster.grantConnect(lambda, role);
    proxy?.grantConnect(lambda, role);
    lambda.addEnvironment('DATABASE_HOST', proxy?.endpoint ?? this.cluster.clusterEndpoint.hostname);
    lambda.addEnvironment('DATABASE_PORT', `${PORT}`);
    lambda.addEnvironment('DATABASE_NAME', DATABASE_NAME);
    lambda.addEnvironment('NODE_EXTRA_CA_CERTS', RUNTIME_CA_BUNDLE);
  }

  /** A name is unique in its region, and a new one replaces the proxy. So the default stack keeps its first. */
  private defaultProxyName(): string {
    return Stack.of(this).stackName === DEFAULT_STACK_NAME
      ? 'Proxy'
      : Names.uniqueResourceName(this, { maxLength: 60 });
  }

  /** An override rather than another construct, so that one setting restores an existing stack. */
  private restoreFrom(snapshot: string): void {
    const cluster = this.cluster.node.defaultChild as CfnDBCluster;
    cluster.snapshotIdentifier = snapshot;
    for (const inherited of ['MasterUsername', 'MasterUserPassword', 'DatabaseName'])
      cluster.addPropertyDeletionOverride(inherited);
  }
}
