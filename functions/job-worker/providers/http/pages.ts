import { PartFailed } from '../../sync/provider.ts';

const MAX_PAGES = 10_000;
/** Of a list that is held in memory whole. */
const MAX_ROWS = 500_000;

export interface Page<Row> {
  rows: Row[];
  next: string | undefined;
}

/** Follows next links to their end. It throws rather than stop early, so a list that ends is a whole one. */
export async function* pagesFrom<Row>(
  provider: string,
  first: string,
  read: (url: string) => Promise<Page<Row>>,
): AsyncGenerator<Page<Row>> {
  const followed = new Set<string>();
  const refuse = (what: string): Error =>
    new PartFailed(`${provider} gave ${what}, so the list was not read to its end.`);
  for (let url: string | undefined = first; url; ) {
    if (followed.has(url)) throw refuse('pages that run in a circle');
    if (followed.add(url).size > MAX_PAGES) throw refuse(`more than ${MAX_PAGES.toLocaleString('en')} pages`);
    const page: Page<Row> = await read(url);
    yield page;
    url = page.next;
  }
}

export async function allRows<Row>(pages: AsyncIterable<Page<Row>>): Promise<Row[]> {
  const all: Row[] = [];
  for await (const { rows } of pages) {
    if (all.length + rows.length > MAX_ROWS) {
      throw new PartFailed(
        `A list has more than ${MAX_ROWS.toLocaleString('en')} entries, which is the most that a sync takes.`,
      );
    }
    for (const row of rows) all.push(row);
  }
  return all;
}

/** Spaces become `%20`, since not every service takes a plus for one. */
export function withQuery(url: string, query: Record<string, string | undefined>): string {
  const pairs = Object.entries(query).flatMap(([name, value]) => (value ? `${name}=${encodeURIComponent(value)}` : []));
  return pairs.length > 0 ? `${url}?${pairs.join('&')}` : url;
}
