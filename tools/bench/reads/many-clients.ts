import sql from 'sql-template-tag';
import { AI_CATEGORY_ID } from '../../../shared/resources/catalog.ts';
import { MANY_CLIENTS } from '../data/many-clients.ts';
import { figure, milliseconds, table, times } from '../markdown.ts';
import type { Bench, Section } from '../section.ts';
import { measure } from '../timing.ts';
import { differences } from './answers.ts';
import { countsBy, during, type Fields, idIn, MONTH, rangeQuery } from './case.ts';
import { selectSeats } from './seat-questions.ts';

const [RANGE] = MONTH;

async function run({ stack, manyClientsToken, owner, partnerId, fail }: Bench): Promise<string[]> {
  const api = stack.apiAs(manyClientsToken);
  const path = `/analytics/clients?${new URLSearchParams({ ...rangeQuery(RANGE), page_size: '200', sort_by: 'monthly_waste_cents' })}`;
  const product = await measure(() => api.request<{ data: Fields[] }>('GET', path));

  const clients = sql`SELECT id FROM clients WHERE partner_id <> ${partnerId}`;
  const select = sql`
    SELECT * FROM (
      SELECT r.client_id AS key, count(DISTINCT a.id) AS apps_used, count(DISTINCT user_id) AS users,
             count(DISTINCT a.id) FILTER (WHERE NOT is_approved) AS unapproved_apps,
             count(DISTINCT a.id) FILTER (WHERE catalog_app_id IN (
               SELECT catalog_app_id FROM catalog_application_catalog_categories WHERE category_id = ${AI_CATEGORY_ID})) AS ai_apps
      FROM app_usage_reports r JOIN apps a ON a.id = application_id
      WHERE r.client_id IN (${clients}) AND ${during(RANGE)} GROUP BY 1) used
    JOIN (SELECT client_id AS key, sum(waste) AS monthly_waste_cents FROM (${selectSeats(sql`app_usage_reports`, clients, RANGE)}) s GROUP BY 1) wasted USING (key)`;
  const plain = await measure(() => countsBy(async (statement) => (await owner.query(statement)).rows, select));

  const found = differences(new Map(product.result.data.map((row) => [idIn('client')(row), row])), plain.result);
  if (found.length > 0) fail(`clients differs from SQL in ${found.length} places, first: ${found[0]}`);
  const { clients: count, users, apps } = MANY_CLIENTS;
  return [
    `${figure(count)} clients of ${users} users and ${apps} apps with 90 days of usage, asked about 30 days, on one page.`,
    table(
      ['Request', 'Sightline', 'Plain SQL', 'Speed-up', 'Answers'],
      [
        [
          '`/analytics/clients`',
          milliseconds(product.ms),
          milliseconds(plain.ms),
          times(plain.ms / product.ms),
          found.length > 0 ? '**differ**' : 'match',
        ],
      ],
    ),
  ];
}

export const manyClients: Section = { title: 'Many clients', cases: ['clients'], run };
