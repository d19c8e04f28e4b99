import { ArrowDown, ArrowUp, ChevronLeft, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { count } from '../format.ts';
import type { List } from '../state/list.ts';
import { Loaded, type Query } from './states.tsx';

export interface Column<Row, Sort extends string = string> {
  title: string;
  /** Shown in place of the title. */
  head?: ReactNode;
  cell(row: Row): ReactNode;
  sort?: Sort;
  /** `compared` is a number with its change. `controls` are left out of print. */
  kind?: 'number' | 'compared' | 'controls';
}

interface Page<Row> {
  data: Row[];
  total_count: number;
  next_cursor: string | null;
}

interface TableProps<Row, Sort extends string> {
  label: string;
  columns: (Column<NoInfer<Row>, NoInfer<Sort>> | false)[];
  idOf(row: Row): string;
}

function Heading<Row>({ column: { title, head, sort, kind }, list }: { column: Column<Row>; list?: List }): ReactNode {
  const order = sort && sort === list?.sort.sort_by ? list.sort.sort_order : undefined;
  return (
    <th scope="col" className={kind} aria-sort={order && `${order}ending`}>
      {sort ? (
        <button type="button" onClick={() => list?.sortBy(sort)}>
          {title}
          {order && (order === 'asc' ? <ArrowUp /> : <ArrowDown />)}
        </button>
      ) : (
        (head ?? <span className={kind === 'controls' ? 'unseen' : undefined}>{title}</span>)
      )}
    </th>
  );
}

export function Table<Row, Sort extends string>({
  label,
  rows,
  list,
  idOf,
  ...props
}: TableProps<Row, Sort> & { rows: Row[]; list?: List<Sort> }): ReactNode {
  const columns = props.columns.filter((column) => column !== false);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard can scroll only what it can focus
    <section className="scroller" aria-label={`${label} table`} tabIndex={0}>
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map((column) => (
              <Heading key={column.title} column={column} list={list} />
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={idOf(row)}>
              {columns.map(({ title, cell, kind }) => (
                <td key={title} className={kind}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

export function Pager({ page, list, isBusy }: { page: Page<unknown>; list: List; isBusy: boolean }): ReactNode {
  const { data, total_count, next_cursor } = page;
  if (list.offset === 0 && !next_cursor) return null;
  return (
    <div className="pager">
      <span className="muted" aria-live="polite">
        {data.length > 0 && `${count(list.offset + 1)}–${count(list.offset + data.length)} of ${count(total_count)}`}
      </span>
      <button
        type="button"
        className="icon"
        aria-label="Previous page"
        disabled={list.offset === 0}
        onClick={list.previous}
      >
        <ChevronLeft />
      </button>
      <button
        type="button"
        className="icon"
        aria-label="Next page"
        disabled={!next_cursor}
        onClick={() => next_cursor && !isBusy && list.next(next_cursor)}
      >
        <ChevronRight />
      </button>
    </div>
  );
}

/** One of the API's lists, with its loading, empty and error states, its sort and its pages. */
export function ListTable<Row, Sort extends string>({
  query,
  empty,
  ...table
}: TableProps<Row, Sort> & { query: Query<Page<Row>>; list: List<Sort>; empty: ReactNode }): ReactNode {
  return (
    <Loaded query={query}>
      {(page) => (
        <div aria-busy={query.isPlaceholderData}>
          {page.total_count === 0 ? empty : <Table {...table} rows={page.data} />}
          <Pager page={page} list={table.list} isBusy={query.isPlaceholderData} />
        </div>
      )}
    </Loaded>
  );
}
