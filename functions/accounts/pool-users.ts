import { unavailable } from '../../shared/errors.ts';

/**
 * With the built-in Cognito pool, gives an invited person a sign-in; Cognito emails the temporary password.
 * It grants nothing until an invitation is accepted, so whether it existed is neither an error nor told.
 */
export async function ensurePoolUser(email: string): Promise<void> {
  const UserPoolId = process.env.USER_POOL_ID;
  if (!UserPoolId) return;
  const { AdminCreateUserCommand, CognitoIdentityProviderClient } = await import(
    '@aws-sdk/client-cognito-identity-provider'
  );
  const cognito = new CognitoIdentityProviderClient({
    requestHandler: { connectionTimeout: 2_000, socketTimeout: 5_000 },
  });
  const user = { UserPoolId, Username: email, DesiredDeliveryMediums: ['EMAIL' as const] };
  // Only the mailbox's owner can learn the password, which is as good as a verification.
  const UserAttributes = [
    { Name: 'email', Value: email },
    { Name: 'email_verified', Value: 'true' },
  ];
  try {
    await cognito.send(new AdminCreateUserCommand({ ...user, UserAttributes })).catch((error: Error) => {
      if (error.name !== 'UsernameExistsException') throw error;
      // Their first temporary password may have expired.
      return cognito.send(new AdminCreateUserCommand({ ...user, MessageAction: 'RESEND' }));
    });
  } catch (error) {
    const hasOwnPassword = (error as Error).name === 'UnsupportedUserStateException';
    if (!hasOwnPassword) throw unavailable('The sign-in service', error);
  }
}
