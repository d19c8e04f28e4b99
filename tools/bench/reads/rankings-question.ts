import sql from 'sql-template-tag';
import type { Totals } from '../../../shared/analytics/app-usage.ts';
import { fraction, fractionMetric } from '../../../shared/analytics/metric.ts';
import { countDays } from '../../../shared/calendar.ts';
import type { SeededClient } from '../data/client.ts';
import { SUMS } from './app-questions.ts';
import { countBoth, during, type Fields, periodQuery, type Question, WHOLE, YEAR } from './case.ts';
import { plainReports } from './sql-peer.ts';

interface Contender {
  id: string;
  name: string;
  now: number;
  before: number;
}

/** Both periods are equally long, so totals rank as their averages do. */
function rank(contenders: Contender[], divisor: number, decimals: number): Fields {
  const change = ({ now, before }: Contender): number => Math.abs(now - before);
  const rise = ({ now, before }: Contender): number => (before > 0 ? (now - before) / before : 0);
  const best = (score: (contender: Contender) => number): Fields | null => {
    const [won] = contenders
      .filter((contender) => score(contender) > 0)
      .sort((a, b) => score(b) - score(a) || change(b) - change(a) || (a.name < b.name ? -1 : 1));
    if (!won) return null;
    return {
      app: { id: won.id },
      metric: fractionMetric(fraction(won.now, divisor), fraction(won.before, divisor), decimals),
    };
  };
  return {
    leader: best(({ now }) => now),
    biggest_increase: best(rise),
    biggest_decrease: best((each) => -rise(each)),
  };
}

export function rankings(client: SeededClient): Question {
  return {
    path: '/apps/utilization/rankings',
    query: { ...periodQuery(YEAR), granularity: 'daily' },
    async ask(peer) {
      const [current, compared] = await countBoth<keyof Totals>(
        peer,
        YEAR,
        (range) => sql`
        SELECT application_id AS key, count(DISTINCT user_id) AS users, ${SUMS}
        FROM ${plainReports(client)} WHERE ${during(range)} GROUP BY 1`,
      );
      const apps = (await peer(sql`
        SELECT a.id, lower(canonical_name) AS name FROM apps a JOIN catalog_applications c ON c.id = catalog_app_id
        WHERE client_id = ${client.id}`)) as { id: string; name: string }[];
      const by = (total: keyof Totals): Contender[] =>
        apps.map((app) => ({
          ...app,
          now: current.get(app.id)?.[total] ?? 0,
          before: compared.get(app.id)?.[total] ?? 0,
        }));
      const days = countDays(YEAR[0]);
      const body = {
        by_session_count: rank(by('session_count'), days, 1),
        by_time: rank(by('active_ms'), days, 0),
        by_active_users: rank(by('users'), 1, 0),
      };
      return new Map([[WHOLE, body]]);
    },
  };
}
