import sql from 'sql-template-tag';
import { allow } from '../../shared/auth/caller.ts';
import { SYNC_EVERY_HOURS, startSync } from '../../shared/connections/start-sync.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { byName, byTime, pageFields, pageOf, selectPage } from '../../shared/http/paging.ts';
import { accepted, created, noContent, ok } from '../../shared/http/responses.ts';
import { Job } from '../../shared/jobs/job.ts';
import { ConnectionChanges, NewConnection } from './bodies.ts';
import { Connection, findConnection, selectConnections } from './resource.ts';
import { addConnection, changeConnection, MAX_CONNECTIONS, removeConnection } from './service.ts';

const sorts = { kind: byName('kind'), created_at: byTime('created_at') };

export const listConnections = endpoint({
  name: 'listConnections',
  method: 'GET',
  path: '/v2/clients/{client_id}/connections',
  allow: allow.readers,
  summary: 'List connections',
  description: "The client's links to Microsoft 365, Google Workspace and Okta. No answer ever holds a secret.",
  query: pageFields(sorts),
  response: ok(pageOf(Connection)),
  handle: (request) =>
    selectPage<Connection>(request, sorts, sql`${selectConnections} AND client_id = ${request.client.id}`),
});

export const createConnection = endpoint({
  name: 'createConnection',
  method: 'POST',
  path: '/v2/clients/{client_id}/connections',
  allow: allow.admins,
  summary: 'Add a connection',
  description:
    `It syncs at the next scheduled round, and then about every ${SYNC_EVERY_HOURS} hours. The credentials are not ` +
    `tried until then, or until you start a sync. The same tenant twice, or over ${MAX_CONNECTIONS} connections, is a 409.`,
  body: NewConnection,
  response: created(Connection),
  handle: async ({ db, client, body }) => findConnection(db, await addConnection(db, client.id, body)),
});

export const getConnection = endpoint({
  name: 'getConnection',
  method: 'GET',
  path: '/v2/clients/{client_id}/connections/{connection_id}',
  allow: allow.readers,
  summary: 'Get a connection',
  description: 'Each part of a sync has a state of its own, whose message names the remedy.',
  response: ok(Connection),
  handle: ({ db, params }) => findConnection(db, params.connection_id),
});

export const updateConnection = endpoint({
  name: 'updateConnection',
  method: 'PATCH',
  path: '/v2/clients/{client_id}/connections/{connection_id}',
  allow: allow.admins,
  summary: 'Change or pause a connection',
  description:
    "Takes the fields of the connection's own kind. A new `domain` needs the `secret` again. Pointing it at another " +
    'tenant starts a new usage source. A sync that is under way starts again with the new credentials.',
  body: ConnectionChanges,
  response: ok(Connection),
  async handle({ db, client, params, body, audit }) {
    const others = await changeConnection(db, client.id, params.connection_id, body);
    if (others.length > 0) await audit({ ids: others });
    return findConnection(db, params.connection_id);
  },
});

export const deleteConnection = endpoint({
  name: 'deleteConnection',
  method: 'DELETE',
  path: '/v2/clients/{client_id}/connections/{connection_id}',
  allow: allow.admins,
  summary: 'Delete a connection',
  description:
    'Wipes its secret, ends any sync, and forgets the grants that it found. Its usage stays until you delete its ' +
    'usage source.',
  response: noContent,
  handle: ({ db, client, params }) => removeConnection(db, client.id, params.connection_id),
});

export const syncConnection = endpoint({
  name: 'syncConnection',
  method: 'POST',
  path: '/v2/clients/{client_id}/connections/{connection_id}/sync',
  allow: allow.admins,
  summary: 'Sync a connection now',
  description:
    'Gives the job, or the one that is already under way. It is `done`, with `parts` and a `tally` as its result, ' +
    'if any part worked. It has `failed` if none did, or if the provider refused the credentials.',
  response: accepted(Job),
  handle: ({ db, client, params }) => startSync(db, client.id, params.connection_id),
});
