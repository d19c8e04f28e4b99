// What each endpoint should answer, worked out from the raw rows.
import { compared, count, daysOf, distinct, narrow, ofApp, sum, within } from './model.ts';

function stage(rows, app, range) {
  const days = ofApp(rows, app).map((row) => row.day);
  const earlier = days.some((day) => day < range.start);
  const during = days.some((day) => day >= range.start && day <= range.end);
  if (during && !earlier) return 'discovered';
  return earlier && !during ? 'dropped_off' : 'other';
}

function times(rows) {
  const ms = sum(rows.map((row) => row.ms));
  return {
    active_time_ms: ms,
    avg_time_ms_per_day: [ms, count(rows, 'day')],
    session_count: sum(rows.map((row) => row.sessions)),
  };
}

export function appFigures(world, question, app) {
  const rows = ofApp(narrow(world, question).rows, app);
  const used = within(rows, question.range);
  const [everyone, workingDays] = [world.users.length, count(within(world.rows, question.range), 'day')];
  const twentieths = 7 * count(used, 'user') * workingDays + 13 * count(used, 'day') * everyone;
  const reaches = (threshold) => used.length > 0 && twentieths >= threshold * everyone * workingDays;
  const usage_level = (reaches(10) && 'heavy') || (reaches(4) && 'medium') || 'light';
  const risky = app.categories.includes('AI') || usage_level === 'heavy';
  return {
    ...compared(question, (range) => ({
      unique_users: count(within(rows, range), 'user'),
      ...times(within(rows, range)),
    })),
    usage_level,
    risk_level: (app.approved && 'low') || (risky && 'high') || 'medium',
  };
}

export function list(world, question) {
  const { apps, rows } = narrow(world, question);
  return apps
    .filter((app) => app.name.toLowerCase().includes(question.q?.toLowerCase() ?? ''))
    .filter((app) =>
      question.filter
        ? stage(rows, app, question.range) === question.filter
        : question.zeroRows || within(ofApp(rows, app), question.range).length > 0,
    )
    .map((app) => ({ name: app.name, ...appFigures(world, question, app) }));
}

export function summary(world, question) {
  const { apps, rows, departments } = narrow(world, question);
  return compared(question, (range) => {
    const chosen = apps.filter((app) => !question.filter || stage(rows, app, range) === question.filter);
    const used = chosen.filter((app) => within(ofApp(rows, app), range).length > 0);
    const users = distinct(used.flatMap((app) => within(ofApp(rows, app), range)).map((row) => row.user));
    return {
      apps_used: used.length,
      apps_discovered: chosen.filter((app) => stage(rows, app, range) === 'discovered').length,
      apps_dropped_off: chosen.filter((app) => stage(rows, app, range) === 'dropped_off').length,
      categories_used: distinct(used.flatMap((app) => app.categories)).length,
      users: users.length,
      departments: departments.filter(({ members }) => members.some((user) => users.includes(user))).length,
    };
  });
}

export function categories(world, question) {
  const { apps, rows } = narrow(world, question);
  return distinct(apps.flatMap((app) => app.categories))
    .map((name) => {
      const own = apps.filter((app) => app.categories.includes(name)).flatMap((app) => ofApp(rows, app));
      const figures = (range) => ({
        app_count: count(within(own, range), 'app'),
        user_count: count(within(own, range), 'user'),
      });
      return { name, ...compared(question, figures) };
    })
    .filter((row) => row.app_count.value > 0);
}

export function departments(world, question) {
  const narrowed = narrow(world, question);
  return narrowed.departments
    .map(({ name, members }) => {
      const own = narrowed.rows.filter((row) => members.includes(row.user));
      const figures = (range) => ({
        user_count: count(within(own, range), 'user'),
        app_count: count(within(own, range), 'app'),
      });
      return { name, ...compared(question, figures) };
    })
    .filter((row) => row.user_count.value > 0);
}

function perUser(rows, question, figures) {
  return distinct(within(rows, question.range).map((row) => row.user)).map((name) => ({
    name,
    ...compared(question, (range) => figures(within(rows, range).filter((row) => row.user === name))),
  }));
}

export function users(world, question) {
  return perUser(narrow(world, question).rows, question, (rows) => ({ app_count: count(rows, 'app') }));
}

export function appUsers(world, question, app) {
  return perUser(ofApp(narrow(world, question).rows, app), question, (rows) => ({
    ...times(rows),
    days_active: count(rows, 'day'),
  }));
}

export function appActivity(world, question, app, metric) {
  const own = ofApp(narrow(world, question).rows, app);
  return daysOf(question.range).map((date) => {
    const rows = own.filter((row) => row.day === date);
    const { active_time_ms, session_count } = times(rows);
    return {
      date,
      value: { 'user-count': count(rows, 'user'), 'active-time': active_time_ms, 'session-count': session_count }[
        metric
      ],
    };
  });
}
