import { MutationCache, QueryCache, QueryClient } from '@tanstack/react-query';
import createQueryHooks from 'openapi-react-query';
import { createSightlineClient, SightlineError } from '../client/index.ts';
import { currentToken } from './session/token.ts';

export const client = createSightlineClient({ baseUrl: location.origin, token: currentToken });
export const api = createQueryHooks(client);

export function statusOf(error: unknown): number | undefined {
  return error instanceof SightlineError ? error.status : undefined;
}

export function messageOf(error: unknown): string {
  if (error instanceof TypeError) return 'The server cannot be reached. Check your connection';
  return error instanceof Error ? error.message : 'Something went wrong';
}

const ME = ['get', '/v2/me'];

/** A token can expire or be revoked at any time. Asking who we are again brings up the sign-in page. */
function recheckSession(error: unknown): void {
  if (statusOf(error) === 401) void queryClient.invalidateQueries({ queryKey: ME });
}

/** Invalidating does not restart a query's first load, whose answer may date from before the change. */
async function refreshAll(): Promise<void> {
  await queryClient.cancelQueries({ predicate: (query) => query.state.data === undefined && !query.isStatic() });
  await queryClient.invalidateQueries();
}

export const queryClient: QueryClient = new QueryClient({
  defaultOptions: {
    queries: {
      staleTime: 30_000,
      networkMode: 'always',
      // A paused database answers 503 while it wakes.
      retry: (failures, error) => failures < 2 && (statusOf(error) ?? 503) === 503,
    },
    mutations: { networkMode: 'always' },
  },
  queryCache: new QueryCache({ onError: (error, { queryKey }) => queryKey[1] !== ME[1] && recheckSession(error) }),
  // Nearly any change shows in several figures, so each one refreshes all that is on screen.
  mutationCache: new MutationCache({
    onError: recheckSession,
    onSuccess: (_data, _variables, _result, { meta }) => meta?.changesNothing || refreshAll(),
  }),
});

/** For a list: the last page stays on screen while the next one loads. */
export const KEEP_PAGE = { placeholderData: <Data>(previous: Data): Data => previous };

/** Every row of a list that feeds a menu. */
export async function allPages<Row>(
  fetchPage: (query: {
    page_size: number;
    cursor?: string;
  }) => Promise<{ data?: { data: Row[]; next_cursor: string | null } }>,
  cursor?: string,
): Promise<Row[]> {
  const { data: page } = await fetchPage({ page_size: 200, cursor });
  const rest = page?.next_cursor ? await allPages(fetchPage, page.next_cursor) : [];
  return [...(page?.data ?? []), ...rest];
}
