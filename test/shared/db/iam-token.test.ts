import { Signer } from '@aws-sdk/rds-signer';
import { expect, it, onTestFinished, vi } from 'vitest';
import { iamToken } from '../../../shared/db/iam-token.ts';

it("gives the token that the SDK's signer gives", async () => {
  vi.useFakeTimers({ toFake: ['Date'], now: new Date('2026-03-10T09:30:00Z') });
  onTestFinished(() => void vi.useRealTimers());
  vi.stubEnv('AWS_SESSION_TOKEN', 'a/session+token==');
  const target = { hostname: 'db.example.test', port: 5432, username: 'sightline_app' };
  const parts = (token: string) => token.split(/[?&]/).sort();

  const expected = await new Signer(target).getAuthToken();
  expect(parts(iamToken(target.hostname, target.port, target.username))).toEqual(parts(expected));
});
