// The answers that depend on the granularity.
import { count, daysOf, exact, metric, narrow, ofApp, shiftDay, sum, within } from './model.ts';

function bucketStart(granularity: string, day: string) {
  const starts = {
    daily: () => true,
    weekly: (each) => new Date(each).toUTCString().startsWith('Mon'),
    monthly: (each) => each.endsWith('-01'),
    quarterly: (each) => /-(01|04|07|10)-01$/.test(each),
  }[granularity];
  return starts(day) ? day : bucketStart(granularity, shiftDay(day, -1));
}

const startCache = new Map();
function bucketsOf(granularity, range) {
  return Map.groupBy(daysOf(range), (day) => {
    if (!startCache.has(granularity + day)) startCache.set(granularity + day, bucketStart(granularity, day));
    return startCache.get(granularity + day);
  });
}

export function timeseries(world, question) {
  const { apps, rows } = narrow(world, question);
  return [...bucketsOf(question.granularity, question.range)].map(([date, days]) => {
    const used = apps.filter((app) => ofApp(rows, app).some((row) => days.includes(row.day)));
    const plain = used.filter((app) => !app.categories.includes('AI'));
    return {
      date,
      unused_apps: apps.filter((app) => !used.includes(app) && ofApp(rows, app).some((row) => row.day < days[0]))
        .length,
      unapproved_apps: plain.filter((app) => !app.approved).length,
      ai_apps: used.length - plain.length,
      other_apps: plain.filter((app) => app.approved).length,
    };
  });
}

// Every bucket's length in days divides this, so each day is a whole number of parts.
const PARTS = 28n * 29n * 31n * 90n * 91n * 92n;

function lengthInParts(granularity, range) {
  const whole = bucketsOf(granularity, { start: shiftDay(range.start, -92), end: shiftDay(range.end, 92) });
  return [...bucketsOf(granularity, range)].reduce(
    (parts, [start, days]) => parts + (BigInt(days.length) * PARTS) / BigInt(whole.get(start).length),
    0n,
  );
}

const order = ([a, b], [c, d]) => Math.sign(Number(a * d - c * b));
const gap = ([a, b], [c, d]) => [order([a, b], [c, d]) < 0 ? c * b - a * d : a * d - c * b, b * d];

function ranking(measure, entries, decimals) {
  const growth = ({ now: [a, b], before: [c, d] }) => [a * d, b * c];
  const first = (candidates, better) => {
    const [won] = candidates.toSorted(
      (x, y) =>
        better(y, x) ||
        (x.before && order(gap(y.now, y.before), gap(x.now, x.before))) ||
        x.name.toLowerCase().localeCompare(y.name.toLowerCase()),
    );
    return won ? { app: won.name, metric: metric(won.now, won.before, decimals) } : null;
  };
  const movers = (sign) => entries.filter(({ now, before }) => before?.[0] > 0n && order(now, before) === sign);
  return {
    measure,
    leader: first(
      entries.filter(({ now }) => now[0] > 0n),
      (x, y) => order(x.now, y.now),
    ),
    biggest_increase: first(movers(1), (x, y) => order(growth(x), growth(y))),
    biggest_decrease: first(movers(-1), (x, y) => order(growth(y), growth(x))),
  };
}

export function rankings(world, question) {
  const { apps, rows } = narrow(world, question);
  const ranges = [question.range, question.comparison].filter(Boolean);
  const lengths = ranges.map((range) => lengthInParts(question.granularity, range));
  const entries = (figure) =>
    apps.map((app) => {
      const [now, before] = ranges.map((range, at) => exact(figure(within(ofApp(rows, app), range), lengths[at])));
      return { name: app.name, now, before };
    });
  const perBucket = (field) => (used, parts) => [BigInt(sum(used.map((row) => row[field]))) * PARTS, parts];
  return {
    by_session_count: ranking('avg_session_count_per_bucket', entries(perBucket('sessions')), 1),
    by_time: ranking('avg_active_time_per_bucket_ms', entries(perBucket('ms')), 0),
    by_active_users: ranking(
      'unique_users',
      entries((used) => count(used, 'user')),
      0,
    ),
  };
}
