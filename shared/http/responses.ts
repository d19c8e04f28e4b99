import type * as z from 'zod';

export interface HttpResponse {
  statusCode: number;
  headers: Record<string, string>;
  body?: string;
  isBase64Encoded?: boolean;
}

/** How an endpoint's result becomes a response, and what OpenAPI says of it. */
export interface Responder<Result> {
  status: number;
  contentType?: string;
  schema?: z.ZodType;
  render(result: Result): HttpResponse;
}

export function jsonResponse(statusCode: number, body: unknown): HttpResponse {
  return { statusCode, headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
}

function json(status: number): <Schema extends z.ZodType>(schema: Schema) => Responder<z.output<Schema>> {
  return (schema) => ({
    status,
    contentType: 'application/json',
    schema,
    render: (body) => jsonResponse(status, body),
  });
}

export const ok = json(200);
export const created = json(201);

export const noContent: Responder<void> = { status: 204, render: () => ({ statusCode: 204, headers: {} }) };
