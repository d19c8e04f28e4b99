import { GetObjectCommand, HeadObjectCommand } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { create as contentDisposition } from 'content-disposition';
import * as z from 'zod';
import { type Build, contentTypeOf, objectOf, type StoredRelease } from '../../shared/agent-releases/release.ts';
import { Version } from '../../shared/agent-releases/version.ts';
import { allow } from '../../shared/auth/caller.ts';
import { ApiError, invalidParameter } from '../../shared/errors.ts';
import { type Deprecation, type Endpoint, endpoint, type Parsed } from '../../shared/http/endpoint.ts';
import { redirect } from '../../shared/http/responses.ts';
import { s3, storageFailure } from '../../shared/storage/s3.ts';
import { findLatest, findVersion, latestFields } from './service.ts';

const LINK_SECONDS = 300;

const buildFields = {
  platform: z.enum(['windows', 'macos']).describe('The operating system.'),
  arch: z.enum(['arm64', 'x86_64']).optional().describe('Required for macOS. Windows takes none, or `x86_64`.'),
};

function buildOf({ platform, arch }: Parsed<typeof buildFields>): Build {
  if (platform === 'windows') {
    if (arch === 'arm64') throw invalidParameter('arch', 'must be x86_64, or left out, for Windows');
    return platform;
  }
  if (!arch) throw invalidParameter('arch', 'is required for macOS');
  return `macos-${arch}`;
}

// A URL that is signed for GET refuses HEAD, so each method signs its own.
const COMMANDS = { GET: GetObjectCommand, HEAD: HeadObjectCommand as unknown as typeof GetObjectCommand };

export function presign(method: keyof typeof COMMANDS, release: StoredRelease, build: Build): Promise<string> {
  const {
    version,
    artifacts: { [build]: file },
  } = release;
  if (!file) throw new ApiError('not_found', `Release ${version} has no ${build} package`, { version });
  const { filename, version_id } = file;
  const command = new COMMANDS[method]({
    ...objectOf({ version, build, file }),
    VersionId: version_id,
    ResponseContentType: contentTypeOf(build),
    // The fallback is for clients such as curl, which read no encoded name and undo no escapes.
    ResponseContentDisposition: contentDisposition(filename, { fallback: filename.replace(/[^ -~]|["%]/g, '_') }),
  });
  return getSignedUrl(s3(), command, { expiresIn: LINK_SECONDS }).catch(storageFailure);
}

export interface DownloadRoutes {
  suffix: string;
  latest: { path: string; deprecated?: Deprecation };
  versioned: { path: `${string}{version}${string}`; deprecated?: Deprecation };
}

export const V2_DOWNLOADS: DownloadRoutes = {
  suffix: '',
  latest: { path: '/v2/agent-releases/latest/download' },
  versioned: { path: '/v2/agent-releases/{version}/download' },
};

/** The latest and the versioned download, each for GET and for HEAD. */
export function downloadEndpoints({ suffix, latest, versioned }: DownloadRoutes): Endpoint[] {
  return (['GET', 'HEAD'] as const).flatMap((method) => {
    const verb = method === 'GET' ? 'Download' : 'Check';
    const description = `Redirects to a link for ${method} that lasts ${LINK_SECONDS / 60} minutes. Unknown parameters are ignored.`;
    const common = { method, allow: allow.anyone, description, response: redirect };
    return [
      endpoint({
        ...common,
        ...latest,
        name: `${verb.toLowerCase()}LatestInstaller${suffix}`,
        summary: `${verb} the latest installer`,
        query: { ...latestFields, ...buildFields },
        async handle({ db, query }) {
          const build = buildOf(query);
          return presign(method, await findLatest(db, query.channel), build);
        },
      }),
      endpoint({
        ...common,
        ...versioned,
        path: versioned.path as '{version}',
        name: `${verb.toLowerCase()}Installer${suffix}`,
        summary: `${verb} a version's installer`,
        params: { version: Version },
        query: buildFields,
        async handle({ db, params, query }) {
          const build = buildOf(query);
          return presign(method, await findVersion(db, params.version), build);
        },
      }),
    ];
  });
}

export const installerDownloads = downloadEndpoints(V2_DOWNLOADS);
