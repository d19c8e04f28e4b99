import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { Construct } from 'constructs';
import { AgentReleases } from './constructs/agent-releases.ts';
import { Alarms } from './constructs/alarms.ts';
import { AlertDelivery } from './constructs/alert-delivery.ts';
import { Api } from './constructs/api.ts';
import { Auth } from './constructs/auth.ts';
import { Connections } from './constructs/connections.ts';
import { Dashboard } from './constructs/dashboard.ts';
import { Database } from './constructs/database.ts';
import { Jobs } from './constructs/jobs.ts';
import { KeepActive } from './constructs/keep-active.ts';
import { LogUploads } from './constructs/log-uploads.ts';
import { Maintenance } from './constructs/maintenance.ts';
import { Network } from './constructs/network.ts';
import { acknowledge } from './resources/acknowledge.ts';
import { checkSettings, type Settings } from './settings.ts';
import { SIZES } from './sizes.ts';

/** The whole product, for any stack. */
export class Sightline extends Construct {
  readonly network: Network;
  readonly database: Database;
  readonly alarms: Alarms;
  readonly operatorToken: Secret;
  readonly maintenance: Maintenance;
  readonly api: Api;
  readonly auth: Auth;
  readonly dashboard: Dashboard;
  readonly jobs: Jobs;
  readonly connections: Connections;
  readonly alertDelivery: AlertDelivery;
  readonly logUploads: LogUploads;
  readonly releases: AgentReleases;

  constructor(scope: Construct, id: string, given: Settings = {}) {
    super(scope, id);
    const settings = checkSettings(given);
    const size = SIZES[settings.size ?? 'small'];
    const { reserveConcurrency = settings.size === 'production', domain, corsOrigins, oidc, adopt = {} } = settings;

    acknowledge(this, { L1: 'The runtime is pinned to the Node.js that the tests and the local stack run on.' });
    this.network = new Network(this, 'Network', { size, egress: settings.egress });
    this.database = new Database(this, 'Database', {
      network: this.network,
      size,
      snapshot: settings.restoreFromSnapshot,
      engineVersion: settings.engineVersion,
      proxyName: settings.proxyName,
    });
    this.alarms = new Alarms(this, 'Alarms', { email: settings.alarmEmail });
    this.alarms.watchDatabase(this.database.cluster);
    const platform = { network: this.network, database: this.database, alarms: this.alarms, size, reserveConcurrency };

    this.operatorToken = new Secret(this, 'OperatorToken', {
      description: 'The bearer token of the Sightline operator',
      generateSecretString: { passwordLength: 48, excludePunctuation: true },
    });
    acknowledge(this.operatorToken, { SMG4: 'People and release pipelines hold it, so they choose when it changes.' });
    this.maintenance = new Maintenance(this, 'Maintenance', { platform, operatorToken: this.operatorToken });
    const { migrated } = this.maintenance;

    const api = new Api(this, 'Api', { platform, migrated, domain, corsOrigins });
    this.api = api;
    this.jobs = new Jobs(this, 'Jobs', { platform, api, migrated, keptBucket: adopt.exportsBucket });
    this.connections = new Connections(this, 'Connections', {
      platform,
      api,
      worker: this.jobs.worker,
      keptKeyArn: adopt.sealingKeyArn,
    });
    this.logUploads = new LogUploads(this, 'LogUploads', { signer: api.functions.jobs, worker: this.jobs.worker });
    this.releases = new AgentReleases(this, 'Releases', { api, keptBucket: adopt.installersBucket });

    this.auth = new Auth(this, 'Auth', { oidc, mfa: settings.mfa, keptPoolId: adopt.userPoolId });
    this.auth.allowInvitations(api.functions.accounts);
    this.dashboard = new Dashboard(this, 'Dashboard', {
      api,
      calledOrigins: [...this.auth.origins, this.logUploads.origin],
      domain: settings.dashboardDomain,
    });
    this.auth.trust(Object.values(api.functions), this.dashboard.url);
    this.alertDelivery = new AlertDelivery(this, 'AlertDelivery', {
      ...{ platform, api, migrated, jobWorker: this.jobs.worker, connections: this.connections },
      dashboardUrl: this.dashboard.url,
      sender: settings.alertSender,
    });
    new KeepActive(this, 'KeepActive', { http: Object.values(api.functions), workers: [this.alertDelivery.worker] });
    this.dashboard.uploadAfter(this.node.children.filter((child) => child !== this.dashboard));
  }
}
