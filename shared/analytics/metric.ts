// Figures are kept as exact fractions until they are shown, so that no rounding depends on floating point.
import * as z from 'zod';

export const Metric = z
  .object({
    value: z.number(),
    change_pct: z.number().nullable().describe('One decimal. Null without a comparison, or when that was 0.'),
    compare_value: z.number().nullable().describe('Null without a comparison.'),
  })
  .meta({ id: 'Metric' });
export type Metric = z.infer<typeof Metric>;

export interface Fraction {
  top: bigint;
  /** Always above 0. */
  bottom: bigint;
}

/** Nothing over nothing is 0, as an average without usage is. */
export function fraction(top: number | bigint, bottom: number | bigint = 1): Fraction {
  return bottom ? { top: BigInt(top), bottom: BigInt(bottom) } : { top: 0n, bottom: 1n };
}

export function add(a: Fraction, b: Fraction): Fraction {
  return { top: a.top * b.bottom + b.top * a.bottom, bottom: a.bottom * b.bottom };
}

export function subtract(a: Fraction, b: Fraction): Fraction {
  return { top: a.top * b.bottom - b.top * a.bottom, bottom: a.bottom * b.bottom };
}

export function compareFractions(a: Fraction, b: Fraction): number {
  return Math.sign(Number(subtract(a, b).top));
}

export function magnitude({ top, bottom }: Fraction): Fraction {
  return { top: top < 0n ? -top : top, bottom };
}

/** Half away from zero. */
export function round(value: Fraction, decimals = 0): number {
  const scale = 10 ** decimals;
  const { top, bottom } = magnitude(value);
  const rounded = (2n * top * BigInt(scale) + bottom) / (2n * bottom);
  return Number(value.top < 0n ? -rounded : rounded) / scale;
}

export function percentChange(current: Fraction, before: Fraction): Fraction | undefined {
  if (before.top === 0n) return undefined;
  const change = subtract(current, before);
  return { top: 100n * change.top * before.bottom, bottom: change.bottom * before.top };
}

export function fractionMetric(current: Fraction, before: Fraction | undefined, decimals = 0): Metric {
  const change = before && percentChange(current, before);
  return {
    value: round(current, decimals),
    change_pct: change ? round(change, 1) : null,
    compare_value: before ? round(before, decimals) : null,
  };
}

export function metric(current: number, before: number | undefined): Metric {
  return fractionMetric(fraction(current), before === undefined ? undefined : fraction(before));
}

/** Each count of the period as a metric, against the same count of the comparison. */
export function metrics<Name extends string>(
  current: Record<Name, number>,
  before: Record<Name, number> | undefined,
): Record<Name, Metric> {
  const names = Object.keys(current) as Name[];
  return Object.fromEntries(names.map((name) => [name, metric(current[name], before?.[name])])) as Record<Name, Metric>;
}
