// How an app, as `a`, is known. It is worked out on each read, so undoing a source or erasing a person shows at once.
import sql from 'sql-template-tag';
import * as z from 'zod';
import { CONTACT_CODES, Evidence } from '../../shared/evidence.ts';

export const evidenceFields = {
  evidence: z
    .array(Evidence)
    .describe('Only `measured` comes with time. The others prove contact on a day or, for `grant`, access.'),
  last_seen_date: z.iso.date().nullable().describe('The last day of use or contact, with or without a person.'),
};

/** Gives `known.evidence` and `known.last_seen_date`. */
export const joinEvidence = sql`
  CROSS JOIN LATERAL (
    SELECT max(last_day(month, days)) AS last_date, bool_or(active_ms > 0) AS has_time
    FROM usage_app_months WHERE application_id = a.id) used
  CROSS JOIN LATERAL (
    SELECT array_agg(kind) AS kinds, max(last_unattributed_date) AS last_date, bool_or(contact_count > 0) AS has_people
    FROM app_evidence WHERE app_id = a.id AND (contact_count > 0 OR last_unattributed_date IS NOT NULL)) contact
  CROSS JOIN LATERAL (
    SELECT greatest(used.last_date, contact.last_date) AS last_seen_date, array_remove(ARRAY[
      -- Sessions without time were measured too, if no contact accounts for them.
      CASE WHEN used.has_time OR (used.last_date IS NOT NULL AND contact.has_people IS NOT TRUE) THEN 'measured' END,
      CASE WHEN ${CONTACT_CODES.sign_in} = ANY (contact.kinds) THEN 'sign_in' END,
      CASE WHEN ${CONTACT_CODES.vendor_report} = ANY (contact.kinds) THEN 'vendor_report' END,
      CASE WHEN ${CONTACT_CODES.network} = ANY (contact.kinds) THEN 'network' END,
      (SELECT 'grant' FROM app_grants WHERE client_id = a.client_id AND app_id = a.id LIMIT 1)
    ], NULL) AS evidence) known`;
