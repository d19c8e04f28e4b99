import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { App } from 'aws-cdk-lib';
import { sightlineStack } from '../../infra/stack.ts';
import { PROJECT_ROOT } from '../../shared/paths.ts';

/** The fixed end of an ARN that the template joins together. */
export const endOf = (arn) => arn['Fn::Join'][1].at(-1);

/** Synthesises the deployed stack. It throws on any finding of cdk-nag or of CDK's template validation. */
export function synthesise(settings, amend = (_stack) => {}) {
  const { context } = JSON.parse(readFileSync(join(PROJECT_ROOT, 'cdk.json'), 'utf8'));
  const outdir = mkdtempSync(join(tmpdir(), 'sightline-synth-'));
  // Unstaged, an asset's metadata names the folder that it is made from.
  const assets = { 'aws:cdk:enable-asset-metadata': true, 'aws:cdk:disable-asset-staging': true };
  let resources: Record<string, { Properties: object }>;
  let outputs: Record<string, { Value: unknown }>;
  try {
    const app = new App({ outdir, context: { ...context, ...assets, ...settings } });
    const stack = sightlineStack(app);
    amend(stack);
    ({ Resources: resources, Outputs: outputs } = app.synth().getStackByName(stack.stackName).template);
  } finally {
    rmSync(outdir, { recursive: true, force: true });
  }

  const all = (type) =>
    Object.entries(resources)
      .map(([id, resource]) => ({ id, ...resource.Properties, ...resource }))
      .filter(({ Type }) => Type === type);
  const lambda = (name) => all('AWS::Lambda::Function').find(({ Description }) => Description === `Sightline ${name}`);
  const statementsOfRole = (arn) =>
    all('AWS::IAM::Policy')
      .filter(({ Roles }) => Roles.some(({ Ref }) => Ref === arn['Fn::GetAtt'][0]))
      .flatMap(({ PolicyDocument }) => PolicyDocument.Statement);
  const actionsOf = (name) => statementsOfRole(lambda(name).Role).flatMap(({ Action }) => Action);
  const resourcesAllowed = (name, action) =>
    statementsOfRole(lambda(name).Role)
      .filter(({ Action }) => [Action].flat().includes(action))
      .flatMap(({ Resource }) => Resource);
  return { resources, outputs, all, lambda, statementsOfRole, actionsOf, resourcesAllowed };
}
