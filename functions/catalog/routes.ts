import {
  createCatalogApp,
  deleteCatalogApp,
  getCatalogApp,
  getCatalogSummary,
  listCatalogApps,
  updateCatalogApp,
} from './apps.ts';
import { createCategory, createVendor, listCategories, listVendors } from './categories-and-vendors.ts';
import { resolveUnmatchedSignal } from './resolve-signal.ts';
import { signalEndpoints } from './signal-endpoints.ts';

export const endpoints = [
  listCatalogApps,
  createCatalogApp,
  getCatalogSummary,
  getCatalogApp,
  updateCatalogApp,
  deleteCatalogApp,
  ...signalEndpoints,
  listCategories,
  createCategory,
  listVendors,
  createVendor,
  resolveUnmatchedSignal,
];
