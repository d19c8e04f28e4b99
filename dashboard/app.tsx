import { type ReactNode, Suspense } from 'react';
import { Link, Route, Switch, useLocation } from 'wouter';
import { api } from './api.ts';
import { Boundary } from './components/boundary.tsx';
import { Empty, Loaded, Skeleton } from './components/states.tsx';
import { Page } from './layout/page.tsx';
import { Shell } from './layout/shell.tsx';
import { maySee, PAGES } from './pages.ts';
import { useSession } from './session/session.ts';
import { ClientContext } from './state/client.ts';

function DeadEnd({ title, why }: { title: string; why: string }): ReactNode {
  return (
    <Page title={title}>
      <Empty title={why}>
        <Link href="/">Go to all clients</Link>
      </Empty>
    </Page>
  );
}

function CurrentPage(): ReactNode {
  const session = useSession();
  const [path] = useLocation();
  // The key keeps one app's or person's half-filled form, or a crash, from following to the next page.
  return (
    <Boundary key={path}>
      <Suspense fallback={<Skeleton />}>
        <Switch>
          {PAGES.map((page) => (
            <Route key={page.path} path={page.path}>
              {maySee(session, page) ? (
                <page.component />
              ) : (
                <DeadEnd title="Not allowed" why="Your role may not open this page" />
              )}
            </Route>
          ))}
          <Route>
            <DeadEnd title="Page not found" why="There is nothing at this address" />
          </Route>
        </Switch>
      </Suspense>
    </Boundary>
  );
}

function ClientPage({ id }: { id: string }): ReactNode {
  const query = api.useQuery('get', '/v2/clients/{client_id}', { params: { path: { client_id: id } } });
  return (
    <Loaded query={query}>
      {(client) => (
        <ClientContext value={client}>
          <CurrentPage />
        </ClientContext>
      )}
    </Loaded>
  );
}

export function App(): ReactNode {
  return (
    <Shell>
      <Switch>
        <Route path="/clients/:id/*?">{({ id }) => <ClientPage key={id} id={id} />}</Route>
        <Route component={CurrentPage} />
      </Switch>
    </Shell>
  );
}
