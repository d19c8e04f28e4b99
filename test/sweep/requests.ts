// Makes a valid request from an endpoint's declaration, and lists the places in it where a value can be swapped.
import * as z from 'zod';
import { ROUTES } from '../../functions/index.ts';
import { routeKey } from '../../shared/http/endpoint.ts';
import { pathSchema } from '../../shared/http/parameters.ts';
import { send } from '../support/api.ts';
import { FIELD_SAMPLES, FORMAT_SAMPLES, ID_NAMES, OVERRIDES } from './samples.ts';

export const ENDPOINTS = ROUTES.map(({ endpoint }) => ({ ...endpoint, route: routeKey(endpoint) }));

function jsonSchemaOf(schema) {
  return z.toJSONSchema(schema, {
    io: 'input',
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      const item = z.globalRegistry.get(zodSchema)?.documentedAs;
      if (item) Object.assign(jsonSchema, resolve(jsonSchemaOf(item)), { documentedAs: undefined, isBatchItem: true });
    },
  });
}

/** Follows references, and takes the first branch of each union. */
function resolve(schema, root = schema) {
  if (schema.$ref) return resolve(root.$defs[schema.$ref.split('/').at(-1)], root);
  const branch = (schema.anyOf ?? schema.oneOf)?.[0];
  if (branch) return resolve(branch, root);
  const fields = Object.entries(schema.properties ?? {}).map(([name, field]) => [name, resolve(field, root)]);
  return { ...schema, items: schema.items && resolve(schema.items, root), properties: Object.fromEntries(fields) };
}

const described = new Map();

function partsOf(endpoint) {
  if (!described.has(endpoint)) {
    const parts = { params: pathSchema(endpoint), query: z.object(endpoint.query ?? {}), body: endpoint.body };
    const given = Object.entries(parts).filter(([, schema]) => schema);
    described.set(
      endpoint,
      given.map(([part, schema]) => [part, resolve(jsonSchemaOf(schema))]),
    );
  }
  return described.get(endpoint);
}

/** The key in a tenant's `ids` of what this parameter or field takes. */
export function idName(endpoint, field: string) {
  const name = field === 'id' ? endpoint.path.match(/([^/]+)\/\{id\}/)?.[1] : field.replace(/_ids$/, '_id');
  return ID_NAMES[name] ?? name;
}

export function idFor(endpoint, field: string, { ids }) {
  const name = idName(endpoint, field);
  if (ids[name]) return ids[name];
  throw new Error(
    `${endpoint.name} takes the id ${name}: add it to ids in test/sweep/tenant.ts, or to ID_NAMES in samples.ts`,
  );
}

async function sample(schema, name: string, context) {
  const { endpoint, tenant, given } = context;
  if (name in given) return given[name];
  if (schema.type === 'array') return [await sample(schema.items, name, context)];
  if (schema.type === 'object') {
    const value = {};
    for (const [field, fieldSchema] of Object.entries(schema.properties)) {
      if (schema.required?.includes(field) || field in given) value[field] = await sample(fieldSchema, field, context);
    }
    return value;
  }
  if (schema.format === 'uuid') return idFor(endpoint, name, tenant);
  const make = FIELD_SAMPLES[name] ?? FORMAT_SAMPLES[schema.format];
  const number = /integer|number/.test(schema.type) ? Math.max(schema.minimum ?? 1, 1) : undefined;
  const value = (await make?.(tenant)) ?? schema.const ?? schema.enum?.[0] ?? number;
  if (value !== undefined || schema.type === 'boolean') return value ?? true;
  throw new Error(`${endpoint.name} needs a ${name}: add it to FIELD_SAMPLES or OVERRIDES in test/sweep/samples.ts`);
}

export async function validRequest(endpoint, tenant) {
  const { params = {}, fields = {}, ...replaced } = (await OVERRIDES[endpoint.name]?.(tenant)) ?? {};
  const request = { ...replaced };
  for (const [part, schema] of partsOf(endpoint)) {
    request[part] ??= await sample(schema, part, { endpoint, tenant, given: part === 'params' ? params : fields });
  }
  return request;
}

/** Every parameter, field and list item, required or not. `steps` lead to it from the request. */
export function positionsOf(endpoint) {
  const below = (schema, steps) => [
    { steps, schema, field: steps.findLast((step) => step !== 0), label: steps.join('.') },
    ...Object.entries(schema.properties).flatMap(([name, field]) => below(field, [...steps, name])),
    ...(schema.items ? below(schema.items, [...steps, 0]) : []),
  ];
  return partsOf(endpoint)
    .flatMap(([part, schema]) => below(schema, [part]))
    .filter(({ label }) => label !== 'params' && label !== 'query');
}

/** A copy of `target` with `value` at the end of `steps`. */
export function withValue(target, [step, ...rest], value) {
  if (step === undefined) return value;
  const inner = withValue(target?.[step], rest, value);
  return step === 0 ? [inner] : { ...target, [step]: inner };
}

export function sendRequest(endpoint, { params, query, body, headers }, token?: string) {
  // A URL cannot carry a lone surrogate, so it goes as the broken bytes that a careless client would send.
  const encode = (value) => encodeURIComponent(`${value}`.toWellFormed()).replaceAll('%EF%BF%BD', '%ED%A0%80');
  const path = endpoint.path.replace(/\{(\w+)\}/g, (_, name) => encode(params[name]));
  const search = Object.entries(query).map(([name, value]) => `${encode(name)}=${encode(value)}`);
  return send(endpoint.method, `${path}?${search.join('&')}`, { token, body, headers });
}

export const summarise = ({ status, body }) => `${status} ${JSON.stringify(body)?.slice(0, 300)}`;
