// Which checks are made, and in what order.

import { checkSettings } from '../../../infra/settings.ts';
import { readJsonFile } from '../../../local/data-folder/json-file.ts';
import { readLocalSettings } from '../../../local/data-folder/local-json.ts';
import { findConnection } from '../../remote/connection.ts';
import { deployedStack } from '../../remote/deployment.ts';
import { checkConcurrency, checkPlan } from './account.ts';
import { couldNotAsk, type Finding, type Outcome, unchecked } from './finding.ts';
import { checkQueue } from './queue.ts';
import { checkDownload, checkHealth, checkSignIn } from './service.ts';
import { checkBootstrap, checkCredentials, checkStack, findStack, outputOf } from './stacks.ts';

export interface Options {
  size?: string;
  reserveConcurrency?: string;
}

interface CdkJson {
  toolkitStackName?: string;
  context?: Record<string, unknown>;
}

const SERVICE_CHECKS = ['Health', 'Sign-in', 'Download'];
const cannotReadStacks = couldNotAsk('cloudformation:DescribeStacks');

const all = (checks: string[], outcome: Outcome): Finding[] => checks.map((check) => ({ check, ...outcome }));

async function* examineService(url: string): AsyncGenerator<Finding> {
  const health = await checkHealth(url);
  yield { check: 'Health', ...health };
  if (health.status !== 'ok')
    return yield* all(['Sign-in', 'Download'], unchecked('Needs the API', 'Mend Health first.'));
  yield { check: 'Sign-in', ...(await checkSignIn(url)) };
  yield { check: 'Download', ...(await checkDownload(url)) };
}

async function* examineAws(stackName: string, options: Options): AsyncGenerator<Finding> {
  const { toolkitStackName = 'CDKToolkit', context } = readJsonFile<CdkJson>('cdk.json') ?? {};
  const settings = checkSettings({
    size: options.size ?? context?.size,
    reserveConcurrency: options.reserveConcurrency ?? context?.reserveConcurrency,
  });

  const credentials = await checkCredentials(stackName);
  yield { check: 'Credentials', ...credentials };
  if (credentials.status !== 'ok') {
    return yield* all(['Plan', 'Concurrency', 'Bootstrap', 'Stack'], unchecked('Needs AWS', 'Mend Credentials first.'));
  }
  const { stack, unread } = await findStack(stackName).then(
    (stack) => ({ stack, unread: undefined }),
    (error) => ({ stack: undefined, unread: cannotReadStacks(error) }),
  );
  const url = stack && outputOf(stack, 'ApiUrl');
  yield { check: 'Plan', ...(await checkPlan().catch(couldNotAsk('freetier:GetAccountPlanState'))) };
  const concurrency = await checkConcurrency(settings, Boolean(url)).catch(couldNotAsk('lambda:GetAccountSettings'));
  yield { check: 'Concurrency', ...concurrency };
  yield { check: 'Bootstrap', ...(await checkBootstrap(toolkitStackName).catch(cannotReadStacks)) };

  if (!stack) {
    const absent = unchecked(`This region has no stack ${stackName}`, 'Run this again after `npx cdk deploy`.');
    return yield { check: 'Stack', ...(unread ?? absent) };
  }
  yield { check: 'Stack', ...checkStack(stack) };
  if (url) yield* examineService(url);
  else yield* all(SERVICE_CHECKS, unchecked('The stack has no output ApiUrl', 'Run this again after a whole deploy.'));
  const queue = await checkQueue(stack).catch(couldNotAsk('sqs:GetQueueAttributes and lambda:ListEventSourceMappings'));
  yield { check: 'Queue', ...queue };
}

export async function* examine(options: Options): AsyncGenerator<Finding> {
  const isAboutAws = deployedStack() || options.size || options.reserveConcurrency;
  if (isAboutAws || !(process.env.SIGHTLINE_URL?.trim() || readLocalSettings())) {
    return yield* examineAws(deployedStack() ?? 'Sightline', options);
  }
  yield* examineService(findConnection('none').url);
  const remedy = 'For a deployment on AWS, set SIGHTLINE_STACK=Sightline.';
  yield* all(['Queue', 'AWS account'], unchecked('Cannot be seen through the API', remedy));
}
