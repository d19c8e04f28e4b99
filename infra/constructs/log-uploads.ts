import { Duration } from 'aws-cdk-lib';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import { type Bucket, HttpMethods } from 'aws-cdk-lib/aws-s3';
import { Construct } from 'constructs';
import { CORS } from '../../shared/http/cors.ts';
import { UPLOAD_RETENTION_DAYS } from '../../shared/log-imports/uploads.ts';
import { allowObjects, privateBucket } from '../resources/storage.ts';

export interface LogUploadsProps {
  /** Signs the links, and can read no upload. */
  signer: LambdaFunction;
  worker: LambdaFunction;
}

/** Where logs wait for their import. They hold browsing, so the bucket keeps no versions. */
export class LogUploads extends Construct {
  readonly bucket: Bucket;
  /** Where a browser sends a file. */
  readonly origin: string;

  constructor(scope: Construct, id: string, { signer, worker }: LogUploadsProps) {
    super(scope, id);
    this.bucket = privateBucket(this, 'Files', {
      lifecycleRules: [{ expiration: Duration.days(UPLOAD_RETENTION_DAYS) }],
      // Only a signed link admits a PUT. Naming the dashboard would be a cycle, since its policy names this bucket.
      cors: [
        {
          allowedOrigins: ['*'],
          allowedMethods: [HttpMethods.PUT],
          allowedHeaders: ['content-type'],
          maxAge: CORS.maxAgeSeconds,
        },
      ],
    });
    this.origin = `https://${this.bucket.bucketRegionalDomainName}`;

    allowObjects(signer, this.bucket, '*', ['s3:PutObject']);
    allowObjects(worker, this.bucket, '*', ['s3:GetObject', 's3:DeleteObject']);
    for (const lambda of [signer, worker]) {
      // The signer checks that uploads have arrived. To the worker, S3 would otherwise answer 403 for one that is gone.
      lambda.addToRolePolicy(new PolicyStatement({ actions: ['s3:ListBucket'], resources: [this.bucket.bucketArn] }));
      lambda.addEnvironment('UPLOADS_BUCKET', this.bucket.bucketName);
    }
  }
}
