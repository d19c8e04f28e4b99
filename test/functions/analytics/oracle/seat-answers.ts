import { count, distinct, narrow, ofApp, sum, within } from './model.ts';

export function idleUsers(world, question, app) {
  const { rows } = narrow(world, question);
  const during = within(rows, question.range);
  const earlier = ofApp(rows, app).filter((row) => row.day < question.range.start);
  const idle = distinct(earlier.map((row) => row.user)).filter(
    (user) => !ofApp(during, app).some((row) => row.user === user),
  );
  return Object.fromEntries(
    idle.map((user) => {
      const days = earlier.filter((row) => row.user === user).map((row) => row.day);
      return [
        user,
        { last_used_date: days.sort().at(-1), reason: during.some((row) => row.user === user) ? 'unused' : 'no_data' },
      ];
    }),
  );
}

export function licenses(world, question) {
  const { range } = question;
  const licensed = narrow(world, question).apps.filter((app) => app.seats !== null);
  return Object.fromEntries(
    licensed.map((app) => {
      const unique_users = count(ofApp(within(world.rows, range), app), 'user');
      const silent = Object.values(idleUsers(world, { range }, app)).filter(({ reason }) => reason === 'no_data');
      const spare = Math.max(app.seats - unique_users, 0);
      const unused_licenses = Math.max(spare - silent.length, 0);
      const row = {
        license_count: app.seats,
        license_monthly_cost_cents: app.price,
        unique_users,
        unused_licenses,
        no_data_licenses: spare - unused_licenses,
        over_licenses: Math.max(unique_users - app.seats, 0),
        monthly_waste_cents: app.price === null ? null : unused_licenses * app.price,
      };
      return [app.name, row];
    }),
  );
}

export function overview(world, range) {
  const rows = within(world.rows, range);
  const used = world.apps.filter((app) => ofApp(rows, app).length > 0);
  const wastes = Object.values(licenses(world, { range })).flatMap((row) => row.monthly_waste_cents ?? []);
  return {
    apps_used: used.length,
    unapproved_apps: used.filter((app) => !app.approved).length,
    ai_apps: used.filter((app) => app.categories.includes('AI')).length,
    users: count(rows, 'user'),
    monthly_waste_cents: wastes.length > 0 ? sum(wastes) : null,
  };
}
