import { expect, it } from 'vitest';
import { boundedCsv, MAX_CSV_BYTES } from '../../../shared/exports/bounded-csv.ts';
import { csvFile } from '../../../shared/http/responses.ts';

const write = (rows) => boundedCsv({ a: (row) => row }, rows, 'Start a job');
const tooLarge = (message) => expect.objectContaining({ code: 'payload_too_large', message });

it('takes 10,000 rows and refuses one more', () => {
  expect(write(Array(10_000).fill(1)).split('\r\n')).toHaveLength(10_002);
  expect(() => write(Array(10_001).fill(1))).toThrow(
    tooLarge('The export has 10001 rows; the most is 10000. Start a job'),
  );
});

it('takes 4 MB, counted in bytes, and refuses more', () => {
  const full = 'é'.repeat((MAX_CSV_BYTES - 8) / 2);
  expect(Buffer.byteLength(write([full]))).toBe(MAX_CSV_BYTES);
  expect(() => write([`${full}x`])).toThrow(tooLarge('The export is larger than 4 MB. Start a job'));
});

it("fits a file of nothing but quotes into Lambda's response", () => {
  const text = write(['"'.repeat(2_000_000)]);
  const response = csvFile.render({ filename: 'a.csv', text });
  expect(JSON.stringify(response).length).toBeLessThan(6_000_000);
  expect(response.isBase64Encoded && Buffer.from(response.body, 'base64').toString() === text).toBe(true);
});
