// The limits of a new AWS account.
import { GetAccountSettingsCommand, LambdaClient } from '@aws-sdk/client-lambda';
import aws4 from 'aws4';
import { FUNCTION_NAMES } from '../../../functions/index.ts';
import type { Settings } from '../../../infra/settings.ts';
import { concurrencyOf, SIZES } from '../../../infra/sizes.ts';
import { failed, type Outcome, ok, TIMEOUT_MS, unchecked, warning } from './finding.ts';

/** Lambda refuses a reservation that would leave the account's other functions fewer than this. */
const MIN_UNRESERVED = 100;
const FREE_TIER_URL = 'https://freetier.us-east-1.api.aws';

interface PlanAnswer {
  accountPlanType?: string;
  __type?: string;
  message?: string;
  Message?: string;
}

export async function checkPlan(): Promise<Outcome> {
  const { config } = new LambdaClient();
  const byHand = 'Look in the Billing console: the account must not be on the Free plan.';
  if (/^(cn|us-gov|us-iso\w*|eusc)-/.test(await config.region())) {
    return unchecked('Plans can be read only in the commercial regions', byHand);
  }
  const url = new URL(process.env.AWS_ENDPOINT_URL_FREETIER || process.env.AWS_ENDPOINT_URL || FREE_TIER_URL);
  const request = { method: 'POST', body: '{}' };
  const { headers } = aws4.sign(
    {
      ...request,
      host: url.host,
      path: url.pathname,
      service: 'freetier',
      region: 'us-east-1',
      headers: {
        'Content-Type': 'application/x-amz-json-1.0',
        'X-Amz-Target': 'AWSFreeTierService.GetAccountPlanState',
      },
    },
    await config.credentials(),
  );
  const response = await fetch(url, {
    ...request,
    headers: headers as Record<string, string>,
    redirect: 'error',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  const answer = (await response.json()) as PlanAnswer;
  if (answer.accountPlanType === 'PAID') return ok('The account is on the Paid plan');
  if (answer.accountPlanType === 'FREE') {
    return failed(
      "The account is on the Free plan, which refuses Sightline's Aurora cluster",
      'Upgrade to the Paid plan in the Billing console.',
    );
  }
  if (answer.__type?.includes('ResourceNotFoundException')) {
    return unchecked('AWS has no plan on record for the account, which may be older than the plans', byHand);
  }
  throw new Error(answer.message ?? answer.Message ?? `HTTP ${response.status}, with no known plan`);
}

export async function checkConcurrency(settings: Settings, isDeployed: boolean): Promise<Outcome> {
  const { size = 'small', reserveConcurrency = size === 'production' } = settings;
  const { AccountLimit } = await new LambdaClient().send(new GetAccountSettingsCommand(), {
    abortSignal: AbortSignal.timeout(TIMEOUT_MS),
  });
  const { ConcurrentExecutions: quota, UnreservedConcurrentExecutions: unreserved } = AccountLimit ?? {};
  if (quota === undefined || unreserved === undefined) throw new Error('its answer has no quota');
  const raiseTo = (least: number): string =>
    `In the Service Quotas console, raise Lambda's "Concurrent executions" to ${least} or more`;
  const has = `The quota is ${quota}, with ${unreserved} unreserved`;

  if (!reserveConcurrency) {
    if (unreserved >= MIN_UNRESERVED) return ok(`${has}, and ${size} reserves none`);
    return warning(
      `${has}. A deploy works, but a dashboard and a few agents can use that up, and are then refused`,
      `${raiseTo(quota - unreserved + MIN_UNRESERVED)}.`,
    );
  }
  const reserved = FUNCTION_NAMES.reduce((sum, name) => sum + concurrencyOf(name, SIZES[size]), 0);
  // What a deployed stack has reserved, it need not reserve again.
  const held = isDeployed ? Math.min(reserved, quota - unreserved) : 0;
  const lacking = reserved - held + MIN_UNRESERVED - unreserved;
  const detail = `${has}, and ${size} reserves ${reserved}${held ? ` (${held} taken to be the stack's already)` : ''}`;
  if (lacking <= 0) return ok(detail);
  return failed(
    `${detail}. Lambda keeps ${MIN_UNRESERVED} unreserved`,
    `${raiseTo(quota + lacking)}, or deploy with -c reserveConcurrency=false.`,
  );
}
