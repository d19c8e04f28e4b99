import aws4 from 'aws4';

const LIFETIME_SECONDS = 900;

/**
 * The password of an IAM database sign-in, signed with the credentials that Lambda puts in the environment.
 * The SDK's signer gives the same token, but would add 600 KiB to every cold start.
 */
export function iamToken(host: string, port: number, user: string): string {
  const query = new URLSearchParams({ Action: 'connect', DBUser: user, 'X-Amz-Expires': `${LIFETIME_SECONDS}` });
  const address = `${host}:${port}`;
  const request = {
    service: 'rds-db',
    region: process.env.AWS_REGION,
    host: address,
    path: `/?${query}`,
    signQuery: true,
  };
  return address + aws4.sign(request).path;
}
