const ABSENT = '-';

export type Cell = string | undefined;

export function table(header: string[], rows: Cell[][]): string {
  const line = (cells: Cell[]): string => `| ${cells.map((cell) => cell ?? ABSENT).join(' | ')} |`;
  return [header, header.map(() => '---'), ...rows].map(line).join('\n');
}

export function figure(value: number, decimals = 0): string {
  return value.toLocaleString('en-US', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

export function milliseconds(value: number | undefined): Cell {
  return value === undefined ? undefined : `${figure(value, value < 100 ? 1 : 0)} ms`;
}

export function times(ratio: number | undefined): Cell {
  return ratio === undefined ? undefined : `${figure(ratio, ratio < 10 ? 2 : 1)}x`;
}

export function verdict(isMet: boolean | undefined): string {
  if (isMet === undefined) return 'not judged';
  return isMet ? 'met' : '**missed**';
}
