import { enrollDevice } from './enroll.ts';
import { reportHeartbeats } from './heartbeats.ts';
import { listUsageSources } from './source-endpoints.ts';
import { listUnmatchedSignals } from './unmatched-signals.ts';
import { importUsage, reportUsage } from './usage.ts';

export const endpoints = [
  enrollDevice,
  reportHeartbeats,
  reportUsage,
  importUsage,
  listUsageSources,
  listUnmatchedSignals,
];
