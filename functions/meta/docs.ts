// The API reference: Swagger UI on this API's own description. The build puts its files beside the bundle.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { pageHeaders } from '../../shared/http/page-headers.ts';

const FILES = [
  { name: 'getDocs', path: '/v2/docs', file: 'docs.html', type: 'text/html', what: 'the API reference' },
  {
    name: 'getDocsScript',
    path: '/v2/docs/script.js',
    file: 'docs.js',
    type: 'text/javascript',
    what: "the reference's script",
  },
  {
    name: 'getDocsStyle',
    path: '/v2/docs/style.css',
    file: 'docs.css',
    type: 'text/css',
    what: "the reference's styles",
  },
];

export const docsEndpoints = FILES.map(({ name, path, file, type, what }) =>
  endpoint({
    name,
    method: 'GET',
    path,
    allow: allow.anyone,
    summary: `Get ${what}`,
    description: 'The reference describes every operation, lets you try each, and loads nothing from elsewhere.',
    response: {
      status: 200,
      contentType: type,
      schema: z.string(),
      render: (body: string) => ({
        statusCode: 200,
        headers: { ...pageHeaders(), 'content-type': `${type}; charset=utf-8`, 'cache-control': 'max-age=300' },
        body,
      }),
    },
    handle: () => readFile(join(import.meta.dirname, file), 'utf8'),
  }),
);
