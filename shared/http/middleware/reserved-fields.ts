import * as z from 'zod';
import type { Endpoint } from '../endpoint.ts';
import type { Middleware } from '../exchange.ts';

const RESERVED = [
  ...['created_at', 'updated_at', 'deleted_at', 'created_by_id', 'updated_by_id', 'deleted_by_id', 'is_deleted'],
  ...['createdAt', 'updatedAt', 'deletedAt', 'createdById', 'updatedById', 'deletedById', 'isDeleted'],
  ...['_id', 'tenant_id', 'tenantId', 'id', 'client_id', 'partner_id', 'created_by', 'updated_by'],
  ...['createdBy', 'updatedBy'],
];

// No body nests deeper, so anything below fails validation anyway.
const MAX_DEPTH = 4;

function strip(value: unknown, reserved: ReadonlySet<string>, depth: number, kept: string[] = []): void {
  if (typeof value !== 'object' || value === null || depth > MAX_DEPTH) return;
  if (Array.isArray(value)) {
    for (const item of value) strip(item, reserved, depth + 1);
    return;
  }
  const fields = value as Record<string, unknown>;
  for (const name of Object.keys(fields)) {
    if (reserved.has(name) && !kept.includes(name)) delete fields[name];
    else strip(fields[name], reserved, depth + 1);
  }
}

/** The fields that a schema names at its top. Of a union, those of the branch that the body picks. */
function declaredFields(schema: z.ZodType | undefined, body: unknown): string[] {
  if (schema instanceof z.ZodObject) return Object.keys(schema.shape);
  if (!(schema instanceof z.ZodDiscriminatedUnion)) return [];
  const { discriminator, options } = schema.def;
  const picked = (body as Record<string, unknown> | null | undefined)?.[discriminator];
  const branch = (options as z.ZodObject[]).find(({ shape }) => shape[discriminator].safeParse(picked).success);
  return declaredFields(branch, body);
}

/** Drops the fields that only the server sets, unless the endpoint declares them. So a caller may send back what it read. */
export function stripReservedFields({ body }: Endpoint): Middleware {
  const reserved = new Set(RESERVED);
  // Here client_id is a slip for client_ids, and dropping it would grant every client. Validation refuses it.
  if (body instanceof z.ZodObject && 'client_ids' in body.shape) reserved.delete('client_id');
  return { before: ({ event }) => strip(event.body, reserved, 1, declaredFields(body, event.body)) };
}
