import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { Bucket, IBucket } from 'aws-cdk-lib/aws-s3';
import { Construct } from 'constructs';
import { adoptedBucket, allowObjects, ownBucket, privateBucket } from '../resources/storage.ts';
import type { Api } from './api.ts';

/** Anyone may call these routes, so each has a low ceiling of its own. */
const PUBLIC_THROTTLE = { rateLimit: 20, burstLimit: 50 };

/** Where agent installers are kept. A presigned link has the rights of the function that signed it. */
export class AgentReleases extends Construct {
  readonly files: IBucket;

  constructor(scope: Construct, id: string, { api, keptBucket }: { api: Api; keptBucket?: string }) {
    super(scope, id);
    // Old versions are kept: a published release names the one that it was checked as.
    this.files = keptBucket
      ? adoptedBucket(this, 'Installers', keptBucket)
      : privateBucket(this, 'Installers', { versioned: true });
    const { 'agent-releases': reader, 'agent-release-publishing': publisher } = api.functions;
    allowObjects(reader, this.files, 'releases/*', ['s3:GetObject', 's3:GetObjectVersion']);
    allowObjects(publisher, this.files, 'releases/*', ['s3:GetObject', 's3:PutObject']);
    // Without it, S3 answers 403 rather than 404 for a file that has not arrived.
    publisher.addToRolePolicy(new PolicyStatement({ actions: ['s3:ListBucket'], resources: [this.files.bucketArn] }));
    for (const lambda of [reader, publisher]) lambda.addEnvironment('RELEASES_BUCKET', this.files.bucketName);
    api.throttle('agent-releases', PUBLIC_THROTTLE);
  }

  /** The bucket, for an app that changes its settings. It throws for an adopted one. */
  get bucket(): Bucket {
    return ownBucket(this.files);
  }
}
