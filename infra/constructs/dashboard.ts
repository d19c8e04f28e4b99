import { Duration, Fn, Names, Stack } from 'aws-cdk-lib';
import { Certificate } from 'aws-cdk-lib/aws-certificatemanager';
import {
  AllowedMethods,
  CachePolicy,
  CfnOriginAccessControl,
  Function as CloudFrontFunction,
  Distribution,
  FunctionCode,
  FunctionEventType,
  FunctionRuntime,
  HeadersReferrerPolicy,
  OriginRequestPolicy,
  ResponseHeadersPolicy,
  ViewerProtocolPolicy,
} from 'aws-cdk-lib/aws-cloudfront';
import { HttpOrigin, S3BucketOrigin } from 'aws-cdk-lib/aws-cloudfront-origins';
import { CfnRecordSet } from 'aws-cdk-lib/aws-route53';
import { CloudFrontTarget } from 'aws-cdk-lib/aws-route53-targets';
import type { Bucket } from 'aws-cdk-lib/aws-s3';
import { BucketDeployment, CacheControl, Source } from 'aws-cdk-lib/aws-s3-deployment';
import { Construct, type IDependable } from 'constructs';
import { contentSecurityPolicy } from '../../shared/http/page-headers.ts';
import { DASHBOARD_DIRECTORY } from '../../shared/paths.ts';
import { acknowledge, wildcardUnder } from '../resources/acknowledge.ts';
import { logGroupFor } from '../resources/logs.ts';
import { privateBucket } from '../resources/storage.ts';
import type { DashboardDomainSettings } from '../settings.ts';
import type { Api } from './api.ts';

export interface DashboardProps {
  api: Api;
  calledOrigins: string[];
  domain?: DashboardDomainSettings;
}

/** Every path but a file's is a page of the app. Error pages could do this too, but would replace the API's 404s. */
const TO_INDEX = `function handler(event) {
  if (!event.request.uri.includes('.')) event.request.uri = '/index.html';
  return event.request;
}`;

/** The dashboard's files behind CloudFront, which also passes /v2 to the API, so that the page needs no CORS or settings. */
export class Dashboard extends Construct {
  readonly distribution: Distribution;
  readonly url: string;
  /** What a domain of its own must point at. */
  readonly domainTarget?: string;
  private readonly files: BucketDeployment;

  constructor(scope: Construct, id: string, { api, calledOrigins, domain }: DashboardProps) {
    super(scope, id);
    const bucket = privateBucket(this, 'Files');
    const toIndex = new CloudFrontFunction(this, 'ToIndex', {
      code: FunctionCode.fromInline(TO_INDEX),
      runtime: FunctionRuntime.JS_2_0,
    });
    const headers = new ResponseHeadersPolicy(this, 'Headers', {
      // The name is global to the account, and CDK's own would clash with a stack in another region.
      responseHeadersPolicyName: `${Stack.of(this).stackName}-${Stack.of(this).region}-${this.node.addr.slice(-8)}`,
      securityHeadersBehavior: {
        contentSecurityPolicy: { contentSecurityPolicy: contentSecurityPolicy(calledOrigins), override: true },
        contentTypeOptions: { override: true },
        referrerPolicy: { referrerPolicy: HeadersReferrerPolicy.NO_REFERRER, override: true },
        strictTransportSecurity: { accessControlMaxAge: Duration.days(365), override: true },
      },
    });

    this.distribution = new Distribution(this, 'Distribution', {
      comment: 'The Sightline dashboard',
      domainNames: domain && [domain.name],
      certificate: domain && Certificate.fromCertificateArn(this, 'Certificate', domain.certificateArn),
      defaultBehavior: {
        origin: S3BucketOrigin.withOriginAccessControl(bucket),
        viewerProtocolPolicy: ViewerProtocolPolicy.REDIRECT_TO_HTTPS,
        responseHeadersPolicy: headers,
        functionAssociations: [{ function: toIndex, eventType: FunctionEventType.VIEWER_REQUEST }],
      },
      additionalBehaviors: {
        '/v2/*': {
          origin: new HttpOrigin(Fn.parseDomainName(api.httpApi.apiEndpoint)),
          viewerProtocolPolicy: ViewerProtocolPolicy.HTTPS_ONLY,
          allowedMethods: AllowedMethods.ALLOW_ALL,
          cachePolicy: CachePolicy.CACHING_DISABLED,
          originRequestPolicy: OriginRequestPolicy.ALL_VIEWER_EXCEPT_HOST_HEADER,
        },
      },
      // Otherwise CloudFront keeps a failure for ten seconds, and shows it to the next caller of that path.
      errorResponses: [404, 500, 502, 503, 504].map((httpStatus) => ({ httpStatus, ttl: Duration.seconds(0) })),
    });
    this.nameAccessControlByRegion();
    // A browser gives its origin in lower case, and the issuer compares redirects exactly.
    this.url = `https://${domain?.name.toLowerCase() ?? this.distribution.distributionDomainName}`;
    this.domainTarget = domain && this.distribution.distributionDomainName;
    if (domain?.hostedZoneId) this.addRecords(domain.name, domain.hostedZoneId);
    acknowledge(this.distribution, {
      CFR1: 'Partners work from anywhere.',
      CFR2: 'It serves public files, and an API that checks and throttles its own callers.',
      CFR3: "Its logs would hold queries, which can name a person. The API's own log has every call.",
      CFR4: "CloudFront's default certificate cannot be given a TLS policy.",
    });
    this.files = this.upload(bucket);
  }

