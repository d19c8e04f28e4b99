import { createExport, downloadExport, getExport, getExportLink } from './exports.ts';
import { getJob, listJobs } from './jobs.ts';
import { createLogImport, getLogImport } from './log-imports/imports.ts';
import { createLogUploads } from './log-imports/uploads.ts';

export const endpoints = [
  createExport,
  getExport,
  getExportLink,
  downloadExport,
  createLogUploads,
  createLogImport,
  getLogImport,
  listJobs,
  getJob,
];
