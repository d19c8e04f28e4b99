import { afterEach, expect, it, onTestFinished, vi } from 'vitest';
import { examine } from '../../cli/commands/doctor/examine.ts';
import { startIssuer } from '../support/issuer.ts';
import { runCli, scratchFolder, serve } from './harness.ts';
import { mockAws } from './mock-aws.ts';

afterEach(() => vi.unstubAllEnvs());

/** The findings, by check. */
async function doctor(env, options = {}) {
  const unset = { SIGHTLINE_STACK: '', SIGHTLINE_URL: '', SIGHTLINE_DATA_DIR: scratchFolder() };
  for (const [name, value] of Object.entries({ ...unset, ...env })) vi.stubEnv(name, value);
  return Object.fromEntries((await Array.fromAsync(examine(options))).map((finding) => [finding.check, finding]));
}

const statuses = (findings) => Object.values(findings).map(({ check, status }) => `${check} ${status}`);
const found = (status: string, text: string) =>
  expect.toSatisfy((finding) => finding.status === status && `${finding.detail} ${finding.remedy}`.includes(text));

async function mockApi({ issuerSuffix = '', hasRelease = true, fileStatus = 206, size = 9, health = 200 } = {}) {
  const issuer = await startIssuer();
  onTestFinished(() => issuer.stop());
  const windows = { filename: 'agent.msi', size_bytes: 9, download_url: '/v2/download' };
  const answers = {
    '/v2/health': { status: health, headers: { 'retry-after': '0' }, body: { status: 'ok' } },
    '/v2/sign-in': { status: 200, body: { oidc: { issuer: issuer.url + issuerSuffix } } },
    '/v2/agent-releases': {
      status: 200,
      body: { data: hasRelease ? [{ version: '1.0.0', artifacts: { windows } }] : [] },
    },
    '/v2/download': { status: 302, headers: { location: '/file?signature=secret' } },
    '/file': { status: fileStatus, headers: { 'content-range': `bytes 0-0/${size}` }, body: 0 },
  };
  return { ...(await serve(({ url }) => answers[url.split('?')[0]])), issuer };
}

it('passes a ready account, and does not pass the stack that is not there yet', async () => {
  const aws = await mockAws();
  const { code, stdout } = await runCli(['doctor'], aws.env);
  expect(stdout).toMatch(/^ok +Credentials +AWS accepts them in eu-west-1$/m);
  expect(stdout).toMatch(/^not checked +Stack +This region has no stack Sightline$/m);
  expect(stdout).toContain('4 passed, 0 with a warning, 0 failed, 1 not checked.');
  expect(code).toBe(0);
  const plan = aws.requests.find(({ headers }) => headers['x-amz-target']?.includes('FreeTier'));
  expect(plan.headers.authorization).toContain('/us-east-1/freetier/aws4_request');
});

it('names a remedy for all that stops a new account, and exits with 1', async () => {
  const aws = await mockAws({ plan: 'FREE', quota: 10, bootstrap: null });
  const { code, stdout } = await runCli(['doctor', '--size', 'production'], aws.env);
  expect(stdout).toMatch(/FAILED +Plan .*\n +Upgrade to the Paid plan/);
  expect(stdout).toMatch(/FAILED +Concurrency .*\n.*Service Quotas.*reserveConcurrency=false/);
  expect(stdout).toMatch(/FAILED +Bootstrap .*\n +Run `npx cdk bootstrap`/);
  expect(code).toBe(1);
});

it.each([
  ['AWS_REGION', 'Set AWS_REGION'],
  ['AWS_ACCESS_KEY_ID', 'No AWS credentials'],
])('asks AWS nothing without %s', async (name, text) => {
  const aws = await mockAws();
  const { code, stdout } = await runCli(['doctor'], { ...aws.env, [name]: undefined });
  expect(stdout).toContain(text);
  expect(stdout).toContain('0 passed, 0 with a warning, 1 failed, 4 not checked.');
  expect([code, aws.requests]).toEqual([1, []]);
});

