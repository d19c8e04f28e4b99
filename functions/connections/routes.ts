import { channelEndpoints } from './channels/endpoints.ts';
import {
  createConnection,
  deleteConnection,
  getConnection,
  listConnections,
  syncConnection,
  updateConnection,
} from './connections.ts';

export const endpoints = [
  listConnections,
  createConnection,
  getConnection,
  updateConnection,
  deleteConnection,
  syncConnection,
  ...channelEndpoints,
];
