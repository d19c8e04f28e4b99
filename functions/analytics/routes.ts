import { getAppActivity, getDeviceActivity, getUserActivity } from './activity.ts';
import { aiViews } from './ai-views.ts';
import { listUtilizationByCategory } from './by-category.ts';
import { listUtilizationByDepartment } from './by-department.ts';
import { listUtilizationByUser } from './by-user.ts';
import { exportUtilization } from './export.ts';
import { getAppUtilization, listAppUtilizationByUser } from './one-app.ts';
import { getUtilizationRankings } from './rankings.ts';
import { getUtilizationSummary } from './summary.ts';
import { getUtilizationTimeseries } from './timeseries.ts';
import { listUtilization } from './utilization.ts';

export const endpoints = [
  listUtilization,
  getUtilizationSummary,
  getUtilizationRankings,
  getUtilizationTimeseries,
  listUtilizationByCategory,
  listUtilizationByUser,
  listUtilizationByDepartment,
  exportUtilization,
  getAppUtilization,
  listAppUtilizationByUser,
  getAppActivity,
  getUserActivity,
  getDeviceActivity,
  ...aiViews,
];
