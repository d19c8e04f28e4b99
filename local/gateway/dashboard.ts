// Stands in for CloudFront: the dashboard's files, in front of the API and on the same origin.
import { readdirSync, readFileSync } from 'node:fs';
import { extname, join, relative } from 'node:path';
import { pageHeaders } from '../../shared/http/page-headers.ts';
import type { HttpResponse } from '../../shared/http/responses.ts';
import { DASHBOARD_DIRECTORY } from '../../shared/paths.ts';
import type { Dispatch } from './dispatch.ts';

const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

/** Read once, so that a request's path is only ever a key, and a rebuild cannot pull files from under a page. */
function loadFiles(uploadsUrl: string | undefined): Map<string, HttpResponse> {
  const origins = [process.env.OIDC_ISSUER, uploadsUrl].flatMap((url) => URL.parse(url ?? '')?.origin ?? []);
  const entries = readdirSync(DASHBOARD_DIRECTORY, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  return new Map(
    entries.map(({ parentPath, name }) => {
      const file = join(parentPath, name);
      const headers = {
        ...pageHeaders(origins),
        'content-type': `${TYPES[extname(name)]}; charset=utf-8`,
        'cache-control': parentPath.endsWith('assets') ? 'max-age=31536000, immutable' : 'no-cache',
      };
      return [
        `/${relative(DASHBOARD_DIRECTORY, file)}`,
        { statusCode: 200, headers, body: readFileSync(file, 'utf8') },
      ];
    }),
  );
}

export function withDashboard(api: Dispatch, uploadsUrl?: string): Dispatch {
  const files = loadFiles(uploadsUrl);
  return async (request) => {
    const [path = ''] = request.target.split('?');
    // A script that has left out /v2 should get the API's 404, not a page.
    const isPage =
      path === '/' || (!/^\/(v2|internal|assets)\//.test(path) && request.headers.accept?.includes('text/html'));
    const file = ['GET', 'HEAD'].includes(request.method) && (files.get(path) ?? (isPage && files.get('/index.html')));
    return file || api(request);
  };
}
