import { type ReactNode, useState } from 'react';
import { isDay, type Range } from '../../state/period.ts';
import { useUrl } from '../../state/url.ts';
import { isSame, last90Days, quarterName, quarterOf } from './periods.ts';

export function RangePicker({ range, today }: { range: Range; today: string }): ReactNode {
  const url = useUrl();
  const [wantsDates, setWantsDates] = useState(false);
  const quarters = [-1, -2, -3, -4].map((back) => quarterOf(today, back));
  const choices = new Map([
    ['Last 90 days', last90Days(today)],
    ...quarters.map((quarter) => [quarterName(quarter), quarter] as const),
  ]);
  const chosen = wantsDates ? undefined : [...choices].find(([, each]) => isSame(each, range))?.[0];
  const show = ({ start_date, end_date }: Range): void =>
    url.set({ period: undefined, from: start_date, to: end_date }, { replace: true });
  function choose(name: string): void {
    setWantsDates(!choices.has(name));
    show(choices.get(name) ?? range);
  }

  return (
    <>
      <select aria-label="Period" value={chosen ?? ''} onChange={({ target }) => choose(target.value)}>
        {[...choices.keys()].map((name) => (
          <option key={name}>{name}</option>
        ))}
        <option value="">Custom dates</option>
      </select>
      {!chosen &&
        (['start_date', 'end_date'] as const).map((end) => (
          <input
            key={end}
            type="date"
            aria-label={end === 'start_date' ? 'First day' : 'Last day'}
            defaultValue={range[end]}
            onFocus={() => setWantsDates(true)}
            onChange={({ target }) => isDay(target.value) && show({ ...range, [end]: target.value })}
          />
        ))}
    </>
  );
}
