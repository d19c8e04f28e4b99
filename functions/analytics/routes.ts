import { exportAppsAcrossClients, listAppsAcrossClients } from './across/apps.ts';
import { exportClientsOfApp, listClientsOfApp } from './across/clients-of-app.ts';
import { getAppActivity, getDeviceActivity, getUserActivity } from './activity.ts';
import { listClientOverviews } from './clients.ts';
import { exportIdleUsers, listIdleUsers } from './licenses/idle-users.ts';
import { exportLicenses, listLicenses } from './licenses/licenses.ts';
import { exportSeats, listSeats } from './licenses/seats.ts';
import { aiViews } from './utilization/ai-views.ts';
import { listUtilizationByCategory } from './utilization/by-category.ts';
import { listUtilizationByDepartment } from './utilization/by-department.ts';
import { listUtilizationByUser } from './utilization/by-user.ts';
import { exportUtilization } from './utilization/export.ts';
import { listUtilization } from './utilization/list.ts';
import { getAppUtilization, listAppUtilizationByUser } from './utilization/one-app.ts';
import { getUtilizationRankings } from './utilization/rankings.ts';
import { getUtilizationSummary } from './utilization/summary.ts';
import { getUtilizationTimeseries } from './utilization/timeseries.ts';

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
  listSeats,
  exportSeats,
  listIdleUsers,
  exportIdleUsers,
  listClientOverviews,
  listAppsAcrossClients,
  exportAppsAcrossClients,
  listClientsOfApp,
  exportClientsOfApp,
  ...aiViews,
];
