import sql, { type Sql } from 'sql-template-tag';
import { AI_CATEGORY_ID } from '../../../shared/resources/catalog.ts';
import { MANY_CLIENTS } from '../data/many-clients.ts';
import { figure, milliseconds, table, times } from '../markdown.ts';
import type { Bench, Section } from '../section.ts';
import { measure, measureInTurns, type Timing } from '../timing.ts';
import { differences } from './answers.ts';
import { type Answer, countsBy, during, type Fields, idIn, MONTH, rangeQuery } from './case.ts';
import { selectSeats } from './seat-questions.ts';

const [RANGE] = MONTH;
/** The most that a request may take, as a multiple of a request for one row. */
const TARGET = 25;

interface Question {
  name: string;
  title: string;
  path: string;
  query?: Record<string, string>;
  /** The field of a row whose id names it. */
  key: string;
  select: Sql;
}

const TOTALS = sql`count(DISTINCT user_id) AS unique_users, sum(total_active_ms) AS active_time_ms, sum(total_session_count) AS session_count`;

function usageOf(clients: Sql): Sql {
  return sql`app_usage_reports r JOIN apps a ON a.id = application_id WHERE r.client_id IN (${clients}) AND ${during(RANGE)}`;
}

function questions(clients: Sql, app: { id: string; name: string }): Question[] {
  const usage = usageOf(clients);
  const byApp = (which: Sql): Sql => sql`
    SELECT catalog_app_id AS key, count(DISTINCT r.client_id) AS client_count,
           count(DISTINCT r.client_id) FILTER (WHERE NOT is_approved) AS unapproved_client_count, ${TOTALS}
    FROM ${usage} AND ${which} GROUP BY 1`;
  const overviews = sql`
    SELECT * FROM (
      SELECT r.client_id AS key, count(DISTINCT a.id) AS apps_used, count(DISTINCT user_id) AS users,
             count(DISTINCT a.id) FILTER (WHERE NOT is_approved) AS unapproved_apps,
             count(DISTINCT a.id) FILTER (WHERE catalog_app_id IN (
               SELECT catalog_app_id FROM catalog_application_catalog_categories WHERE category_id = ${AI_CATEGORY_ID})) AS ai_apps
      FROM ${usage} GROUP BY 1) used
    JOIN (SELECT client_id AS key, sum(waste) AS monthly_waste_cents FROM (${selectSeats(sql`app_usage_reports`, clients, RANGE)}) s GROUP BY 1) wasted USING (key)`;
  const isNamed = sql`catalog_app_id IN (SELECT id FROM catalog_applications WHERE strpos(lower(canonical_name), lower(${app.name})) > 0)`;
  return [
    {
      name: 'clients',
      title: '`/analytics/clients`, by waste',
      path: '/clients',
      query: { sort_by: 'monthly_waste_cents' },
      key: 'client',
      select: overviews,
    },
    { name: 'all-apps', title: '`/analytics/apps`', path: '/apps', key: 'catalog_app', select: byApp(sql`true`) },
    {
      name: 'app-search',
      title: '`/analytics/apps?q=`',
      path: '/apps',
      query: { q: app.name },
      key: 'catalog_app',
      select: byApp(isNamed),
    },
    {
      name: 'app-clients',
      title: '`/analytics/apps/{id}/clients`',
      path: `/apps/${app.id}/clients`,
      key: 'client',
      select: sql`SELECT r.client_id AS key, ${TOTALS} FROM ${usage} AND catalog_app_id = ${app.id} GROUP BY 1`,
    },
  ];
}

async function run({ stack, manyClientsToken, owner, partnerId, wants, fail }: Bench): Promise<string[]> {
  const api = stack.apiAs(manyClientsToken);
  const page = ({ path, query }: Question, cursor?: string): Promise<{ data: Fields[]; next_cursor: string | null }> =>
    api.request(
      'GET',
      `/analytics${path}?${new URLSearchParams({ ...rangeQuery(RANGE), page_size: '200', ...query, ...(cursor && { cursor }) })}`,
    );
  async function allPages(question: Question, cursor?: string): Promise<Answer> {
    const { data, next_cursor } = await page(question, cursor);
    const rest = next_cursor ? await allPages(question, next_cursor) : [];
    return new Map([...data.map((row) => [idIn(question.key)(row), row] as const), ...rest]);
  }

  const clients = sql`SELECT id FROM clients WHERE partner_id <> ${partnerId}`;
  const [client] = (await owner.query(clients)).rows;
  const {
    rows: [commonest],
  } = await owner.query(sql`
    SELECT ca.id, canonical_name AS name FROM apps JOIN catalog_applications ca ON ca.id = catalog_app_id
    WHERE client_id IN (${clients}) GROUP BY ca.id ORDER BY count(*) DESC, canonical_name LIMIT 1`);
  const asked = questions(clients, commonest).filter(({ name }) => wants(name));
  const [oneRow, products] = await measureInTurns(
    () => api.request('GET', `/clients/${client.id}`),
    asked.map((question) => () => page(question)),
  );

  const rows = [];
  for (const [at, question] of asked.entries()) {
    const product = products[at] as Timing<unknown>;
    const plain = await measure(() =>
      countsBy(async (statement) => (await owner.query(statement)).rows, question.select),
    );
    const found = differences(await allPages(question), plain.result);
    if (found.length > 0) fail(`${question.name} differs from SQL in ${found.length} places, first: ${found[0]}`);
    rows.push([
      `\`${question.name}\``,
      question.title,
      milliseconds(product.ms),
      times(product.ms / oneRow.ms),
      milliseconds(plain.ms),
      times(plain.ms / product.ms),
      found.length > 0 ? '**differ**' : 'match',
      product.ms <= TARGET * oneRow.ms ? 'met' : '**missed**',
    ]);
  }
  const { clients: count, users, apps } = MANY_CLIENTS;
  return [
    `${figure(count)} clients of ${users} users and ${apps} apps with 90 days of usage, asked about 30 days, for a page ` +
      `of 200. The target is ${TARGET}x a request for one row (\`GET C\`), which took ${milliseconds(oneRow.ms)}.`,
    table(['Case', 'Request', 'Sightline', 'Of one row', 'Plain SQL', 'Speed-up', 'Answers', 'Target'], rows),
  ];
}

export const manyClients: Section = {
  title: 'Many clients',
  cases: ['clients', 'all-apps', 'app-search', 'app-clients'],
  run,
};
