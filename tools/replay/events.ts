// The files in events/, made ready to send: their {{placeholders}} are filled from a tenant that is set up for them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FunctionName } from '../../functions/index.ts';
import type { DemoApi } from '../../local/demo/demo-api.ts';
import { PROJECT_ROOT } from '../../shared/paths.ts';
import { publishTextRelease } from './text-release.ts';

export type Placeholders = Record<string, string>;

/** A part of each function's answer, as JSON, that it gives only when all went well. */
export const SIGNS_OF_SUCCESS: Record<FunctionName, RegExp> = {
  accounts: /"statusCode":201.*Europe\/Paris/,
  'agent-releases': /"statusCode":302.*X-Amz-Signature/,
  analytics: /"statusCode":200.*Slack/,
  apps: /"statusCode":200.*created_by_summary/,
  catalog: /"statusCode":200.*Slack/,
  connections: /"statusCode":201.*example\.okta\.com/,
  devices: /"statusCode":200.*agent_versions/,
  directory: /"statusCode":200.*ann@example.com/,
  jobs: /"statusCode":202.*pending/,
  ingest: /"statusCode":200.*accepted\\":1/,
  meta: /"statusCode":200.*Sightline API/,
  'agent-release-publishing': /"statusCode":204/,
  'job-worker': /"batchItemFailures":\[\]/,
  'alert-worker': /"batchItemFailures":\[\]/,
  maintenance: /"migrations":\[\]/,
  // A replay must call no third party, so its event is one that the guard turns down.
  outbound: /"refused":"Only HTTPS/,
};

export async function setUpTenant(operator: DemoApi): Promise<Placeholders> {
  const partner = await operator.post<{ id: string; admin_api_key: string }>('/partners', {
    name: 'Replay',
    admin: { email: 'admin@example.com', display_name: 'Admin' },
  });
  const admin = operator.as(partner.admin_api_key);
  const client = await admin.post<{ id: string }>('/clients', { name: 'Replay', timezone: 'UTC' });
  const day = '2026-03-09';
  await admin.post(`/clients/${client.id}/usage-imports`, {
    source: 'replay',
    reports: [{ user_key: 'ann@example.com', activity_date: day, process: 'Slack', active_ms: 1, session_count: 1 }],
  });
  const job = await admin.post<{ id: string }>(`/clients/${client.id}/analytics/exports`, {
    kind: 'usage_reports',
    start_date: day,
    end_date: day,
  });
  // One to download, and one to withdraw.
  for (const version of ['1.0.0', '1.1.0']) await publishTextRelease(operator, version);
  return {
    operator_token: operator.token,
    admin_token: admin.token,
    partner_id: partner.id,
    client_id: client.id,
    export_id: job.id,
    version: '1.1.0',
  };
}

export function eventFor(name: FunctionName, placeholders: Placeholders): string {
  return readFileSync(join(PROJECT_ROOT, 'events', `${name}.json`), 'utf8').replace(/\{\{(\w+)\}\}/g, (_, key) => {
    const value = placeholders[key];
    if (value === undefined) throw new Error(`events/${name}.json has the unknown placeholder ${key}`);
    return value;
  });
}
