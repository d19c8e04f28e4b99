import * as z from 'zod';
import {
  createDocument,
  type ZodOpenApiContentObject,
  type ZodOpenApiOperationObject,
  type ZodOpenApiPathsObject,
} from 'zod-openapi';
import { type ApiFunctionName, ROUTES } from '../../../functions/index.ts';
import manifest from '../../../package.json' with { type: 'json' };
import { ERROR_STATUS, type ErrorCode } from '../../../shared/errors.ts';
import type { Endpoint, Fields } from '../../../shared/http/endpoint.ts';
import { MAX_INCLUDES } from '../../../shared/http/includes.ts';
import { csvUpload, FILE_TYPES } from '../../../shared/http/middleware/file-body.ts';
import { pathSchema, singularAliases } from '../../../shared/http/parameters.ts';
import { addExamples, type Described } from './examples.ts';

const INTRODUCTION =
  `${manifest.description}. To try an operation, press Authorize and give an API key.\n\n` +
  'Lists are `{data, total_count, next_cursor}`, and errors `{error: {code, message, details}}`. Dates are days in ' +
  "the client's time zone, and a range counts both ends. An unknown parameter or field is a 400.";

const TAGS: Record<ApiFunctionName, { name: string; description: string }> = {
  analytics: { name: 'Analytics', description: 'Exact figures on who used which app, and for how long.' },
  jobs: { name: 'Jobs', description: 'Work that goes on in the background, such as CSV files of any size.' },
  connections: {
    name: 'Connections',
    description:
      'Links to Microsoft 365, Google Workspace and Okta with their syncs, and the channels that alerts go to.',
  },
  ingest: { name: 'Usage', description: 'How usage gets in: the agent protocol and imports.' },
  apps: {
    name: 'Apps',
    description:
      "A client's apps, with their approval, licences and history, and the policies and alerts across clients.",
  },
  directory: { name: 'People', description: "A client's users and departments, and undoing what brought them in." },
  devices: { name: 'Devices', description: 'The computers that run an agent.' },
  catalog: { name: 'Catalog', description: 'The known apps, and the hosts and processes that identify them.' },
  accounts: { name: 'Accounts', description: 'Partners, their staff, keys and clients, and the audit log.' },
  'agent-releases': { name: 'Releases', description: 'Installer downloads. They need no token.' },
  'agent-release-publishing': {
    name: 'Publishing',
    description: 'How the operator publishes and withdraws installers.',
  },
  meta: { name: 'Service', description: 'Health, sign-in settings and this reference.' },
};

const ErrorEnvelope = z
  .object({
    error: z.object({
      code: z.enum(Object.keys(ERROR_STATUS) as ErrorCode[]),
      message: z.string(),
      details: z.looseObject({}).nullable(),
    }),
  })
  .meta({ id: 'Error' });

const FAILURES = {
  400: 'A parameter or the body is wrong. The message names the field and the cause.',
  401: 'The token is missing, unknown, expired or revoked.',
  403: 'The caller may not do this.',
  404: 'Something that the request names does not exist.',
  409: 'The request clashes with what is stored.',
  413: 'The request or its result is too large.',
  415: 'The Content-Type is not one that this endpoint takes.',
  500: 'A fault on our side.',
  503: 'A dependency is down or the request took too long. Retry after the `Retry-After` header.',
};

function failuresOf({ allow, body, method, response }: Endpoint): ZodOpenApiOperationObject['responses'] {
  const open = allow.includes('anyone');
  const statuses = [400, 404, 500, 503, ...(response.failures ?? [])];
  if (!open || body) statuses.push(401);
  if (!open) statuses.push(403);
  if (method !== 'GET' && method !== 'HEAD') statuses.push(409);
  if (body) statuses.push(413, 415);
  return Object.fromEntries(statuses.map((status) => [status, { $ref: `#/components/responses/Error${status}` }]));
}

function queryOf(endpoint: Endpoint): z.ZodObject {
  const fields: Fields = { ...endpoint.query };
  for (const [singular, plural] of singularAliases(endpoint)) {
    fields[singular] = z
      .string()
      .optional()
      .meta({ description: `Use \`${plural}\`.`, param: { deprecated: true } });
  }
  if (endpoint.includes) {
    const description =
      `Relations to add, comma-separated: at most ${MAX_INCLUDES}, at depth 1. Each adds \`<name>_id\` and a ` +
      '`<name>_summary` of `{id, name}`. A viewer cannot include staff, and only an admin sees their `email`.';
    fields.include = z
      .array(z.enum(endpoint.includes))
      .max(MAX_INCLUDES)
      .optional()
      .meta({ description, param: { explode: false } });
  }
  return z.object(fields);
}

