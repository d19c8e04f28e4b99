// What a delivery says. It is read at each attempt, so that no name is stored with it.
import sql from 'sql-template-tag';
import { type AlertRow, selectAlerts } from '../../shared/alerts/alert.ts';
import { DIGEST_TYPE, TEST_TYPE } from '../../shared/alerts/channel.ts';
import { withMessage } from '../../shared/alerts/wording.ts';
import type { Db } from '../../shared/db/session.ts';
import type { Channel, Content, Delivery } from './delivery.ts';

/** These keep a digest under Slack's 50 blocks and Teams's 28 KB. */
const DIGEST_ALERTS = 20;
const DIGEST_LINE = 250;
const LINE = 500;
const SUBJECT = 200;

/** Without line breaks, control characters, or the marks that reverse the direction of text. */
function oneLine(text: string, length: number): string {
  const characters = [...text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]+/gu, ' ')];
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : characters.join('');
}

const linkTo = (path: string): string | undefined =>
  process.env.DASHBOARD_URL && new URL(path, process.env.DASHBOARD_URL).href;

function testContent(channel: Channel, { created_at }: Delivery): Content {
  const [title, message] = ['A test from Sightline', 'This channel works. Alerts will arrive here.'];
  const event = { type: TEST_TYPE, timestamp: created_at, data: { channel_id: channel.id, message } };
  return { event, subject: title, title, lines: [message], link: linkTo('/channels') };
}

async function alertContent(db: Db, { alert_id }: Delivery): Promise<Content | undefined> {
  const row = await db.first<AlertRow>(sql`${selectAlerts} WHERE alert.id = ${alert_id}`);
  if (!row) return undefined;
  const alert = withMessage(row);
  const { type, created_at, client, app, message, summary } = alert;
  const named = summary?.app_names.length ? [`Apps include ${summary.app_names.join(', ')}`] : [];
  return {
    event: { type, timestamp: created_at, data: alert },
    subject: oneLine(`${oneLine(client.name, SUBJECT / 2)}: ${message}`, SUBJECT),
    title: oneLine(client.name, LINE),
    lines: [message, ...named].map((line) => oneLine(line, LINE)),
    link: linkTo(`/clients/${client.id}${app ? `/apps/${app.id}` : ''}`),
  };
}

async function digestContent(db: Db, { id, created_at }: Delivery): Promise<Content | undefined> {
  const isHeld = sql`alert.id = ANY (ARRAY(SELECT alert_id FROM alert_deliveries WHERE digest_id = ${id}))`;
  const counted = await db.rows<{ type: string; count: number }>(sql`
    SELECT type, count(*) FROM alerts alert WHERE ${isHeld} GROUP BY type ORDER BY type`);
  const total_count = counted.reduce((sum, { count }) => sum + count, 0);
  if (total_count === 0) return undefined;
  // Plain discoveries are the most and matter least, so they are the first to be left out.
  const rows = await db.rows<AlertRow>(sql`
    ${selectAlerts} WHERE ${isHeld}
    ORDER BY alert.type = 'app.discovered', alert.created_at DESC, alert.id LIMIT ${DIGEST_ALERTS}`);
  const alerts = rows.map(withMessage);
  const counts = Object.fromEntries(counted.map(({ type, count }) => [type, count]));
  const title = `Sightline digest: ${total_count} alert${total_count === 1 ? '' : 's'}`;
  const lines = alerts.map(({ client, message }) => oneLine(`${oneLine(client.name, 80)}: ${message}`, DIGEST_LINE));
  if (total_count > alerts.length) lines.push(`And ${total_count - alerts.length} more`);
  const event = { type: DIGEST_TYPE, timestamp: created_at, data: { total_count, counts, alerts } };
  return { event, subject: title, title, lines, link: linkTo('/alerts') };
}

/** Undefined if all that it was about is gone. */
export async function readContent(db: Db, channel: Channel, delivery: Delivery): Promise<Content | undefined> {
  if (delivery.type === TEST_TYPE) return testContent(channel, delivery);
  return delivery.type === DIGEST_TYPE ? digestContent(db, delivery) : alertContent(db, delivery);
}
