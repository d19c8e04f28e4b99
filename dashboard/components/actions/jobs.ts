import { flushSync } from 'react-dom';
import { navigate } from 'wouter/use-browser-location';
import type { Schemas } from '../../../client/index.ts';
import { client, statusOf } from '../../api.ts';

export const JOB_POLL_MS = 1_000;

/** Waits for the job of a 202 to end, and throws if it failed. Any other answer has ended already. */
export async function followJob(
  client_id: string,
  answer: { data?: unknown; response: Response },
  report: (progress: number) => void = () => {},
): Promise<void> {
  if (answer.response.status !== 202) return;
  let job = answer.data as Schemas['Job'];
  const params = { path: { client_id, job_id: job.id } };
  while (job.status !== 'done') {
    if (job.status === 'failed') throw new Error(job.error ?? 'The job failed');
    report(job.progress);
    await new Promise((resume) => setTimeout(resume, JOB_POLL_MS));
    try {
      job = (await client.GET('/v2/clients/{client_id}/jobs/{job_id}', { params })).data ?? job;
    } catch (error) {
      // A purge deletes its own job.
      if (job.kind === 'purge_client' && statusOf(error) === 404) return;
      if (statusOf(error) !== 503) throw error;
    }
  }
}

/** Leaves the page of something deleted before the refresh asks for it again, unless its reader has moved on. */
export function leave(deletedId: string, to: string): void {
  if (location.pathname.includes(deletedId)) flushSync(() => navigate(to, { replace: true }));
}
