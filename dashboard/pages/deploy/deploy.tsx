import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { api, statusOf } from '../../api.ts';
import { Copyable, Tabs } from '../../components/controls.tsx';
import { Empty, Loaded } from '../../components/states.tsx';
import { day, size } from '../../format.ts';
import { Page, Panel } from '../../layout/page.tsx';
import { useClient } from '../../state/client.ts';
import { useUrl } from '../../state/url.ts';
import { EnrollmentToken } from './enrollment-token.tsx';

function Installer({ label, artifact }: { label: string; artifact: Schemas['AgentArtifact'] }): ReactNode {
  return (
    <li>
      <div className="two-lines">
        <strong>{label}</strong>
        <small>
          {artifact.filename} · {size(artifact.size_bytes)}
        </small>
      </div>
      <a className="button primary" href={artifact.download_url} aria-label={`Download for ${label}`}>
        <Download /> Download
      </a>
      <Copyable label={`the SHA-256 for ${label}`} text={artifact.sha256} />
    </li>
  );
}

function Installers(): ReactNode {
  const channel = useUrl().oneOf('channel', ['stable', 'beta']);
  const query = api.useQuery('get', '/v2/agent-releases/latest', { params: { query: { channel } } });
  const release = query.data;
  return (
    <Panel
      title="2. Download the installer"
      subtitle={
        release && (
          <>
            Version <strong>{release.version}</strong>, published {day(release.published_at)}. Each file's SHA-256 is
            below it. {release.notes_url && <a href={release.notes_url}>Release notes</a>}
          </>
        )
      }
      actions={<Tabs label="Channel" name="channel" look="segments" tabs={{ stable: 'Stable', beta: 'Beta' }} />}
    >
      {statusOf(query.error) === 404 ? (
        <Empty title={`No ${channel} release yet`}>Whoever runs this Sightline publishes the installers.</Empty>
      ) : (
        <Loaded query={query}>
          {({ artifacts }) => (
            <ul className="installers">
              <Installer label="Windows" artifact={artifacts.windows} />
              <Installer label="macOS, Apple silicon" artifact={artifacts.macos.arm64} />
              <Installer label="macOS, Intel" artifact={artifacts.macos.x86_64} />
            </ul>
          )}
        </Loaded>
      )}
    </Panel>
  );
}

export function Deploy(): ReactNode {
  return (
    <Page title="Deploy the agent" subtitle={useClient().name}>
      <div className="stack narrow">
        <EnrollmentToken />
        <Installers />
        <Panel
          title="3. Install it"
          subtitle="Give the agent the token and this address. Each computer then appears under Devices."
        >
          <div className="padded">
            <Copyable label="the address" text={location.origin} />
          </div>
        </Panel>
      </div>
    </Page>
  );
}
