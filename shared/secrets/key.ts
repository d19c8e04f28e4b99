// The key that seals stored secrets. It is never in the database, so a dump or a snapshot reveals none of them.
import { hkdfSync } from 'node:crypto';
import { setting } from '../environment.ts';
import { unavailable } from '../errors.ts';

/** A key that the operator puts back takes effect within this time. */
const KEEP_MS = 5 * 60_000;

let kept: { text: string; until: number } | undefined;

async function storedKey(): Promise<string> {
  if (kept && kept.until > Date.now()) return kept.text;
  const SecretId = setting('SEALING_KEY_SECRET_ARN');
  const { GetSecretValueCommand, SecretsManagerClient } = await import('@aws-sdk/client-secrets-manager');
  const client = new SecretsManagerClient({ requestHandler: { connectionTimeout: 2_000, socketTimeout: 4_000 } });
  const { SecretString: text } = await client
    .send(new GetSecretValueCommand({ SecretId }))
    .catch((error: unknown) => Promise.reject(unavailable('The key that protects secrets', error)));
  if (!text) throw new Error('The sealing key holds no text');
  kept = { text, until: Date.now() + KEEP_MS };
  return text;
}

export async function sealingKey(): Promise<Buffer> {
  const text = process.env.SEALING_KEY || (await storedKey());
  return Buffer.from(hkdfSync('sha256', text, '', 'sightline stored secrets', 32));
}
