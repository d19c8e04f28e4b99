// What CloudFormation knows: whether the credentials work, the CDK's bootstrap, and Sightline's own stack.
import { CloudFormationClient, DescribeStacksCommand, type Stack } from '@aws-sdk/client-cloudformation';
import { failed, type Outcome, ok, reasonOf, TIMEOUT_MS, unchecked, warning } from './finding.ts';

/** What the templates of the CDK's default synthesizer demand. */
const MIN_BOOTSTRAP_VERSION = 6;
const REFUSALS = ['InvalidClientTokenId', 'ExpiredToken', 'SignatureDoesNotMatch', 'IncompleteSignature'];
const SIGN_IN =
  'Sign in with `aws sso login` or `aws configure`, and set AWS_PROFILE if it is not the default profile.';

export const outputOf = (stack: Stack, name: string): string | undefined =>
  stack.Outputs?.find((output) => output.OutputKey === name)?.OutputValue;

export async function findStack(StackName: string): Promise<Stack | undefined> {
  try {
    const { Stacks } = await new CloudFormationClient().send(new DescribeStacksCommand({ StackName }), {
      abortSignal: AbortSignal.timeout(TIMEOUT_MS),
    });
    return Stacks?.[0];
  } catch (error) {
    const { name, message } = error as Error;
    if (name === 'ValidationError' && message.includes('does not exist')) return undefined;
    throw error;
  }
}

export async function checkCredentials(stackName: string): Promise<Outcome> {
  const { config } = new CloudFormationClient();
  const region = await config.region().catch(() => undefined);
  if (!region) return failed('No valid AWS region is set', 'Set AWS_REGION to the region to deploy in.');
  try {
    await config.credentials();
  } catch (error) {
    return failed(`No AWS credentials: ${reasonOf(error)}`, SIGN_IN);
  }
  try {
    await findStack(stackName);
  } catch (error) {
    const { name } = error as Error;
    if (REFUSALS.includes(name)) {
      return failed(`AWS refuses them: ${reasonOf(error)}`, `${SIGN_IN} The account must have ${region} enabled.`);
    }
    // AWS gives these two answers only to a caller that it knows.
    if (name !== 'AccessDenied' && name !== 'ValidationError') {
      return failed(`Cannot reach AWS in ${region}: ${reasonOf(error)}`, "Check the network and the region's name.");
    }
  }
  return ok(`AWS accepts them in ${region}`);
}

export async function checkBootstrap(toolkitStackName: string): Promise<Outcome> {
  const remedy = 'Run `npx cdk bootstrap`.';
  const stack = await findStack(toolkitStackName);
  if (!stack) return failed(`This region has no stack ${toolkitStackName}`, remedy);
  const version = Number(outputOf(stack, 'BootstrapVersion') ?? 0);
  if (version >= MIN_BOOTSTRAP_VERSION) return ok(`Version ${version}`);
  return failed(
    `${toolkitStackName} (${stack.StackStatus}) is at version ${version}, and a deploy needs ${MIN_BOOTSTRAP_VERSION}`,
    remedy,
  );
}

export function checkStack({ StackName, StackStatus }: Stack): Outcome {
  const status = StackStatus ?? 'in no known state';
  const detail = `${StackName} is ${status}`;
  const mend = "Mend the first failure in the stack's events in the CloudFormation console";
  if (/^(CREATE|UPDATE|IMPORT)_COMPLETE$/.test(status)) return ok(detail);
  if (status === 'REVIEW_IN_PROGRESS') return warning(`${detail}: it has no resources yet`, 'Run `npx cdk deploy`.');
  if (status.endsWith('_IN_PROGRESS')) return unchecked(detail, 'Run this again when it has finished.');
  if (status.endsWith('_ROLLBACK_COMPLETE')) {
    return warning(`${detail}: its last update was undone`, `${mend}, and deploy again.`);
  }
  if (status === 'UPDATE_ROLLBACK_FAILED') return failed(detail, `${mend}, and run \`npx cdk rollback\`.`);
  if (/^(ROLLBACK|DELETE)_/.test(status)) return failed(detail, `${mend}, delete the stack, and deploy again.`);
  return failed(detail, `${mend}, and run \`npx cdk deploy --no-rollback\`.`);
}
