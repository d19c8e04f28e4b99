import type { ReactNode } from 'react';
import type { Schemas } from '../../client/index.ts';

/** How an app's seats divide into used, no data and unused. The figures stand beside it. */
export function SeatBar({ row }: { row: Schemas['AppLicenses'] }): ReactNode {
  const parts = {
    used: row.unique_users - row.over_licenses,
    over: row.over_licenses,
    silent: row.no_data_licenses,
    unused: row.unused_licenses,
  };
  return (
    <span className="seats" aria-hidden>
      {Object.entries(parts).map(
        ([part, seats]) => seats > 0 && <i key={part} className={part} style={{ flexGrow: seats }} />,
      )}
    </span>
  );
}
