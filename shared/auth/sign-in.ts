import * as z from 'zod';

/** Where `sightline login` waits for the browser. An issuer must list it, so the port is fixed. */
export const CLI_REDIRECT_URL = 'http://localhost:53817/callback';

export const SignIn = z
  .object({
    oidc: z
      .object({ issuer: z.string(), audience: z.string(), client_id: z.string() })
      .nullable()
      .describe('Send the ID token when `audience` is `client_id`, else the access token. Null where only keys work.'),
  })
  .meta({ id: 'SignIn' });
export type SignIn = z.infer<typeof SignIn>;
