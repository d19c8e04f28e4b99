// The parts of CloudFormation, Lambda, SQS and the Free Tier API that `sightline doctor` reads, on loopback.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { scratchFolder } from './harness.ts';

const xmlError = (code: string, message: string) =>
  `<ErrorResponse><Error><Type>Sender</Type><Code>${code}</Code><Message>${message}</Message></Error></ErrorResponse>`;

function xmlStack(name: string, status: string, outputs: object) {
  const members = Object.entries(outputs)
    .filter(([, value]) => value)
    .map(([key, value]) => `<member><OutputKey>${key}</OutputKey><OutputValue>${value}</OutputValue></member>`);
  return `<DescribeStacksResponse><DescribeStacksResult><Stacks><member><StackName>${name}</StackName>
    <StackStatus>${status}</StackStatus><Outputs>${members.join('')}</Outputs>
    </member></Stacks></DescribeStacksResult></DescribeStacksResponse>`;
}

/** By default, an account that is ready for its first deploy. A `status` gives it the stack. */
export async function mockAws(account = {}) {
  const { plan = 'PAID', quota = 1000, unreserved = quota, bootstrap = 30, refusal } = account;
  const { status, apiUrl, hasQueues = true, deadLetters = 0, trigger = 'Enabled' } = account;

  function describeStack(name: string) {
    if (refusal) return [403, xmlError(refusal, 'Refused')];
    if (name === 'CDKToolkit' && bootstrap)
      return [200, xmlStack(name, 'CREATE_COMPLETE', { BootstrapVersion: bootstrap })];
    const queues = hasQueues && { JobQueueUrl: `${url}/1/jobs`, DeadLetterQueueUrl: `${url}/1/dead` };
    if (name === 'Sightline' && status) return [200, xmlStack(name, status, { ApiUrl: apiUrl, ...queues })];
    return [400, xmlError('ValidationError', `Stack with id ${name} does not exist`)];
  }

  function answer({ url, headers }, body: string) {
    if (body.includes('Action=DescribeStacks')) return describeStack(new URLSearchParams(body).get('StackName'));
    if (refusal) return [403, { __type: 'AccessDeniedException', message: 'Refused' }];
    if (headers['x-amz-target'] === 'AWSFreeTierService.GetAccountPlanState') {
      return plan ? [200, { accountPlanType: plan }] : [400, { __type: 'ResourceNotFoundException' }];
    }
    if (headers['x-amz-target'] === 'AmazonSQS.GetQueueAttributes') {
      const name = JSON.parse(body).QueueUrl.split('/').at(-1);
      const ApproximateNumberOfMessages = String(name === 'dead' ? deadLetters : 3);
      return [200, { Attributes: { QueueArn: `arn:aws:sqs:eu-west-1:1:${name}`, ApproximateNumberOfMessages } }];
    }
    if (url.includes('/account-settings')) {
      return [200, { AccountLimit: { ConcurrentExecutions: quota, UnreservedConcurrentExecutions: unreserved } }];
    }
    if (/event-source-mappings.*jobs$/.test(url)) return [200, { EventSourceMappings: [{ State: trigger }] }];
    return [404, {}];
  }

  const requests = [];
  const server = createServer(async (request, response) => {
    requests.push(request);
    const [code, body] = answer(request, await text(request));
    response.writeHead(code).end(typeof body === 'string' ? body : JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  const nothing = join(scratchFolder(), 'none');
  const env = {
    AWS_ENDPOINT_URL: url,
    AWS_REGION: 'eu-west-1',
    AWS_ACCESS_KEY_ID: 'test',
    AWS_SECRET_ACCESS_KEY: 'test',
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_CONFIG_FILE: nothing,
    AWS_SHARED_CREDENTIALS_FILE: nothing,
  };
  return { env, requests };
}
