import { expect } from 'vitest';

/** Stores a file as a caller would, and gives what a log import takes. */
export async function uploadLog(staff, C: string, name: string, content: string | Buffer = 'Not a log') {
  const body = Buffer.from(content);
  const { uploads } = await staff.post(`${C}/log-uploads`, { files: [{ size_bytes: body.length }] });
  expect((await fetch(uploads[0].upload_url, { method: 'PUT', body })).status).toBe(200);
  return { upload_id: uploads[0].id, name };
}

/** A row of an Umbrella DNS log. `who` is an email address or a device's name. */
export function dnsRow(day: string, who: string, host: string, action = 'Allowed') {
  const [identity, kind] = who.includes('@') ? [`Someone (${who})`, 'AD Users'] : [who, 'Roaming Computers'];
  const cells = [`${day} 12:00:00`, identity, identity, '10.0.0.99', '203.0.113.10', action, '1 (A)', 'NOERROR'];
  return `"${[...cells, `${host}.`, '', kind, kind, ''].join('","')}"\n`;
}
