// Stands in for SES's SendEmail: each mail becomes an .eml file, and none leaves the machine.
import { randomBytes, randomUUID } from 'node:crypto';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import * as z from 'zod';
import { serveOnLoopback } from './loopback-server.ts';
import type { Service } from './service.ts';

const MAX_LINE_BYTES = 998;
const headerText = z.string().regex(/^[^\r\n]+$/);

const Mail = z.object({
  FromEmailAddress: headerText,
  Destination: z.object({ ToAddresses: z.array(headerText).min(1) }),
  Content: z.object({
    Simple: z.object({
      Subject: z.object({ Data: headerText }),
      Body: z.object({ Text: z.object({ Data: z.string() }) }),
      Headers: z.array(z.object({ Name: headerText, Value: headerText })),
    }),
  }),
});

const base64 = (text: string): string => Buffer.from(text).toString('base64');

/** RFC 2047. Eleven characters of any kind fit in one word. */
function encodedWords(text: string): string {
  if (/^[ -~]*$/.test(text)) return text;
  return Array.from(text.matchAll(/.{1,11}/gsu), ([part]) => `=?UTF-8?B?${base64(part)}?=`).join('\r\n ');
}

function emlOf({ FromEmailAddress, Destination, Content: { Simple } }: z.infer<typeof Mail>, id: string): string {
  const lines = Simple.Body.Text.Data.split('\n');
  const fits = lines.every((line) => Buffer.byteLength(line) <= MAX_LINE_BYTES);
  const text = lines.join('\r\n');
  return [
    `From: ${FromEmailAddress}`,
    `To: ${Destination.ToAddresses.join(', ')}`,
    `Subject: ${encodedWords(Simple.Subject.Data)}`,
    `Date: ${new Date().toUTCString().replace('GMT', '+0000')}`,
    `Message-ID: <${id}@localhost>`,
    ...Simple.Headers.map(({ Name, Value }) => `${Name}: ${Value}`),
    'MIME-Version: 1.0',
    'Content-Type: text/plain; charset=UTF-8',
    `Content-Transfer-Encoding: ${fits ? '8bit' : 'base64'}`,
    '',
    fits ? text : base64(text).replace(/.{1,76}/g, '$&\r\n'),
  ].join('\r\n');
}

export async function startMail(directory: string): Promise<Service> {
  await mkdir(directory, { recursive: true, mode: 0o700 });
  // Only the functions are told the path, so no other program on the machine can fill the folder.
  const base = `/${randomBytes(16).toString('hex')}`;
  const server = await serveOnLoopback(async (request, response) => {
    try {
      if (request.url !== `${base}/v2/email/outbound-emails`) throw new Error('No such operation');
      const id = randomUUID();
      const file = join(directory, `${new Date().toISOString().replaceAll(':', '-')}-${id}`);
      await writeFile(`${file}.part`, emlOf(Mail.parse(await json(request)), id), { mode: 0o600 });
      await rename(`${file}.part`, `${file}.eml`);
      response.end(JSON.stringify({ MessageId: id }));
    } catch {
      response.writeHead(400, { 'x-amzn-errortype': 'BadRequestException' }).end('{}');
    }
  });
  return {
    environment: { AWS_ENDPOINT_URL_SESV2: server.url + base, ALERT_SENDER: 'alerts@sightline.localhost' },
    stop: server.stop,
  };
}
