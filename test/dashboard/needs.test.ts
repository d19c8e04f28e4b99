import { expect, it } from 'vitest';
import { stepsOf } from '../../dashboard/pages/alerts/kinds.ts';
import { comingRenewals, largestWaste, urgentFirst } from '../../dashboard/pages/alerts/needs.ts';

const client = { id: 'c', name: 'Client' };
const alert = (id, type, more = {}) => ({ id, type, client, details: {}, created_at: '2025-01-01', ...more });
const idsOf = (needs) => needs.map(({ id }) => id);

it('ranks a summary by the most urgent of its facts, and an unknown type last', () => {
  const alerts = [
    alert('unknown', 'something.else'),
    alert('ai', 'app.ai_discovered'),
    alert('summary', 'app.discovered', { summary: { counts: { 'app.discovered': 9, 'grant.sensitive': 1 } } }),
    alert('leaver', 'leaver.active'),
  ];
  expect(idsOf(urgentFirst(alerts))).toEqual(['leaver', 'summary', 'ai', 'unknown']);
});

it('lists renewals by date, without those that have passed', () => {
  const renewals = ['2025-02-09', '2025-01-31', '2025-02-01'].map((date) =>
    alert(date, 'license.renewal_near', { details: { date } }),
  );
  expect(idsOf(comingRenewals(renewals, '2025-02-01'))).toEqual(['2025-02-01', '2025-02-09']);
});

it("does not let one currency's large numbers hide another's waste", () => {
  const rows = Object.entries({ JPY: [7e6, 9e6, 8e6], EUR: [500, 0, null] }).flatMap(([currency, amounts]) =>
    amounts.map((cents) => ({ client: { id: `${currency} ${cents}` }, currency, monthly_waste_cents: cents })),
  );
  expect(idsOf(largestWaste(rows))).toEqual(['JPY 9000000', 'JPY 8000000', 'EUR 500']);
});

it('gives every alert a next step, even if its app and person are gone', () => {
  const hrefs = (type, more?) => stepsOf(alert('a', type, more)).map(({ href }) => href);
  expect(hrefs('leaver.active', { user: { id: 'u' }, app: { id: 'p' } })).toEqual([
    '/clients/c/people/u',
    '/clients/c/apps/p',
  ]);
  expect(hrefs('leaver.active')).toEqual(['/clients/c']);
  expect(hrefs('grant.sensitive')).toEqual(['/clients/c/grants?reach=sensitive']);
});
