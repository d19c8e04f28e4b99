// Every page of the dashboard. The router and the menu both read this table.
import * as icons from 'lucide-react';
import { type ComponentType, lazy } from 'react';
import type { Session } from './session/session.ts';

/** A `client` page's path starts with /clients/:id, and the page may call `useClient`. */
export type Group = 'partner' | 'client' | 'settings';

export interface PageEntry {
  group: Group;
  /** A page reads its path's parameters with `useParams`. */
  path: string;
  /** Its entry in the menu, or the path of the entry that is marked while it is open. */
  menu: [label: string, icon: icons.LucideIcon] | { under: string };
  /** Without it, everyone may see the page. */
  needs?: keyof Pick<Session, 'canWrite' | 'isAdmin'>;
  component: ComponentType;
}

/** A page's script is fetched when it is first opened. */
function load<Name extends string>(
  name: Name,
  module: () => Promise<Record<NoInfer<Name>, ComponentType>>,
): ComponentType {
  return lazy(async () => ({ default: (await module())[name] }));
}

export const PAGES: PageEntry[] = [
  {
    group: 'partner',
    path: '/',
    menu: ['All clients', icons.Building2],
    component: load('AllClients', () => import('./pages/all-clients.tsx')),
  },
  // What has happened
  {
    group: 'partner',
    path: '/alerts',
    menu: ['Alerts', icons.Bell],
    component: load('Alerts', () => import('./pages/alerts/alerts.tsx')),
  },

  // Apps across clients

  // The open client: its apps
  {
    group: 'client',
    path: '/clients/:id',
    menu: ['App usage', icons.ChartColumn],
    component: load('Usage', () => import('./pages/usage/usage.tsx')),
  },
  {
    group: 'client',
    path: '/clients/:id/apps/:appId',
    menu: { under: '/clients/:id' },
    component: load('OneApp', () => import('./pages/app/one-app.tsx')),
  },
  {
    group: 'client',
    path: '/clients/:id/known-apps',
    menu: ['Known apps', icons.LayoutGrid],
    component: load('KnownApps', () => import('./pages/known-apps.tsx')),
  },
  // The open client: reports
  {
    group: 'client',
    path: '/clients/:id/review',
    menu: ['Client review', icons.FileText],
    component: load('Review', () => import('./pages/review/review.tsx')),
  },

  // The open client: its people and their data
  {
    group: 'client',
    path: '/clients/:id/people',
    menu: ['People', icons.Users],
    component: load('People', () => import('./pages/people/people.tsx')),
  },
  {
    group: 'client',
    path: '/clients/:id/devices',
    menu: ['Devices', icons.Laptop],
    component: load('Devices', () => import('./pages/devices.tsx')),
  },
  {
    group: 'client',
    path: '/clients/:id/unmatched',
    menu: ['Unmatched signals', icons.CircleHelp],
    component: load('Unmatched', () => import('./pages/unmatched/unmatched.tsx')),
  },
  {
    group: 'client',
    path: '/clients/:id/sources',
    menu: ['Data sources', icons.DatabaseZap],
    component: load('Sources', () => import('./pages/sources/sources.tsx')),
  },
  {
    group: 'client',
    path: '/clients/:id/deploy',
    menu: ['Deploy the agent', icons.Download],
    component: load('Deploy', () => import('./pages/deploy/deploy.tsx')),
  },
  // Settings: the catalog and access

  // Settings: where alerts go
  {
    group: 'settings',
    path: '/channels',
    menu: ['Channels', icons.Send],
    needs: 'isAdmin',
    component: load('Channels', () => import('./pages/channels/channels.tsx')),
  },
];

export const maySee = (session: Session, { needs }: PageEntry): boolean => !needs || session[needs];
