import { Duration, RemovalPolicy, Token } from 'aws-cdk-lib';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import {
  AuroraPostgresEngineVersion,
  ClusterInstance,
  Credentials,
  DatabaseCluster,
  DatabaseClusterEngine,
  DatabaseSecret,
} from 'aws-cdk-lib/aws-rds';
import { Construct } from 'constructs';
import { OWNER_ROLE } from '../shared/db/connection.ts';
import type { Network } from './network.ts';

const DATABASE_NAME = 'sightline';

/** Lambda's Node.js runtimes ship Amazon's authorities, those of RDS among them, but load them only when told to. */
const RUNTIME_CA_BUNDLE = '/var/runtime/ca-cert.pem';

export class Database extends Construct {
  readonly cluster: DatabaseCluster;
  readonly ownerSecret: DatabaseSecret;

  constructor(scope: Construct, id: string, { network }: { network: Network }) {
    super(scope, id);
    this.ownerSecret = new DatabaseSecret(this, 'OwnerSecret', { username: OWNER_ROLE });
    this.cluster = new DatabaseCluster(this, 'Cluster', {
      engine: DatabaseClusterEngine.auroraPostgres({ version: AuroraPostgresEngineVersion.VER_17_9 }),
      writer: ClusterInstance.serverlessV2('Writer'),
      serverlessV2MinCapacity: 0.5,
      serverlessV2MaxCapacity: 8,
      vpc: network.vpc,
      vpcSubnets: network.databaseSubnets,
      defaultDatabaseName: DATABASE_NAME,
      credentials: Credentials.fromSecret(this.ownerSecret, OWNER_ROLE),
      iamAuthentication: true,
      parameters: { 'rds.force_ssl': '1' },
      storageEncrypted: true,
      backup: { retention: Duration.days(14) },
      removalPolicy: RemovalPolicy.SNAPSHOT,
    });
    this.cluster.connections.allowDefaultPortFrom(network.functionSecurityGroup, 'Sightline functions');
  }

  /** Lets a function sign in as one database role, and tells it where. */
  admit(lambda: LambdaFunction, role: string): void {
    const { hostname, port } = this.cluster.clusterEndpoint;
    this.cluster.grantConnect(lambda, role);
    lambda.addEnvironment('DATABASE_HOST', hostname);
    lambda.addEnvironment('DATABASE_PORT', Token.asString(port));
    lambda.addEnvironment('DATABASE_NAME', DATABASE_NAME);
    lambda.addEnvironment('NODE_EXTRA_CA_CERTS', RUNTIME_CA_BUNDLE);
  }
}
