import { createDepartment, deleteDepartment, getDepartment, listDepartments, updateDepartment } from './departments.ts';
import { deleteUser, eraseUser } from './erase.ts';
import { importUsers } from './import/endpoint.ts';
import { addMembers, removeMembers } from './members.ts';
import { mergeUser } from './merge.ts';
import { addSeats, keepSeat, removeSeats } from './seats/holders.ts';
import { importSeats } from './seats/import.ts';
import { deleteUsageSource, listUsageSources } from './usage-sources.ts';
import { listUserApps, listUserDevices, listUserSeats } from './user-relations.ts';
import { getUser, getUserSummary, listUsers, updateUser } from './users.ts';

export const endpoints = [
  listUsers,
  getUserSummary,
  getUser,
  updateUser,
  listUserDevices,
  listUserApps,
  listUserSeats,
  importUsers,
  mergeUser,
  eraseUser,
  deleteUser,
  listUsageSources,
  deleteUsageSource,
  addSeats,
  removeSeats,
  keepSeat,
  importSeats,
  listDepartments,
  createDepartment,
  getDepartment,
  updateDepartment,
  deleteDepartment,
  addMembers,
  removeMembers,
];
