import { RemovalPolicy } from 'aws-cdk-lib';

/** CloudFormation's RetainExceptOnCreate: it outlives the stack, but not the failure of the deploy that made it. */
export const KEPT_ONCE_DEPLOYED = RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE;
