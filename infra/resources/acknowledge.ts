import { type CfnResource, Stack, Token, Validations } from 'aws-cdk-lib';
import type { IConstruct } from 'constructs';

/** Says why these findings of cdk-nag's AWS Solutions pack are accepted for a construct and all below it. */
export function acknowledge(scope: IConstruct, reasons: Record<string, string>): void {
  for (const [rule, reason] of Object.entries(reasons))
    Validations.of(scope).acknowledge({ id: `AwsSolutions-${rule}`, reason });
}

export function partitionInFindings(scope: IConstruct): string {
  const { partition } = Stack.of(scope);
  return Token.isUnresolved(partition) ? '<AWS::Partition>' : partition;
}

/** The finding for a policy that names a resource's ARN followed by a wildcard. */
export function wildcardUnder(resource: IConstruct, suffix: string): string {
  const stack = Stack.of(resource);
  return `IAM5[Resource::<${stack.resolve(stack.getLogicalId(resource.node.defaultChild as CfnResource))}.Arn>${suffix}]`;
}
