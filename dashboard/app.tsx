import { lazy, type ReactNode, Suspense } from 'react';
import { Link, Route, Switch } from 'wouter';
import { api } from './api.ts';
import { Boundary } from './components/boundary.tsx';
import { Empty, Loaded, Skeleton } from './components/states.tsx';
import { Page } from './layout/page.tsx';
import { Shell } from './layout/shell.tsx';
import { AllApps } from './pages/all-apps.tsx';
import { AllClients } from './pages/all-clients.tsx';
import { Deploy } from './pages/deploy/deploy.tsx';
import { Devices } from './pages/devices.tsx';
import { People } from './pages/people/people.tsx';
import { Sources } from './pages/sources/sources.tsx';
import { Unmatched } from './pages/unmatched/unmatched.tsx';
import { ClientContext } from './state/client.ts';

// These two bring the chart library, which is most of the script.
const Usage = lazy(async () => ({ default: (await import('./pages/usage/usage.tsx')).Usage }));
const OneApp = lazy(async () => ({ default: (await import('./pages/app/one-app.tsx')).OneApp }));

function NotFound(): ReactNode {
  return (
    <Page title="Page not found">
      <Empty title="There is nothing at this address">
        <Link href="/">Go to all clients</Link>
      </Empty>
    </Page>
  );
}

function ClientPages({ id }: { id: string }): ReactNode {
  const query = api.useQuery('get', '/v2/clients/{client_id}', { params: { path: { client_id: id } } });
  return (
    <Loaded query={query}>
      {(client) => (
        <ClientContext value={client}>
          <Boundary>
            <Suspense fallback={<Skeleton />}>
              <Switch>
                <Route path="/clients/:id" component={Usage} />
                <Route path="/clients/:id/apps/:appId">{({ appId }) => <OneApp key={appId} id={appId} />}</Route>
                <Route path="/clients/:id/all-apps" component={AllApps} />
                <Route path="/clients/:id/people" component={People} />
                <Route path="/clients/:id/devices" component={Devices} />
                <Route path="/clients/:id/unmatched" component={Unmatched} />
                <Route path="/clients/:id/sources" component={Sources} />
                <Route path="/clients/:id/deploy" component={Deploy} />
                <Route component={NotFound} />
              </Switch>
            </Suspense>
          </Boundary>
        </ClientContext>
      )}
    </Loaded>
  );
}

export function App(): ReactNode {
  return (
    <Shell>
      <Switch>
        <Route path="/" component={AllClients} />
        <Route path="/clients/:id/*?">{({ id }) => <ClientPages key={id} id={id} />}</Route>
        <Route component={NotFound} />
      </Switch>
    </Shell>
  );
}
