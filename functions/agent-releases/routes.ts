import { installerDownloads } from './downloads.ts';
import { packageDownloads } from './packages.ts';
import { getAgentRelease, getLatestAgentRelease, listAgentReleases } from './releases.ts';
import { chromeUpdates, firefoxUpdates } from './updates.ts';
import { v1Shims } from './v1-shims.ts';

export const endpoints = [
  listAgentReleases,
  getLatestAgentRelease,
  getAgentRelease,
  ...installerDownloads,
  ...packageDownloads,
  chromeUpdates,
  firefoxUpdates,
  ...v1Shims,
];