function headersOf(meanings: Record<string, string>): z.ZodObject {
  return z.object(
    Object.fromEntries(Object.entries(meanings).map(([name, text]) => [name, z.string().describe(text)])),
  );
}

function contentOf(body: z.ZodType): ZodOpenApiContentObject {
  if (body !== csvUpload) return { 'application/json': { schema: body } };
  return Object.fromEntries(FILE_TYPES.map((type) => [type, { schema: { type: 'string', format: 'binary' } }]));
}

function operationOf(endpoint: Endpoint, tag: string): ZodOpenApiOperationObject {
  const { name, summary, description, allow, body, deprecated, response } = endpoint;
  const { status, contentType, schema, headers, unfinished, isCacheable } = response;
  const successor = deprecated ? `\n\nUse \`${deprecated.successor}\` instead.` : '';
  return {
    operationId: name,
    tags: [tag],
    summary,
    description: `${description}${successor}\n\nCallers: ${allow.join(', ')}.`,
    deprecated: deprecated && true,
    security: allow.includes('anyone') ? [] : [{ bearer: [] }],
    requestParams: { path: pathSchema(endpoint), query: queryOf(endpoint) },
    requestBody: body && { required: true, content: contentOf(body) },
    responses: {
      [status]: {
        description: 'Success.',
        headers: headers && headersOf(headers),
        content: contentType ? { [contentType]: { schema } } : undefined,
      },
      ...(unfinished && {
        202: { description: 'The work goes on as a job.', content: { 'application/json': { schema: unfinished } } },
      }),
      ...(isCacheable && { 304: { description: 'It is still the one that `If-None-Match` names.' } }),
      ...failuresOf(endpoint),
    },
  };
}

/** Schemas that stand in for a list's unchecked items, found through their `documentedAs`. */
function documentedItems(): Record<string, z.ZodType> {
  const lists = ROUTES.flatMap(({ endpoint: { body } }) =>
    body instanceof z.ZodObject ? Object.values(body.shape) : [],
  );
  const items = lists.flatMap(
    (list) => (list instanceof z.ZodArray && z.globalRegistry.get(list.element)?.documentedAs) || [],
  );
  return Object.fromEntries((items as z.ZodType[]).map((item) => [item.meta()?.id, item]));
}

/** Responses may gain fields, so a generated client must not refuse unknown ones. Inputs stay closed. */
function allowNewFields(node: object, inputs: string[]): void {
  for (const [key, value] of Object.entries(node)) {
    if (key === 'additionalProperties' && value === false) Reflect.deleteProperty(node, key);
    else if (value && typeof value === 'object' && !inputs.includes(key)) allowNewFields(value, inputs);
  }
}

export function openApiDocument(): ReturnType<typeof createDocument> {
  const paths: ZodOpenApiPathsObject = {};
  for (const { endpoint, functionName } of ROUTES) {
    const operation = operationOf(endpoint, TAGS[functionName].name);
    paths[endpoint.path] = { ...paths[endpoint.path], [endpoint.method.toLowerCase()]: operation };
  }
  const responses = Object.entries(FAILURES).map(([status, description]) => {
    const [code] = Object.entries(ERROR_STATUS).find(([, each]) => `${each}` === status) ?? [];
    const example = { error: { code, message: 'Says what is wrong', details: null } };
    return [`Error${status}`, { description, content: { 'application/json': { schema: ErrorEnvelope, example } } }];
  });
  const items = documentedItems();
  const document = createDocument(
    {
      openapi: '3.1.0',
      info: { title: 'Sightline API', version: manifest.version, description: INTRODUCTION },
      servers: [{ url: '/' }],
      tags: Object.values(TAGS),
      paths,
      components: {
        schemas: items,
        responses: Object.fromEntries(responses),
        securitySchemes: {
          bearer: {
            type: 'http',
            scheme: 'bearer',
            description: "An API key, a device token, or a partner user's JWT.",
          },
        },
      },
    },
    {
      override({ jsonSchema, zodSchema }) {
        // The format says it, and zod's patterns for these run to hundreds of characters.
        if (jsonSchema.format) delete jsonSchema.pattern;
        const item = z.globalRegistry.get(zodSchema)?.documentedAs as z.ZodType | undefined;
        if (!item) return;
        delete jsonSchema.documentedAs;
        jsonSchema.$ref = `#/components/schemas/${item.meta()?.id}`;
      },
    },
  );
  allowNewFields(document, ['requestBody', ...Object.keys(items)]);
  addExamples(document as unknown as Described);
  return document;
}
