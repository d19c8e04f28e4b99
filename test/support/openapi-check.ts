import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { bundleDirectory } from '../../shared/paths.ts';

export const document = JSON.parse(readFileSync(join(bundleDirectory('meta'), 'openapi.json'), 'utf8'));

// The published document allows new fields. Here one that it does not describe is a leak.
const closed = JSON.parse(JSON.stringify(document), (_, value) =>
  value?.type === 'object' && value.properties ? { additionalProperties: false, ...value } : value,
);
const ajv = addFormats(new Ajv2020({ strict: false })).addSchema(closed, 'api');

const pointer = (...steps) => steps.map((step) => encodeURIComponent(`${step}`.replaceAll('/', '~1'))).join('/');

/** Throws unless the OpenAPI document describes this response. */
export function checkAgainstOpenApi(routeKey: string, { status, headers, body }) {
  const fail = (why) => {
    throw new Error(`${routeKey} answered ${status}, ${why}: ${JSON.stringify(body)?.slice(0, 500)}`);
  };
  if (!headers['x-request-id']) fail('without x-request-id');
  if (routeKey === '$default' && status === 204) return;

  const [method, path] = routeKey.toLowerCase().split(' ');
  const described = path
    ? document.paths[path]?.[method]?.responses[status]
    : { $ref: '#/components/responses/Error404' };
  if (!described) fail('which OpenAPI does not list');
  const { content } = described.$ref ? document.components.responses[described.$ref.split('/').at(-1)] : described;
  if (!content) return body === undefined || fail('with a body that OpenAPI does not list');

  const type = headers['content-type']?.split(';')[0];
  if (!content[type]) fail(`as ${type}, which OpenAPI does not list`);
  const location = described.$ref ?? `#/${pointer('paths', path, method, 'responses', status)}`;
  const validate = ajv.getSchema(`api${location}/${pointer('content', type, 'schema')}`);
  if (!validate(body)) fail(`against OpenAPI (${JSON.stringify(validate.errors[0])})`);
}
