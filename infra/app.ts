import { App, CfnOutput, Stack } from 'aws-cdk-lib';
import { readSettings } from './settings.ts';
import { Sightline } from './sightline.ts';

const app = new App();
// Naming no account or region keeps synthesis free of lookups.
const stack = new Stack(app, 'Sightline', { description: 'The Sightline API and its database' });
// CDK leaves the id Default out of resource names.
const { api, migrations, operatorToken } = new Sightline(stack, 'Default', readSettings(app.node));

new CfnOutput(stack, 'ApiUrl', { value: api.httpApi.apiEndpoint });
new CfnOutput(stack, 'OperatorTokenSecret', { value: operatorToken.secretArn });
new CfnOutput(stack, 'MaintenanceFunction', { value: migrations.maintenance.functionName });
