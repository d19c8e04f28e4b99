import { Command, Option } from 'commander';
import type { Options } from './examine.ts';
import { type Finding, formatFinding, summarise } from './finding.ts';

const ENVIRONMENT = `
Environment:
  SIGHTLINE_STACK  a stack, deployed or not, to check along with its AWS account, using your AWS credentials
  SIGHTLINE_URL    without a stack or an option, an API to check (default: the local stack's, from local.json)
With no API to check, it checks your AWS account and the stack Sightline.`;

async function doctor(options: Options): Promise<void> {
  // No other command should wait for the AWS SDK to load.
  const { examine } = await import('./examine.ts');
  const findings: Finding[] = [];
  for await (const finding of examine(options)) {
    console.log(formatFinding(finding));
    findings.push(finding);
  }
  console.log(`\n${summarise(findings)}`);
  if (findings.some(({ status }) => status === 'failed')) process.exitCode = 1;
}

export function doctorCommand(): Command {
  const setting = (flags: string, choices: string[]): Option =>
    new Option(flags, 'the setting that you will deploy with, if it is not in cdk.json').choices(choices);
  return new Command('doctor')
    .description('Check an AWS account before a deploy, and Sightline after one; exit with 1 on a failure')
    .addOption(setting('--size <size>', ['small', 'production']))
    .addOption(setting('--reserve-concurrency <boolean>', ['true', 'false']))
    .addHelpText('after', ENVIRONMENT)
    .action(doctor);
}