  /** A new page must not meet an older API, and a failed first deploy can remove the bucket only while it is empty. */
  uploadAfter(others: IDependable[]): void {
    this.files.node.findChild('CustomResource').node.addDependency(...others, this.distribution);
  }

  /** Its name is global to the account too. One of our own making would have another logical id. */
  private nameAccessControlByRegion(): void {
    const name = `${Stack.of(this).region}-${Names.uniqueResourceName(this, { maxLength: 40 })}`;
    for (const child of this.distribution.node.findAll())
      if (child instanceof CfnOriginAccessControl) child.addPropertyOverride('OriginAccessControlConfig.Name', name);
  }

  private addRecords(name: string, hostedZoneId: string): void {
    const aliasTarget = {
      dnsName: this.distribution.distributionDomainName,
      hostedZoneId: CloudFrontTarget.getHostedZoneId(this),
    };
    for (const type of ['A', 'AAAA'])
      new CfnRecordSet(this, `Record${type}`, { hostedZoneId, name, type, aliasTarget });
  }

  private upload(bucket: Bucket): BucketDeployment {
    const files = new BucketDeployment(this, 'Upload', {
      sources: [Source.asset(DASHBOARD_DIRECTORY)],
      destinationBucket: bucket,
      // A page that is open still finds the assets of its own release, and a new one is checked for on each load.
      prune: false,
      cacheControl: [CacheControl.noCache()],
      logGroup: logGroupFor(this, 'UploadLogs'),
    });
    const findings = [
      'L1',
      'IAM4[Policy::arn:<AWS::Partition>:iam::aws:policy/service-role/AWSLambdaBasicExecutionRole]',
      ...['GetBucket', 'GetObject', 'List', 'Abort', 'DeleteObject'].map((action) => `IAM5[Action::s3:${action}*]`),
      'IAM5[Resource::arn:<AWS::Partition>:s3:::cdk-hnb659fds-assets-<AWS::AccountId>-<AWS::Region>/*]',
      wildcardUnder(bucket, '/*'),
    ];
    const reason =
      "CDK's own uploader, whose runtime and rights CDK sets. It runs only in a deploy, and writes only this bucket.";
    acknowledge(
      files.handlerRole.node.scope as Construct,
      Object.fromEntries(findings.map((finding) => [finding, reason])),
    );
    return files;
  }
}
