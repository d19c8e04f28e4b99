import { LogGroup, RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { Construct } from 'constructs';
import { KEPT_ONCE_DEPLOYED } from './retention.ts';

export function logGroupFor(scope: Construct, id: string): LogGroup {
  return new LogGroup(scope, id, { retention: RetentionDays.THREE_MONTHS, removalPolicy: KEPT_ONCE_DEPLOYED });
}