it.each([
  [{ refusal: 'ExpiredToken' }, 'Credentials', 'failed', 'aws sso login'],
  [{ quota: 10 }, 'Concurrency', 'warning', 'to 100 or more'],
  [{ bootstrap: 5 }, 'Bootstrap', 'failed', 'version 5'],
  [{ plan: null }, 'Plan', 'unchecked', 'no plan on record'],
  [{ status: 'ROLLBACK_COMPLETE' }, 'Stack', 'failed', 'delete the stack'],
  [{ status: 'UPDATE_ROLLBACK_FAILED' }, 'Stack', 'failed', 'cdk rollback'],
  [{ status: 'UPDATE_ROLLBACK_COMPLETE' }, 'Stack', 'warning', 'undone'],
  [{ status: 'CREATE_IN_PROGRESS' }, 'Health', 'unchecked', 'ApiUrl'],
  [{ status: 'CREATE_COMPLETE', hasQueues: false }, 'Queue', 'unchecked', 'JobQueueUrl'],
  [{ status: 'CREATE_COMPLETE', deadLetters: 2 }, 'Queue', 'failed', 'holds 2'],
  [{ status: 'CREATE_COMPLETE', trigger: 'Disabled' }, 'Queue', 'failed', 'Disabled'],
])('given %j, finds %s %s', async (account, check, status, text) => {
  expect((await doctor((await mockAws(account)).env))[check]).toEqual(found(status, text));
});

it('passes nothing that it was not allowed to read', async () => {
  const findings = await doctor((await mockAws({ refusal: 'AccessDenied' })).env);
  expect(statuses(findings)).toEqual([
    'Credentials ok',
    ...['Plan', 'Concurrency', 'Bootstrap', 'Stack'].map((check) => `${check} unchecked`),
  ]);
  expect(findings.Concurrency.remedy).toContain('lambda:GetAccountSettings');
});

it("asks for just the quota that will do, beside others' reservations but not the stack's own", async () => {
  const check = async (account, options = {}) =>
    (await doctor((await mockAws(account)).env, { size: 'production', ...options })).Concurrency;
  const needed = Number(/to (\d+) or more/.exec((await check({ quota: 10 })).remedy)[1]);
  expect((await check({ quota: needed })).status).toBe('ok');
  expect((await check({ quota: needed - 1 })).status).toBe('failed');
  expect(await check({ quota: needed, unreserved: 100 })).toEqual(found('failed', `to ${2 * needed - 100} or more`));
  const deployed = { status: 'UPDATE_COMPLETE', apiUrl: (await mockApi()).url };
  expect((await check({ quota: needed, unreserved: 100, ...deployed })).status).toBe('ok');
  expect((await check({ quota: 100 }, { reserveConcurrency: 'false' })).status).toBe('ok');
});

it('passes a sound deployment', async () => {
  const aws = await mockAws({ status: 'CREATE_COMPLETE', apiUrl: (await mockApi()).url });
  expect(statuses(await doctor(aws.env))).toEqual(
    'Credentials Plan Concurrency Bootstrap Stack Health Sign-in Download Queue'
      .split(' ')
      .map((check) => `${check} ok`),
  );
});

it.each([
  [{ health: 503 }, 'Health', 'failed', 'HTTP 503'],
  [{ health: 503 }, 'Download', 'unchecked', 'Mend Health'],
  [{ issuerSuffix: '/' }, 'Sign-in', 'failed', 'calls itself'],
  [{ issuerSuffix: '/other' }, 'Sign-in', 'failed', 'HTTP 404'],
  [{ hasRelease: false }, 'Download', 'unchecked', 'No agent release'],
  [{ fileStatus: 403 }, 'Download', 'failed', 'HTTP 403'],
  [{ size: 4 }, 'Download', 'failed', 'has 4 bytes'],
  [{}, 'Queue', 'unchecked', 'SIGHTLINE_STACK'],
])('given only the address of an API with %j, finds %s %s', async (api, check, status, text) => {
  const aws = await mockAws();
  const findings = await doctor({ ...aws.env, SIGHTLINE_URL: (await mockApi(api)).url });
  expect(findings[check]).toEqual(found(status, text));
  expect(JSON.stringify(findings)).not.toContain('secret');
  expect(aws.requests).toEqual([]);
});

it('fails an issuer that has no keys', async () => {
  const api = await mockApi();
  api.issuer.keys = [];
  expect((await doctor({ SIGHTLINE_URL: api.url }))['Sign-in']).toEqual(found('failed', 'no signing key'));
});
