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
  return lazy<ComponentType>(async () => ({ default: (await module())[name] }));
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
  {
    group: 'partner',
    path: '/apps',
    menu: ['Apps', icons.Boxes],
    component: load('AllApps', () => import('./pages/across/all-apps.tsx')),
  },
  {
    group: 'partner',
    path: '/apps/:catalogAppId',
    menu: { under: '/apps' },
    component: load('AppClients', () => import('./pages/across/app-clients.tsx')),
  },
  {
    group: 'partner',
    path: '/policies',
    menu: ['Policies', icons.ShieldCheck],
    component: load('Policies', () => import('./pages/policies/policies.tsx')),
  },

  // The open client: its apps
  {
    group: 'client',
    path: '/clients/:id',
    menu: ['App usage', icons.ChartColumn],
    component: load('ClientHome', () => import('./pages/client/home.tsx')),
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
    path: '/clients/:id/people/:userId',
    menu: { under: '/clients/:id/people' },
    component: load('OnePerson', () => import('./pages/person/person.tsx')),
  },
  {
    group: 'client',
    path: '/clients/:id/departments',
    menu: ['Departments', icons.Network],
    component: load('Departments', () => import('./pages/departments/departments.tsx')),
  },
  {
    group: 'client',
    path: '/clients/:id/departments/:departmentId',
    menu: { under: '/clients/:id/departments' },
    component: load('OneDepartment', () => import('./pages/departments/one-department.tsx')),
  },
  {
    group: 'client',
    path: '/clients/:id/grants',
    menu: ['Grants', icons.LockOpen],
    component: load('ClientGrants', () => import('./pages/grants.tsx')),
  },
  {
    group: 'client',
    path: '/clients/:id/devices',
    menu: ['Devices', icons.Laptop],
    component: load('Devices', () => import('./pages/devices/devices.tsx')),
  },
  {
    group: 'client',
    path: '/clients/:id/devices/:deviceId',
    menu: { under: '/clients/:id/devices' },
    component: load('OneDevice', () => import('./pages/devices/one-device.tsx')),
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
  {
    group: 'client',
    path: '/clients/:id/settings',
    menu: ['Client settings', icons.Settings],
    component: load('ClientSettings', () => import('./pages/client/settings.tsx')),
  },
  // Settings: the catalog and access
  {
    group: 'settings',
    path: '/catalog',
    menu: ['Catalog', icons.Library],
    component: load('Catalog', () => import('./pages/catalog/catalog.tsx')),
  },
  {
    group: 'settings',
    path: '/catalog/:catalogAppId',
    menu: { under: '/catalog' },
    component: load('CatalogApp', () => import('./pages/catalog/catalog-app.tsx')),
  },
  {
    group: 'settings',
    path: '/staff',
    menu: ['Staff', icons.UserCog],
    needs: 'isAdmin',
    component: load('Staff', () => import('./pages/access/staff.tsx')),
  },
  {
    group: 'settings',
    path: '/api-keys',
    menu: ['API keys', icons.KeyRound],
    needs: 'isAdmin',
    component: load('ApiKeys', () => import('./pages/access/api-keys.tsx')),
  },
  {
    group: 'settings',
    path: '/audit-log',
    menu: ['Audit log', icons.ScrollText],
    needs: 'isAdmin',
    component: load('AuditLog', () => import('./pages/access/audit-log.tsx')),
  },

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
