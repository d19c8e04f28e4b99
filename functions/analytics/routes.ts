import { getUtilizationSummary } from './summary.ts';
import { listUtilization } from './utilization.ts';

export const endpoints = [listUtilization, getUtilizationSummary];
