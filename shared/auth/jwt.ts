import { createRemoteJWKSet, type errors, type JWTPayload, type JWTVerifyGetKey, jwtVerify } from 'jose';
import { ApiError, unavailable } from '../errors.ts';

const ALGORITHMS = ['RS256', 'RS384', 'RS512', 'PS256', 'PS384', 'PS512', 'ES256', 'ES384', 'ES512', 'EdDSA'];
const FETCH_TIMEOUT_MS = 5_000;
// How soon an unknown key id may fetch the keys again: quick enough for a rotation, too slow to flood the issuer.
const REFETCH_AFTER_MS = 1_000;
// Postgres refuses NUL, and would store all lone surrogates as one character, which makes two subjects one.
const SUBJECT = /^[^\0\p{Surrogate}]{1,255}$/u;
const UNKNOWN_KEY = ['ERR_JWKS_NO_MATCHING_KEY', 'ERR_JWKS_MULTIPLE_MATCHING_KEYS'];

const keySets = new Map<string, JWTVerifyGetKey>();

async function discoverKeysUrl(issuer: string): Promise<string> {
  const url = `${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`;
  const response = await fetch(url, { signal: AbortSignal.timeout(FETCH_TIMEOUT_MS) });
  return ((await response.json()) as { jwks_uri: string }).jwks_uri;
}

function keysOf(issuer: string): JWTVerifyGetKey {
  return async (header, token) => {
    try {
      let keys = keySets.get(issuer);
      if (!keys) {
        const url = new URL(process.env.OIDC_JWKS_URL || (await discoverKeysUrl(issuer)));
        keys = createRemoteJWKSet(url, { timeoutDuration: FETCH_TIMEOUT_MS, cooldownDuration: REFETCH_AFTER_MS });
        keySets.set(issuer, keys);
      }
      return await keys(header, token);
    } catch (error) {
      // An unknown key is the token's fault. Anything else is the issuer's, and must not sign people out.
      if (UNKNOWN_KEY.includes((error as errors.JOSEError).code)) throw error;
      throw unavailable('The sign-in service', error);
    }
  };
}

function refuse(reason: string): ApiError {
  return new ApiError('unauthenticated', `The bearer token ${reason}`);
}

// Cognito's access tokens name their audience in client_id.
function audiencesOf({ aud, client_id, token_use }: JWTPayload): unknown[] {
  return aud === undefined && token_use === 'access' ? [client_id] : [aud].flat();
}

export async function verifyJwt(token: string): Promise<{ issuer: string; subject: string }> {
  const { OIDC_ISSUER: issuer, OIDC_AUDIENCE: audience } = process.env;
  if (!issuer || !audience) throw refuse('is a JWT, but this deployment has no OIDC issuer');
  const options = { issuer, algorithms: ALGORITHMS, requiredClaims: ['exp', 'sub'], clockTolerance: 5 };
  const { payload } = await jwtVerify(token, keysOf(issuer), options).catch((error: unknown) => {
    if (error instanceof ApiError) throw error;
    const { code, claim } = error as errors.JWTClaimValidationFailed;
    if (code === 'ERR_JWT_EXPIRED') throw refuse('has expired');
    if (code === 'ERR_JWT_CLAIM_VALIDATION_FAILED') throw refuse(`has a wrong or missing ${claim} claim`);
    throw refuse("is not signed by this deployment's issuer");
  });
  if (!audiencesOf(payload).includes(audience)) throw refuse('is for another audience');
  const subject = payload.sub;
  if (typeof subject !== 'string' || !SUBJECT.test(subject)) throw refuse('has a wrong or missing sub claim');
  return { issuer, subject };
}
