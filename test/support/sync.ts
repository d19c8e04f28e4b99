/**
 * Runs a connection's sync to its end, and gives the job and the connection. `aws` is from `useAws()`; first call
 * `aws.divertProviders(mock.url)`.
 */
export async function syncNow(aws, { admin, C }, connectionId: string) {
  const path = `${C}/connections/${connectionId}`;
  const { id } = await admin.post(`${path}/sync`);
  await aws.drainQueue();
  return { job: await admin.get(`${C}/jobs/${id}`), connection: await admin.get(path) };
}
