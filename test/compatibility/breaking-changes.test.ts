import { expect, it } from 'vitest';
import { document } from '../support/openapi-check.ts';
import { breakingChanges } from './breaking-changes.ts';

function changesAfter(edit) {
  const changed = structuredClone(document);
  const { get: list, post: create } = changed.paths['/v2/clients/{client_id}/departments'];
  const parameter = (name) => list.parameters.find((each) => each.name === name);
  const body = create.requestBody.content['application/json'].schema;
  edit({ paths: changed.paths, list, create, parameter, body, row: changed.components.schemas.Department });
  return breakingChanges(document, changed);
}

it.each([
  ['/v2/health is gone', ({ paths }) => delete paths['/v2/health']],
  ['now needs a token', ({ paths, list }) => (paths['/v2/health'].get.security = list.security)],
  ['parameters.q is gone', ({ parameter }) => (parameter('q').name = 'search')],
  ['parameters.q is now required', ({ parameter }) => (parameter('q').required = true)],
  ['sort_by changed its values', ({ parameter }) => parameter('sort_by').schema.enum.pop()],
  ['sort_by changed its default', ({ parameter }) => (parameter('sort_by').schema.default = 'created_at')],
  ['body.name has a tighter limit', ({ body }) => (body.properties.name.maxLength = 10)],
  ['body.description is now required', ({ body }) => body.required.push('description')],
  ['no longer answers 201', ({ create }) => delete create.responses[201]],
  ['answer.data[].member_count is gone', ({ row }) => delete row.properties.member_count],
  ['answer.data[].name changed its type', ({ row }) => (row.properties.name = { type: ['string', 'null'] })],
])('finds that %s', (finding, edit) => {
  expect(changesAfter(edit)).toContainEqual(expect.stringContaining(finding));
});

it('allows additions and looser limits', () => {
  const changes = changesAfter(({ paths, list, parameter, body, row }) => {
    paths['/v2/new'] = { get: list };
    list.parameters.push({ in: 'query', name: 'colour', schema: { type: 'string' } });
    parameter('sort_by').schema.enum.push('colour');
    body.properties.name.maxLength = 1_000;
    row.properties.colour = { type: 'string' };
    row.required.push('colour');
  });
  expect(changes).toEqual([]);
});
