import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { FUNCTION_NAMES } from '../../functions/index.ts';
import { demoApi } from '../../local/demo/demo-api.ts';
import { PROJECT_ROOT } from '../../shared/paths.ts';
import { eventFor, SIGNS_OF_SUCCESS, setUpTenant } from '../../tools/replay/events.ts';
import { caller, dispatch } from '../support/api.ts';
import { useAws } from '../support/aws.ts';
import { invokeBundle } from '../support/bundle-process.ts';
import { OPERATOR_TOKEN } from '../support/constants.ts';
import { useDatabase } from '../support/database.ts';
import { synthesise } from './template.ts';

const database = useDatabase();
useAws();
const { all, lambda } = synthesise({});
let placeholders = {};

beforeAll(async () => {
  placeholders = await setUpTenant(demoApi(dispatch, OPERATOR_TOKEN));
});

it('has one event for each function', () => {
  expect(readdirSync(join(PROJECT_ROOT, 'events')).sort()).toEqual(FUNCTION_NAMES.map((name) => `${name}.json`).sort());
});

it.each(FUNCTION_NAMES)('the deployed %s bundle answers its event with no other file in reach', async (name) => {
  const { Metadata, Handler } = lambda(name);
  const event = JSON.parse(eventFor(name, placeholders));
  const owner = name === 'maintenance' ? { OWNER_DATABASE_URL: database.ownerUrl, OPERATOR_TOKEN } : {};
  const { answers } = await invokeBundle(Metadata['aws:asset:path'], [event], owner);

  expect(Handler).toBe('index.handler');
  expect(JSON.stringify(answers[0])).toMatch(SIGNS_OF_SUCCESS[name]);
  if (name !== 'job-worker') return;
  const { admin_token, client_id, export_id } = placeholders;
  const job = await caller(admin_token).get(`/clients/${client_id}/analytics/exports/${export_id}`);
  expect(job.status).toBe('done');
});

it.each(FUNCTION_NAMES.filter((name) => !['outbound', 'maintenance', 'job-worker'].includes(name)))(
  'the %s function is kept active by a call that it answers without the database',
  async (name) => {
    const { id, Metadata } = lambda(name);
    const calls = ({ Arn }) => Arn['Fn::GetAtt'][0] === id;
    const rule = all('AWS::Events::Rule').find(({ Targets }) => Targets.some(calls));
    expect(rule.ScheduleExpression).toBe('rate(3 days)');
    expect(rule.Targets.length).toBeLessThanOrEqual(5);
    const { Arn, Input, RoleArn } = rule.Targets.find(calls);
    const role = all('AWS::IAM::Role').find((each) => each.id === RoleArn['Fn::GetAtt'][0]);
    expect(role.Policies[0].PolicyDocument.Statement[0].Resource).toContainEqual(Arn);

    const noDatabase = { APP_DATABASE_URL: 'postgres://127.0.0.1:1/none' };
    const { answers } = await invokeBundle(Metadata['aws:asset:path'], [JSON.parse(Input)], noDatabase);
    expect(answers[0]).toMatchObject(name === 'alert-worker' ? { batchItemFailures: [] } : { statusCode: 204 });
  },
);

it('test:sam says what it lacks', () => {
  const { status, stderr } = spawnSync(process.execPath, ['tools/replay/sam.ts'], {
    cwd: PROJECT_ROOT,
    env: { PATH: '/nowhere' },
  });
  expect(status).toBe(2);
  expect(`${stderr}`).toMatch(/needs the AWS SAM CLI .* and Docker/);
});
