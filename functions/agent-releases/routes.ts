import { downloadEndpoints } from './downloads.ts';
import { getAgentRelease, getLatestAgentRelease, listAgentReleases } from './releases.ts';
import { v1Shims } from './v1-shims.ts';

export const endpoints = [
  listAgentReleases,
  getLatestAgentRelease,
  getAgentRelease,
  ...downloadEndpoints(),
  ...v1Shims,
];
