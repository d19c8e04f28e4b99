import { alertEndpoints } from './alerts.ts';
import { listAppUsers } from './app-users.ts';
import { createApp, getApp, listApps, updateApp } from './apps.ts';
import { approveApps, favoriteApps, unapproveApps, unfavoriteApps } from './bulk.ts';
import { listAppGrants, listGrants } from './grants.ts';
import { addAppNote, listAppHistory } from './history.ts';
import { policyEndpoints } from './policies.ts';

export const endpoints = [
  listApps,
  createApp,
  getApp,
  updateApp,
  listAppUsers,
  listAppGrants,
  listGrants,
  approveApps,
  unapproveApps,
  favoriteApps,
  unfavoriteApps,
  listAppHistory,
  addAppNote,
  ...policyEndpoints,
  ...alertEndpoints,
];
