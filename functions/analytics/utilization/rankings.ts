import * as z from 'zod';
import { appTotals, NO_USAGE, type Totals } from '../../../shared/analytics/app-usage.ts';
import {
  compareFractions,
  type Fraction,
  fraction,
  fractionMetric,
  Metric,
  magnitude,
  percentChange,
  subtract,
} from '../../../shared/analytics/metric.ts';
import { Granularity, measureBoth, Period, periodFields, readPeriods } from '../../../shared/analytics/period.ts';
import { idsOf, loadApps, loadScope, narrowTo, scopeFields } from '../../../shared/analytics/scope.ts';
import { allow } from '../../../shared/auth/caller.ts';
import { endpoint } from '../../../shared/http/endpoint.ts';
import { ok } from '../../../shared/http/responses.ts';
import { AppRef } from '../../../shared/resources/app.ts';
import { lengthInBuckets } from '../buckets.ts';

const RankedApp = z.object({ app: AppRef, metric: Metric }).meta({ id: 'RankedApp' });

const Ranking = z
  .object({
    measure: z.enum(['avg_session_count_per_bucket', 'avg_active_time_per_bucket_ms', 'unique_users']),
    leader: RankedApp.nullable(),
    biggest_increase: RankedApp.nullable(),
    biggest_decrease: RankedApp.nullable(),
  })
  .meta({ id: 'Ranking' });
type Ranking = z.infer<typeof Ranking>;

interface Contender {
  app: AppRef;
  now: Fraction;
  before: Fraction | undefined;
}

const ZERO = fraction(0);

function breakTie(a: Contender, b: Contender): number {
  const change = ({ now, before }: Contender): Fraction => (before ? magnitude(subtract(now, before)) : ZERO);
  const label = ({ app }: Contender): string => `${app.canonical_name.toLowerCase()}\0${app.id}`;
  return compareFractions(change(a), change(b)) || (label(a) < label(b) ? 1 : -1);
}

/** The contender with the highest score, if any scores above 0. */
function winner(contenders: Contender[], score: (contender: Contender) => Fraction | undefined): Contender | undefined {
  let best: { contender: Contender; points: Fraction } | undefined;
  for (const contender of contenders) {
    const points = score(contender);
    if (!points || points.top <= 0n) continue;
    if (!best || (compareFractions(points, best.points) || breakTie(contender, best.contender)) > 0)
      best = { contender, points };
  }
  return best?.contender;
}

function rank(measure: Ranking['measure'], contenders: Contender[], decimals = 0): Ranking {
  const slot = (won: Contender | undefined): Ranking['leader'] =>
    won ? { app: won.app, metric: fractionMetric(won.now, won.before, decimals) } : null;
  const rise = ({ now, before }: Contender): Fraction | undefined => before && percentChange(now, before);
  return {
    measure,
    leader: slot(winner(contenders, ({ now }) => now)),
    biggest_increase: slot(winner(contenders, rise)),
    biggest_decrease: slot(winner(contenders, (contender) => subtract(ZERO, rise(contender) ?? ZERO))),
  };
}

export const getUtilizationRankings = endpoint({
  name: 'getUtilizationRankings',
  method: 'GET',
  path: '/v2/clients/{client_id}/analytics/apps/utilization/rankings',
  allow: allow.readers,
  summary: 'Rank apps',
  description:
    'The leader and the biggest movers by sessions, time and users. Sessions and time are averages per bucket, so ' +
    'periods of different lengths compare fairly. Movers need a comparison.',
  query: {
    ...periodFields,
    granularity: Granularity.describe('The bucket that averages are taken over.'),
    ...scopeFields,
  },
  response: ok(
    z
      .object({ period: Period, by_session_count: Ranking, by_time: Ranking, by_active_users: Ranking })
      .meta({ id: 'Rankings' }),
  ),
  async handle({ db, client, query }) {
    const periods = readPeriods(query);
    const scope = await loadScope(db, client.id, query.department_ids);
    const apps = await loadApps(scope, query);
    const [current, compared] = await measureBoth(periods, async (range) => ({
      totals: await appTotals(narrowTo(scope, idsOf(apps)), range),
      length: lengthInBuckets(query.granularity, range),
    }));

    const contenders = (total: keyof Totals): Contender[] => {
      const figure = ({ totals, length }: typeof current, id: string): Fraction => {
        const value = BigInt((totals.get(id) ?? NO_USAGE)[total]);
        return total === 'users' ? fraction(value) : fraction(value * length.bottom, length.top);
      };
      return apps.map(({ app }) => ({
        app,
        now: figure(current, app.id),
        before: compared && figure(compared, app.id),
      }));
    };
    return {
      period: periods.period,
      by_session_count: rank('avg_session_count_per_bucket', contenders('session_count'), 1),
      by_time: rank('avg_active_time_per_bucket_ms', contenders('active_ms')),
      by_active_users: rank('unique_users', contenders('users')),
    };
  },
});
