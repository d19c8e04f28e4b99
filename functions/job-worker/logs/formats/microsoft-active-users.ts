// The export of Active users from the Microsoft 365 admin center: people and their licences, but no usage.
import {
  aliasesOf,
  asKeys,
  guestAddress,
  listedAddresses,
  MAX_ALIASES,
} from '../../../../shared/directory/addresses.ts';
import type { Finding, Product } from '../../evidence/findings.ts';
import { productOfName } from '../../microsoft/products.ts';
import { csvFormat } from '../format.ts';
import { inOrder } from '../rows/names.ts';
import { DAMAGED } from '../rows/reasons.ts';
import { truthOf } from '../rows/truth.ts';

/** Licences are joined by a bare plus. One with a space on each side is part of a name. */
function productsIn(licences: string): Product[] {
  const products = licences.split(/(?<! )\+|\+(?! )|;/).flatMap((name) => productOfName(name) ?? []);
  return [...new Map(products.map((product) => [product.name, product])).values()];
}

export const microsoftActiveUsers = csvFormat({
  name: 'microsoft-active-users',
  title: 'Microsoft 365 active users, with their licences (CSV)',
  columns: {
    login: [
      'User principal name',
      'Benutzerprinzipalname',
      "Nom d'utilisateur principal",
      'Nombre principal de usuario',
    ],
    licences: ['Licenses', 'Licences', 'Lizenzen', 'Licencias'],
    name: ['Display name', 'Anzeigename', "Nom d'affichage", 'Nom complet', 'Nombre para mostrar'],
    department: ['Department', 'Abteilung', 'Service', 'Departamento'],
    id: ['Object Id', 'Objekt-ID', "ID d'objet", 'Id. de objeto'],
    blocked: [
      'Block credential',
      'Anmeldeinformationen blockieren',
      "Bloquer les informations d'identification",
      'Bloquear credencial',
    ],
    deletedAt: ['Soft deletion time stamp', 'Zeitstempel für vorläufiges Löschen'],
    addresses: ['Proxy addresses', 'Proxyadressen', 'Adresses proxy', 'Direcciones de proxy'],
  },
  required: ['login', 'licences'],
  open: () => ({
    read(cell): Finding {
      const [login] = asKeys([cell('login') ?? '']);
      if (!login?.includes('@')) return DAMAGED;
      const addresses = cell('addresses') ?? '';
      // The primary address, whose SMTP is in capitals, is the one that other sources know the person by.
      const primary = addresses.includes('SMTP:') ? listedAddresses(addresses.slice(addresses.indexOf('SMTP:'))) : [];
      const [key = guestAddress(login) ?? login] = asKeys(primary);
      const isDeleted = Boolean(cell('deletedAt'));
      const isBlocked = isDeleted || truthOf(cell('blocked'));
      return {
        type: 'account',
        key,
        externalId: cell('id')?.toLowerCase() || undefined,
        name: inOrder(cell('name')),
        department: cell('department') || undefined,
        aliases: aliasesOf(key, [login, ...asKeys(listedAddresses(addresses))]).slice(0, MAX_ALIASES),
        isEnabled: isBlocked === undefined ? undefined : !isBlocked,
        isGuest: login.includes('#ext#'),
        products: isDeleted ? [] : productsIn(cell('licences') ?? ''),
      };
    },
  }),
});
