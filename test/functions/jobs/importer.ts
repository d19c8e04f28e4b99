import { beforeEach } from 'vitest';
import { useAws } from '../../support/aws.ts';
import { useDatabase } from '../../support/database.ts';
import { uploadLog } from '../../support/logs.ts';
import { newTenant } from '../../support/tenants.ts';

/** Gives the test file a database, an S3 and a queue, and a way to make tenants that import logs. */
export function useLogImports() {
  const { asOwner } = useDatabase();
  const { drainQueue, listKeys } = useAws();
  beforeEach(drainQueue);

  async function newImporter(options = {}) {
    const tenant = await newTenant(options);
    const { admin, C, client } = tenant;
    const statusOf = ({ id }) => admin.get(`${C}/log-imports/${id}`);

    /** `files` are contents by name. */
    async function start(files, fields = {}) {
      const uploads = await Promise.all(Object.entries(files).map(([name, body]) => uploadLog(admin, C, name, body)));
      return admin.post(`${C}/log-imports`, { uploads, ...fields });
    }

    return {
      ...tenant,
      start,
      statusOf,
      async importLogs(files, fields = {}) {
        const job = await start(files, fields);
        await drainQueue();
        return statusOf(job);
      },
      sources: () => admin.all(`${C}/usage-sources`),
      storedUploads: async () =>
        (await listKeys(process.env.UPLOADS_BUCKET)).filter((key) => key.startsWith(client.id)),
      /** A line for each session, so that a doubled one shows. Any active time hides the line. */
      async sessions() {
        const rows = await asOwner(
          `SELECT concat_ws(' ', activity_date, split_part(user_key, '@', 1), canonical_name) AS line
           FROM app_usage_reports r JOIN users u ON u.id = r.user_id JOIN apps a ON a.id = r.application_id
             JOIN catalog_applications ca ON ca.id = a.catalog_app_id, generate_series(1, total_session_count)
           WHERE r.client_id = $1 AND total_active_ms = 0`,
          [client.id],
        );
        return rows.map((row) => row.line).sort();
      },
    };
  }
  return { asOwner, drainQueue, newImporter };
}
