import type { ReactNode } from 'react';
import { Select } from './form.tsx';

export function TimeZoneField({ current }: { current: string }): ReactNode {
  const zones = [...new Set([current, 'UTC', ...Intl.supportedValuesOf('timeZone')])].sort();
  return (
    <Select label="Time zone" name="timezone" defaultValue={current} options={zones.map((id) => ({ id, name: id }))} />
  );
}
