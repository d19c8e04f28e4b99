import type { ReactNode } from 'react';
import { days } from '../format.ts';
import { COMPARISONS, isDay, type Period, PRESETS } from '../state/period.ts';
import { useUrl } from '../state/url.ts';

export function describePeriod({ range, comparison }: Period): string {
  return comparison ? `${days(range)}, compared with ${days(comparison)}` : days(range);
}

const optionsOf = (labels: Record<string, string>): ReactNode =>
  Object.entries(labels).map(([value, label]) => (
    <option key={value} value={value}>
      {label}
    </option>
  ));

export function PeriodPicker({ period, compares = true }: { period: Period; compares?: boolean }): ReactNode {
  const url = useUrl();
  const dates = { from: period.range.start_date, to: period.range.end_date };
  const choose = (preset: string): void =>
    url.set(preset === 'custom' ? { period: undefined, ...dates } : { period: preset, from: undefined, to: undefined });

  return (
    <>
      <select aria-label="Period" value={period.preset} onChange={({ target }) => choose(target.value)}>
        {optionsOf(PRESETS)}
      </select>
      {period.preset === 'custom' &&
        (['from', 'to'] as const).map((end) => (
          <input
            key={end}
            type="date"
            aria-label={end === 'from' ? 'First day' : 'Last day'}
            defaultValue={dates[end]}
            onChange={({ target }) =>
              isDay(target.value) && url.set({ ...dates, [end]: target.value }, { replace: true })
            }
          />
        ))}
      {compares && (
        <select
          aria-label="Comparison"
          value={period.compare}
          onChange={({ target }) => url.set({ compare: target.value })}
        >
          {optionsOf(COMPARISONS)}
        </select>
      )}
    </>
  );
}
