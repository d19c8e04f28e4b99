import type { ReactNode } from 'react';
import { Bar, BarChart, CartesianGrid, Tooltip, XAxis, YAxis } from 'recharts';
import { count } from '../format.ts';

export interface Series<Key extends string> {
  key: Key;
  label: string;
  /** A variable of the stylesheet, so that it follows the theme. */
  colour: string;
}

interface Props<Key extends string> {
  label: string;
  points: (Record<Key, number> & { date: string })[];
  series: Series<Key>[];
  formatDate(date: string): string;
  format?(value: number): string;
}

/** Stacked bars, with the same figures as a table for those who cannot see them. */
export function Chart<Key extends string>({
  label,
  points,
  series,
  formatDate,
  format = count,
}: Props<Key>): ReactNode {
  const axis = { tickLine: false, axisLine: false, tick: { fill: 'var(--muted)', fontSize: 11 } };
  return (
    <figure className="chart">
      <BarChart
        responsive
        className="plot"
        aria-label={label}
        data={points}
        margin={{ top: 8, right: 4, bottom: 0, left: 0 }}
        barCategoryGap="22%"
      >
        <CartesianGrid vertical={false} stroke="var(--line)" />
        <XAxis {...axis} dataKey="date" tickFormatter={formatDate} minTickGap={6} interval="equidistantPreserveStart" />
        <YAxis {...axis} width="auto" allowDecimals={false} tickFormatter={format} />
        <Tooltip
          cursor={{ fill: 'var(--hover)' }}
          isAnimationActive={false}
          contentStyle={{ background: 'var(--surface)', borderColor: 'var(--line)', borderRadius: 8 }}
          itemStyle={{ color: 'var(--text)', padding: 0 }}
          labelFormatter={(date) => formatDate(`${date}`)}
          formatter={(value) => format(Number(value))}
        />
        {series.map(({ key, label, colour }) => (
          <Bar
            key={key}
            dataKey={key as string}
            name={label}
            stackId="all"
            fill={`var(${colour})`}
            stroke="var(--surface)"
            maxBarSize={44}
            isAnimationActive={false}
          />
        ))}
      </BarChart>
      {series.length > 1 && (
        <ul className="legend">
          {series.map(({ key, label, colour }) => (
            <li key={key}>
              <i style={{ background: `var(${colour})` }} /> {label}
            </li>
          ))}
        </ul>
      )}
      <div className="unseen">
        <table aria-label={label}>
          <thead>
            <tr>
              {['Date', ...series.map((each) => each.label)].map((title) => (
                <th key={title}>{title}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {points.map((point) => (
              <tr key={point.date}>
                <th scope="row">{formatDate(point.date)}</th>
                {series.map(({ key }) => (
                  <td key={key}>{format(point[key])}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </figure>
  );
}
