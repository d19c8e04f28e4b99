/** Medians. A peer that did not run has none. */
export interface Timings {
  product: number;
  oneRow: number;
  sql?: number;
  duckDb?: number;
}

export interface Target {
  text: string;
  /** Undefined when that depends on a peer that did not run. */
  isMet(timings: Timings): boolean | undefined;
}

function beats(product: number, peer: number | undefined, factor: number): boolean | undefined {
  return peer === undefined ? undefined : peer >= factor * product;
}

export function faster(thanSql: number, thanDuckDb?: number): Target {
  return {
    text: `${thanSql}x SQL${thanDuckDb ? `, ${thanDuckDb}x DuckDB` : ''}`,
    isMet: ({ product, sql, duckDb }) =>
      beats(product, sql, thanSql) && (!thanDuckDb || beats(product, duckDb, thanDuckDb)),
  };
}

export const NEAR_ONE_ROW: Target = {
  text: 'within 2.5x of one row',
  isMet: ({ product, oneRow }) => product <= 2.5 * oneRow,
};

export const FAST_OR_NEAR_ONE_ROW: Target = {
  text: '20x SQL, or within 3x of one row',
  isMet: ({ product, oneRow, sql }) => product <= 3 * oneRow || beats(product, sql, 20),
};
