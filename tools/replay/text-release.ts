import { hash } from 'node:crypto';
import type { Draft } from '../../functions/agent-release-publishing/draft.ts';
import type { DemoApi } from '../../local/demo/demo-api.ts';
import { type Build, buildsIn, byBuild, byPlatform } from '../../shared/agent-releases/release.ts';

const contentOf = (build: Build): string => `Stands for the ${build} installer.\n`;

/** A release whose installers are a line of text, for a stack that is thrown away. */
export async function publishTextRelease(operator: DemoApi, version: string): Promise<void> {
  const artifacts = byPlatform((build) => ({
    filename: `${build}.txt`,
    size_bytes: Buffer.byteLength(contentOf(build)),
    sha256: hash('sha256', contentOf(build)),
  }));
  const draft = await operator.post<Draft>('/agent-releases', { version, channel: 'stable', artifacts });
  for (const [build, { upload_url, upload_headers }] of buildsIn(byBuild(draft.artifacts))) {
    await fetch(upload_url, { method: 'PUT', headers: upload_headers, body: contentOf(build) });
  }
  await operator.post(`/agent-releases/${version}/publish`, {});
}
