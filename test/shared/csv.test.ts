import { expect, it } from 'vitest';
import { csvCells, csvText } from '../../shared/csv.ts';

it('starts with a byte-order mark and ends each line with CRLF', () => {
  const columns = { name: (row) => row.name, count: (row) => row.count };
  expect(csvText(columns, [{ name: 'Zoë', count: 1 }])).toBe('\ufeffname,count\r\nZoë,1\r\n');
  expect(csvText(columns, [])).toBe('\ufeffname,count\r\n');
});

it.each(['=1+1', '+1', '-1', '@SUM(A1)', ' =1', '＝1', '\u0001=1'])(
  'keeps the text %j from being a formula',
  (text) => {
    expect(csvCells([text])).toBe(`'${text}`);
  },
);

it('leaves numbers, flags and gaps as they are', () => {
  expect(csvCells([-6.3, 0, true, false, null, 'a-b'])).toBe('-6.3,0,true,false,,a-b');
});

it('quotes whatever could end a cell', () => {
  const cells = ['a,b', 'a;b', 'a\tb', 'a\nb', 'a\rb', 'a"b', '\t=1'];
  expect(csvCells(cells)).toBe(`"a,b","a;b","a\tb","a\nb","a\rb","a""b","'\t=1"`);
});
