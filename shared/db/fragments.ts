import sql, { empty, join, raw, type Sql } from 'sql-template-tag';

/** `AND condition`, or nothing when the caller did not give the filter. */
export function andIf<Value>(value: Value | undefined, condition: (value: Value) => Sql): Sql {
  return value === undefined ? empty : sql`AND (${condition(value)})`;
}

/** The `q` filter: `strpos` has no wildcards to escape. */
export function andContains(text: string | undefined, ...columns: string[]): Sql {
  return andIf(text, (q) =>
    join(
      columns.map((column) => sql`strpos(lower(${raw(column)}), lower(${q})) > 0`),
      ' OR ',
    ),
  );
}

/** A timestamp inside a JSON value, spelled as the driver spells a timestamp column. */
export function isoTime(expression: string): Sql {
  return raw(`to_char(${expression} AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`);
}

/** Objects as a table for FROM, sent as one array per column so that the statement stays short. */
export function unnest<Row>(alias: string, rows: readonly Row[], types: { [Name in keyof Row]?: string }): Sql {
  const names = Object.keys(types) as (keyof Row & string)[];
  const arrays = names.map((name) => sql`${rows.map((row) => row[name])}::${raw(`${types[name]}`)}[]`);
  return sql`unnest(${join(arrays)}) AS ${raw(alias)} (${raw(names.join(', '))})`;
}
