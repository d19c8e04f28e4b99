import { setting } from '../../shared/environment.ts';

async function readSecret(arnSetting: string): Promise<string> {
  const arn = setting(arnSetting);
  const { GetSecretValueCommand, SecretsManagerClient } = await import('@aws-sdk/client-secrets-manager');
  const { SecretString } = await new SecretsManagerClient().send(new GetSecretValueCommand({ SecretId: arn }));
  if (!SecretString) throw new Error(`The secret ${arn} holds no text`);
  return SecretString;
}

export async function operatorToken(): Promise<string> {
  return process.env.OPERATOR_TOKEN || readSecret('OPERATOR_TOKEN_SECRET_ARN');
}

export async function ownerPassword(): Promise<string> {
  return (JSON.parse(await readSecret('OWNER_SECRET_ARN')) as { password: string }).password;
}
