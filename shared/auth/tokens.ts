import { hash, randomBytes } from 'node:crypto';

// A prefix tells people, and secret scanners, what they are looking at.
const PREFIXES = { apiKey: 'slk', device: 'sld', enrollment: 'sle', invitation: 'sli', operator: 'slo' } as const;

export function newToken(kind: keyof typeof PREFIXES): string {
  return `${PREFIXES[kind]}_${randomBytes(32).toString('base64url')}`;
}

/** A fast hash is enough: 256 random bits cannot be guessed. */
export function hashToken(token: string): Buffer {
  return hash('sha256', token, 'buffer');
}
