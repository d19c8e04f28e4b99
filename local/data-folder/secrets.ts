import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { newToken } from '../../shared/auth/tokens.ts';
import { readJsonFile, writeJsonFile } from './json-file.ts';

export interface Secrets {
  operator_token: string;
  owner_password: string;
  s3_secret_key: string;
  /** The secrets of connections are stored under it. */
  sealing_key: string;
}

/** Made on first start and kept, so that tokens outlive a restart. */
export function loadSecrets(directory: string): Secrets {
  const file = join(directory, 'secrets.json');
  const secrets = {
    operator_token: newToken('operator'),
    owner_password: randomBytes(24).toString('hex'),
    s3_secret_key: randomBytes(24).toString('hex'),
    sealing_key: randomBytes(32).toString('hex'),
    ...readJsonFile<Partial<Secrets>>(file),
  };
  writeJsonFile(file, secrets);
  return secrets;
}
