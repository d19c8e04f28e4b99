import sql from 'sql-template-tag';

/** Whether the row of enrollment_tokens named `t` can still enrol a device. */
export const isActiveToken = sql`
  NOT t.is_deleted AND coalesce(t.expires_at > now(), true) AND coalesce(t.use_count < t.max_uses, true)`;
