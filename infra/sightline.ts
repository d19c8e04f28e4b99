import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { Construct } from 'constructs';
import { Api } from './api.ts';
import { Database } from './database.ts';
import { Jobs } from './jobs.ts';
import { Migrations } from './migrations.ts';
import { Network } from './network.ts';
import { Releases } from './releases.ts';
import type { Settings } from './settings.ts';

/** The whole product, for any stack. The function bundles must have been built. */
export class Sightline extends Construct {
  readonly network: Network;
  readonly database: Database;
  readonly operatorToken: Secret;
  readonly migrations: Migrations;
  readonly api: Api;
  readonly jobs: Jobs;
  readonly releases: Releases;

  constructor(scope: Construct, id: string, { oidc }: Settings = {}) {
    super(scope, id);
    const network = new Network(this, 'Network');
    const database = new Database(this, 'Database', { network });
    const operatorToken = new Secret(this, 'OperatorToken', {
      description: 'The bearer token of the Sightline operator',
      generateSecretString: { passwordLength: 48, excludePunctuation: true },
    });
    this.network = network;
    this.database = database;
    this.operatorToken = operatorToken;
    this.migrations = new Migrations(this, 'Migrations', { network, database, operatorToken });
    this.api = new Api(this, 'Api', { network, database, migrated: this.migrations.applied, oidc });
    this.releases = new Releases(this, 'Releases', { api: this.api });
    this.jobs = new Jobs(this, 'Jobs', { network, database, api: this.api, migrated: this.migrations.applied });
  }
}
