import { useQuery } from '@tanstack/react-query';
import { createContext, use } from 'react';
import type { Schemas } from '../../client/index.ts';
import { allPages, client as http } from '../api.ts';

export const ClientContext = createContext<Schemas['Client'] | undefined>(undefined);

/** The client whose pages are open, with its path parameters. */
export function useClient(): Schemas['Client'] & { path: { client_id: string } } {
  const client = use(ClientContext) as Schemas['Client'];
  return { ...client, path: { client_id: client.id } };
}

export function useClients(): Schemas['Client'][] {
  const queryFn = (): Promise<Schemas['Client'][]> =>
    allPages((query) => http.GET('/v2/clients', { params: { query } }));
  return useQuery({ queryKey: ['clients'], queryFn }).data ?? [];
}

export function useDepartments(): Schemas['Department'][] {
  const { path } = useClient();
  const queryFn = (): Promise<Schemas['Department'][]> =>
    allPages((query) => http.GET('/v2/clients/{client_id}/departments', { params: { path, query } }));
  return useQuery({ queryKey: ['departments', path], queryFn }).data ?? [];
}

export function useCategories(): Schemas['CatalogCategory'][] {
  const queryFn = (): Promise<Schemas['CatalogCategory'][]> =>
    allPages((query) => http.GET('/v2/catalog-categories', { params: { query } }));
  return useQuery({ queryKey: ['categories'], queryFn }).data ?? [];
}

/** The shared category, whose id is the same in every deployment. */
export const AI_CATEGORY_ID = '00000000-0000-4000-8000-0000000000a1';
