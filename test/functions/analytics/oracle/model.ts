// A brute-force model of the product's rules. It imports nothing from the product, and is slow on purpose.

export const distinct = (values) => [...new Set(values)];
export const sum = (values) => values.reduce((total, value) => total + value, 0);

export function shiftDay(day: string, days: number) {
  const date = new Date(`${day}T12:00:00Z`);
  date.setUTCDate(date.getUTCDate() + days);
  return date.toISOString().slice(0, 10);
}

export function daysOf({ start, end }) {
  const days = [];
  for (let day = start; day <= end; day = shiftDay(day, 1)) days.push(day);
  return days;
}

/** top / bottom by long division, half away from zero. */
export function divide(top, bottom, decimals = 0) {
  const [size, divisor] = [BigInt(top < 0 ? -top : top) * 10n ** BigInt(decimals), BigInt(bottom)];
  const units = size / divisor + ((size % divisor) * 2n >= divisor ? 1n : 0n);
  return units === 0n ? 0 : Number(`${top < 0 ? '-' : ''}${units}e-${decimals}`);
}

/** A figure is a count, or [top, bottom]. */
export function exact(figure) {
  const [top, bottom] = Array.isArray(figure) ? figure : [figure, 1];
  return bottom ? [BigInt(top), BigInt(bottom)] : [0n, 1n];
}

export function metric(now, before, decimals = 0) {
  const [a, b] = exact(now);
  if (before === undefined) return { value: divide(a, b, decimals), change_pct: null, compare_value: null };
  const [c, d] = exact(before);
  const change_pct = c === 0n ? null : divide(100n * (a * d - c * b), c * b, 1);
  return { value: divide(a, b, decimals), change_pct, compare_value: divide(c, d, decimals) };
}

/** One row per source, user, day and signal, with the greatest numbers that were ever sent. */
export function standingTotals(reports) {
  const groups = Map.groupBy(reports, (each) =>
    JSON.stringify([each.source, each.user, each.day, each.app, each.signal]),
  );
  return [...groups.values()]
    .map((group) => ({
      ...group[0],
      ms: Math.max(...group.map((each) => each.ms)),
      sessions: Math.max(...group.map((each) => each.sessions)),
    }))
    .filter((row) => row.ms > 0 || row.sessions > 0);
}

export const within = (rows, { start, end }) => rows.filter((row) => row.day >= start && row.day <= end);
export const ofApp = (rows, app) => rows.filter((row) => row.app === app.name);
export const count = (rows, field) => distinct(rows.map((row) => row[field])).length;

/** The apps and usage rows that a question is about. */
export function narrow(world, question) {
  const apps = world.apps.filter(
    (app) =>
      (question.approved === undefined || app.approved === question.approved) &&
      (question.favorite === undefined || app.favorite === question.favorite) &&
      (!question.categories || app.categories.some((category) => question.categories.includes(category))) &&
      (!question.vendors || question.vendors.includes(app.vendor)),
  );
  const departments = world.departments.filter(
    ({ name }) => !question.departments || question.departments.includes(name),
  );
  const rows = world.rows.filter(
    (row) =>
      apps.some((app) => app.name === row.app) &&
      (!question.departments || departments.some(({ members }) => members.includes(row.user))),
  );
  return { apps, rows, departments };
}

/** Each figure that `measure` gives for the period, against the same for the comparison. */
export function compared(question, measure) {
  const [now, before] = [measure(question.range), question.comparison && measure(question.comparison)];
  return Object.fromEntries(Object.keys(now).map((name) => [name, metric(now[name], before?.[name])]));
}
