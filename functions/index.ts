// The whole API, for the layers above. No function imports this.
import type { Endpoint } from '../shared/http/endpoint.ts';
import { endpoints as accounts } from './accounts/routes.ts';
import { endpoints as agentReleasePublishing } from './agent-release-publishing/routes.ts';
import { endpoints as agentReleases } from './agent-releases/routes.ts';
import { endpoints as analytics } from './analytics/routes.ts';
import { endpoints as apps } from './apps/routes.ts';
import { endpoints as catalog } from './catalog/routes.ts';
import { endpoints as connections } from './connections/routes.ts';
import { endpoints as devices } from './devices/routes.ts';
import { endpoints as directory } from './directory/routes.ts';
import { endpoints as ingest } from './ingest/routes.ts';
import { endpoints as jobs } from './jobs/routes.ts';
import { endpoints as meta } from './meta/routes.ts';

/** Each HTTP function, by its folder's name, and the endpoints that it serves. */
export const API_FUNCTIONS = {
  accounts,
  'agent-releases': agentReleases,
  analytics,
  apps,
  catalog,
  connections,
  devices,
  directory,
  jobs,
  ingest,
  meta,
  'agent-release-publishing': agentReleasePublishing,
} satisfies Record<string, Endpoint[]>;

export type ApiFunctionName = keyof typeof API_FUNCTIONS;

/** Serves the gateway's $default route, so that an unknown path gets the error envelope too. */
export const FALLBACK_FUNCTION = 'meta' satisfies ApiFunctionName;

export const FUNCTION_NAMES = [
  ...(Object.keys(API_FUNCTIONS) as ApiFunctionName[]),
  'job-worker',
  'alert-worker',
  'maintenance',
  'outbound',
] as const;

export type FunctionName = (typeof FUNCTION_NAMES)[number];

export const ROUTES = Object.entries(API_FUNCTIONS).flatMap(([name, endpoints]) =>
  endpoints.map((endpoint) => ({ functionName: name as ApiFunctionName, endpoint })),
);

/** Within the gateway's 30 seconds, so that a slow request is answered by the function and not by the gateway. */
export const API_TIMEOUT_SECONDS = 28;
