import { enrollDevice } from './enroll.ts';
import { reportHeartbeats } from './heartbeats.ts';
import { deleteUsageSource, listUsageSources } from './source-endpoints.ts';
import { ignoreEndpoints, listUnmatchedSignals } from './unmatched-signals.ts';
import { importUsage, reportUsage } from './usage.ts';

export const endpoints = [
  enrollDevice,
  reportHeartbeats,
  reportUsage,
  importUsage,
  listUsageSources,
  deleteUsageSource,
  listUnmatchedSignals,
  ...ignoreEndpoints,
];
