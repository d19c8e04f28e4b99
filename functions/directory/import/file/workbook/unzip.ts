// The XML files inside a workbook. An archive can lie about their sizes, so the bytes are counted as they come.
import { Unzip, UnzipInflate } from 'fflate';
import { unreadable } from '../../../../../shared/directory/unreadable.ts';

const MAX_UNPACKED_MEGABYTES = 64;
const MAX_PARTS = 1_000;
/** A step of this size unpacks to 4 MB at the most. */
const STEP_BYTES = 4_096;

export function unzipXml(bytes: Buffer): Record<string, Buffer> {
  const parts = new Map<string, Buffer>();
  let [size, count, unfinished] = [0, 0, 0];
  const archive = new Unzip((file) => {
    count++;
    if (!/\.(xml|rels)$/.test(file.name)) return;
    const chunks: Uint8Array[] = [];
    unfinished++;
    file.ondata = (error, chunk, isLast) => {
      if (error) throw error;
      size += chunk.length;
      chunks.push(chunk);
      if (!isLast) return;
      parts.set(file.name, Buffer.concat(chunks));
      unfinished--;
    };
    file.start();
  });
  archive.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += STEP_BYTES) {
    archive.push(bytes.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= bytes.length);
    if (size > MAX_UNPACKED_MEGABYTES * 1_000_000)
      throw unreadable(`is a workbook that unpacks to more than ${MAX_UNPACKED_MEGABYTES} MB. Save it as "CSV UTF-8"`);
    if (count > MAX_PARTS) throw unreadable(`is a workbook or zip archive of more than ${MAX_PARTS} parts`);
  }
  if (unfinished > 0) throw new Error('The archive is cut short');
  return Object.fromEntries(parts);
}
