// What the outbound function gives back. Lambda carries at most 6 MB of JSON, so a body travels compressed.
import { promisify } from 'node:util';
import { brotliCompress, brotliDecompress, constants } from 'node:zlib';
import { OutboundRefused, type OutboundResponse, OutboundUnreachable } from './request.ts';

export type OutboundAnswer =
  | { status: number; headers: Record<string, string>; packed_body: string }
  | { refused: string }
  | { unreachable: string };

/** For a whole request, with its redirects. */
export const OUTBOUND_TIMEOUT_SECONDS = 50;
export const DELIVERY_TIMEOUT_SECONDS = 15;
/** Base64 adds a third. */
const MAX_PACKED_BYTES = 4_400_000;

export async function packResponse({ status, headers, body }: OutboundResponse): Promise<OutboundAnswer> {
  const packed = await promisify(brotliCompress)(body, { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } });
  if (packed.length > MAX_PACKED_BYTES) throw new OutboundRefused('The answer is over 4.4 MB even when compressed');
  return { status, headers, packed_body: packed.toString('base64') };
}

export async function unpackAnswer(answer: OutboundAnswer): Promise<OutboundResponse> {
  if ('refused' in answer) throw new OutboundRefused(answer.refused);
  if ('unreachable' in answer) throw new OutboundUnreachable(answer.unreachable);
  const { status, headers, packed_body } = answer;
  return { status, headers, body: await promisify(brotliDecompress)(Buffer.from(packed_body, 'base64')) };
}
