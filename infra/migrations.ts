import { CustomResource, Duration } from 'aws-cdk-lib';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import type { ISecret } from 'aws-cdk-lib/aws-secretsmanager';
import { Provider } from 'aws-cdk-lib/custom-resources';
import { Construct } from 'constructs';
import type { TaskName } from '../functions/maintenance/tasks.ts';
import { OWNER_ROLE } from '../shared/db/connection.ts';
import { BundledFunction } from './bundled-function.ts';
import type { Database } from './database.ts';
import type { Network } from './network.ts';

export interface MigrationsProps {
  network: Network;
  database: Database;
  operatorToken: ISecret;
}

/** Within the provider's 15 minutes, so that it lives to report a timeout to CloudFormation. */
const TIMEOUT = Duration.minutes(14);

/** Migrates the database during a deploy. A failure fails the deploy. */
export class Migrations extends Construct {
  readonly maintenance: LambdaFunction;
  /** Whatever depends on this is created or updated only once the database is ready for it. */
  readonly applied: CustomResource;

  constructor(scope: Construct, id: string, { network, database, operatorToken }: MigrationsProps) {
    super(scope, id);
    const { lambda, logGroup } = new BundledFunction(this, 'maintenance', {
      network,
      timeout: TIMEOUT,
      environment: {
        OWNER_SECRET_ARN: database.ownerSecret.secretArn,
        OPERATOR_TOKEN_SECRET_ARN: operatorToken.secretArn,
      },
    });
    database.admit(lambda, OWNER_ROLE);
    database.ownerSecret.grantRead(lambda);
    operatorToken.grantRead(lambda);
    this.maintenance = lambda;

    this.applied = new CustomResource(this, 'Applied', {
      resourceType: 'Custom::Migrations',
      serviceToken: new Provider(this, 'Provider', { onEventHandler: lambda, logGroup }).serviceToken,
      // CloudFormation calls again only when a property changes. The version does whenever the bundle does.
      properties: { task: 'migrate' satisfies TaskName, version: lambda.currentVersion.version },
    });
    // The cluster has an address before it has an instance to answer there, or a rule that lets functions in.
    this.applied.node.addDependency(database);
  }
}
