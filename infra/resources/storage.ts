import { Duration } from 'aws-cdk-lib';
import { AnyPrincipal, Effect, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import {
  BlockPublicAccess,
  Bucket,
  BucketEncryption,
  BucketPolicy,
  type BucketProps,
  type IBucket,
} from 'aws-cdk-lib/aws-s3';
import type { Construct } from 'constructs';
import { acknowledge, partitionInFindings, wildcardUnder } from './acknowledge.ts';
import { KEPT_ONCE_DEPLOYED } from './retention.ts';

export function privateBucket(
  scope: Construct,
  id: string,
  { lifecycleRules = [], ...props }: BucketProps = {},
): Bucket {
  const bucket = new Bucket(scope, id, {
    blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
    encryption: BucketEncryption.S3_MANAGED,
    enforceSSL: true,
    removalPolicy: KEPT_ONCE_DEPLOYED,
    lifecycleRules: [...lifecycleRules, { abortIncompleteMultipartUploadAfter: Duration.days(1) }],
    ...props,
  });
  acknowledge(bucket, { S1: "S3's access logs would record presigned URLs. The API logs each request for one." });
  return bucket;
}

/** A bucket that an earlier stack left behind. Its settings stayed with it, but its policy went with that stack. */
export function adoptedBucket(scope: Construct, id: string, name: string): IBucket {
  const bucket = Bucket.fromBucketName(scope, id, name);
  new BucketPolicy(bucket, 'Policy', { bucket }).document.addStatements(
    new PolicyStatement({
      effect: Effect.DENY,
      principals: [new AnyPrincipal()],
      actions: ['s3:*'],
      resources: [bucket.bucketArn, bucket.arnForObjects('*')],
      conditions: { Bool: { 'aws:SecureTransport': 'false' } },
    }),
  );
  return bucket;
}

export function ownBucket(bucket: IBucket): Bucket {
  if (bucket instanceof Bucket) return bucket;
  throw new Error(`The bucket ${bucket.bucketName} is adopted, so this stack cannot change it. Refer to it as "files"`);
}

/** Narrower than the bucket's own grants, which also allow listing it and reading its settings. */
export function allowObjects(lambda: LambdaFunction, bucket: IBucket, keys: string, actions: string[]): void {
  lambda.addToRolePolicy(new PolicyStatement({ actions, resources: [bucket.arnForObjects(keys)] }));
  const finding =
    bucket instanceof Bucket
      ? wildcardUnder(bucket, `/${keys}`)
      : `IAM5[Resource::arn:${partitionInFindings(bucket)}:s3:::${bucket.bucketName}/${keys}]`;
  acknowledge(lambda.role as Construct, { [finding]: 'Keys are made at run time.' });
}
