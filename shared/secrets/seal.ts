// Secrets that must be read again, under AES-256-GCM. A sealed one is a format byte, the nonce, the tag and the text.
import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { sealingKey } from './key.ts';

/** A secret opens only for the partner and the purpose that it was sealed for, so a copy in another row is useless. */
export interface Binding {
  partnerId: string;
  purpose: string;
}

const FORMAT = 1;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

const boundTo = ({ partnerId, purpose }: Binding): Buffer => Buffer.from(JSON.stringify([FORMAT, partnerId, purpose]));

export async function seal(secret: string, binding: Binding): Promise<Buffer> {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv('aes-256-gcm', await sealingKey(), nonce).setAAD(boundTo(binding));
  const text = Buffer.concat([cipher.update(secret), cipher.final()]);
  return Buffer.concat([Buffer.of(FORMAT), nonce, cipher.getAuthTag(), text]);
}

/** Undefined if the key has changed, or the secret is damaged or not bound so. Throws if the key is out of reach. */
export async function unseal(sealed: Buffer, binding: Binding): Promise<string | undefined> {
  const key = await sealingKey();
  const [tagAt, textAt] = [1 + NONCE_BYTES, 1 + NONCE_BYTES + TAG_BYTES];
  if (sealed[0] !== FORMAT) return undefined;
  try {
    const decipher = createDecipheriv('aes-256-gcm', key, sealed.subarray(1, tagAt), { authTagLength: TAG_BYTES });
    decipher.setAAD(boundTo(binding)).setAuthTag(sealed.subarray(tagAt, textAt));
    return Buffer.concat([decipher.update(sealed.subarray(textAt)), decipher.final()]).toString();
  } catch {
    return undefined;
  }
}
