// The ways in which an app can become known, and what an import or a sync says of the rows that it read.
import * as z from 'zod';

export const Evidence = z.enum(['measured', 'sign_in', 'vendor_report', 'network', 'grant']);
export type Evidence = z.infer<typeof Evidence>;

/** What the ledger holds for a contact, in place of a signal's hash. */
export const CONTACT_CODES = { sign_in: 1, vendor_report: 2, network: 3 } as const;

/** How many of the most frequent names each list of a tally keeps. */
export const LISTED_NAMES = 50;

const named = z.array(z.object({ name: z.string(), rows: z.int() }));

export const Tally = z
  .object({
    rows: z.int().describe('Each row is in exactly one of `counted`, `unattributed`, `unmatched` and `skipped`.'),
    counted: z.int().describe('Rows that say something of a person.'),
    unattributed: z
      .int()
      .describe('Rows that name an app, but no person. They discover the app, and count for nobody.'),
    unmatched: z.int().describe('Rows whose host or app name the catalog lacks.'),
    skipped: z.array(z.object({ reason: z.string(), rows: z.int() })),
    first_date: z.iso.date().nullable(),
    last_date: z.iso.date().nullable(),
    apps: named.describe('The apps with the most counted or unattributed rows.'),
    unattributed_devices: named.describe('The devices and addresses that a map could give a person.'),
    unmatched_names: named.describe('The most frequent app names that the catalog lacks.'),
    seats: z
      .array(z.object({ name: z.string(), holders: z.int() }))
      .describe('The products that a list of people names.'),
  })
  .meta({ id: 'Tally' });
export type Tally = z.infer<typeof Tally>;
