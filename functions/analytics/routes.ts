import { getAppActivity, getDeviceActivity, getUserActivity } from './activity.ts';
import { aiViews } from './ai-views.ts';
import { listUtilizationByCategory } from './by-category.ts';
import { listUtilizationByDepartment } from './by-department.ts';
import { listUtilizationByUser } from './by-user.ts';
import { listClientOverviews } from './clients.ts';
import { exportUtilization } from './export.ts';
import { exportIdleUsers, listIdleUsers } from './idle-users.ts';
import { exportLicenses, listLicenses } from './licenses.ts';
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
  listLicenses,
  exportLicenses,
  listIdleUsers,
  exportIdleUsers,
  listClientOverviews,
  ...aiViews,
];
