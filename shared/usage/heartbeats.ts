import sql, { raw, type Sql } from 'sql-template-tag';

export const ACTIVITY_COUNTS = [
  'chrome_activity_count',
  'edge_activity_count',
  'firefox_activity_count',
  'desktop_activity_count',
  'web_accessibility_activity_count',
] as const;

export const totalActivity = raw(`(${ACTIVITY_COUNTS.join(' + ')})`);

/** Stores a SELECT of (device_id, user_id, generated_at, counts). A repeat keeps the greatest of each count. */
export function mergeHeartbeats(clientId: string, select: Sql): Sql {
  const greatest = ACTIVITY_COUNTS.map((count) => `${count} = greatest(h.${count}, excluded.${count})`);
  return sql`
    INSERT INTO heartbeats AS h (client_id, device_id, user_id, generated_at, ${raw(ACTIVITY_COUNTS.join(', '))})
    SELECT ${clientId}::uuid, * FROM (${select}) sent
    ON CONFLICT (device_id, generated_at, user_id) DO UPDATE SET ${raw(greatest.join(', '))}`;
}
