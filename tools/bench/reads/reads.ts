import type { SeededClient } from '../data/client.ts';
import { type Cell, figure, milliseconds, table, times, verdict } from '../markdown.ts';
import type { Bench, Section } from '../section.ts';
import { measure, measureInTurns, step, type Timing } from '../timing.ts';
import { differences, productAnswer, urlOf } from './answers.ts';
import type { Answer, Peer, ReadCase } from './case.ts';
import { LARGE_LIST, READ_CASES, SMALL_LIST } from './cases.ts';
import { openDuckDbPeer } from './duckdb-peer.ts';
import { openSqlPeer } from './sql-peer.ts';

const MAX_SCALING = 3;
/** A fresh process takes a few hundred requests to reach its pace, and a slow baseline would ease the targets. */
const FIRST_REQUESTS = 300;

interface Outcome {
  readCase: ReadCase;
  client: SeededClient;
  product: Timing<unknown>;
  sql?: Timing<Answer>;
  duckDb?: Timing<Answer>;
  agrees?: boolean;
}

async function addPeers(bench: Bench, client: SeededClient, outcomes: Outcome[]): Promise<void> {
  using resources = new DisposableStack();
  const sqlPeer = await openSqlPeer(bench.owner, client);
  let duckDbPeer: Peer | undefined;
  for (const outcome of outcomes) {
    const { name, withDuckDb, question: questionFor } = outcome.readCase;
    const question = questionFor(client);
    const answer = await productAnswer(bench.api, client.id, question);
    const race = async (peerName: string, peer: Peer): Promise<Timing<Answer>> => {
      const timing = await step(`${name} in ${peerName}`, () => measure(() => question.ask(peer)));
      const found = differences(answer, timing.result);
      outcome.agrees = found.length === 0 && outcome.agrees !== false;
      if (found.length > 0)
        bench.fail(`${name} differs from ${peerName} in ${found.length} places, first: ${found[0]}`);
      return timing;
    };
    outcome.sql = await race('SQL', sqlPeer);
    if (!withDuckDb) continue;
    duckDbPeer ??= await openDuckDbPeer(bench, client, resources);
    outcome.duckDb = await race('DuckDB', duckDbPeer);
  }
}

const median = (timing?: Timing<unknown>): Cell => timing && `${milliseconds(timing.ms)} (${timing.runs})`;

function row({ readCase: { name, title, target }, product, sql, duckDb, agrees }: Outcome, oneRow: number): Cell[] {
  const peerCells = [sql, duckDb].flatMap((peer) => [median(peer), times(peer && peer.ms / product.ms)]);
  const isMet = target.isMet({ product: product.ms, oneRow, sql: sql?.ms, duckDb: duckDb?.ms });
  const result = agrees === false ? '**answers differ**' : verdict(isMet);
  return [`\`${name}\``, title, median(product), times(product.ms / oneRow), ...peerCells, target.text, result];
}

function scaling({ small, large }: Bench, outcomes: Outcome[]): string[] {
  const [few, many] = [SMALL_LIST, LARGE_LIST].map(
    (list) => outcomes.find((each) => each.readCase === list)?.product.ms,
  );
  if (!few || !many) return [];
  const header = ['Work', `${figure(small.users)} users`, `${figure(large.users)} users`, 'Ratio', 'Target', 'Result'];
  const target = `at most ${MAX_SCALING}x for 10x the users`;
  const isMet = large.users === 10 * small.users ? many <= MAX_SCALING * few : undefined;
  return [table(header, [['list', milliseconds(few), milliseconds(many), times(many / few), target, verdict(isMet)]])];
}

async function run(bench: Bench): Promise<string[]> {
  const { api, small, large } = bench;
  const getClient = (): Promise<unknown> => api.request('GET', `/clients/${large.id}`);
  for (let count = 0; count < FIRST_REQUESTS; count++) await getClient();

  // The product goes first throughout, so that its figures are the same with and without peers.
  const asked = READ_CASES.filter(({ name }) => bench.wants(name)).map((readCase) => ({
    readCase,
    client: readCase.onSmallClient ? small : large,
  }));
  const requests = asked
    .map(({ readCase, client }) => urlOf(client.id, readCase.question(client)))
    .map((url) => () => api.request('GET', url));
  const [oneRow, products] = await step('The reads', () => measureInTurns(getClient, requests));
  const outcomes: Outcome[] = asked.map((each, at) => ({ ...each, product: products[at] as Timing<unknown> }));
  if (!bench.skipPeers) {
    for (const [client, own] of Map.groupBy(outcomes, (outcome) => outcome.client)) await addPeers(bench, client, own);
  }

  const header = [
    'Case',
    'Request',
    'Sightline',
    'Of one row',
    'Plain SQL',
    'Speed-up',
    'DuckDB',
    'Speed-up',
    'Target',
    'Result',
  ];
  const baseline = [undefined, 'one row (`GET C`)', median(oneRow)];
  return [
    `At ${figure(large.users)} users over 365 days with a comparison, unless a row says otherwise. Medians after ` +
      "warm-up, with the number of runs in brackets. Sightline's time is a whole HTTP request for the first page; " +
      "a peer's is its queries.",
    table(header, [header.map((_, at) => baseline[at]), ...outcomes.map((outcome) => row(outcome, oneRow.ms))]),
    ...scaling(bench, outcomes),
    ...(outcomes.every(({ agrees }) => agrees) ? ["Every answer matched its peers', on all pages."] : []),
  ];
}

export const reads: Section = { title: 'Reads', cases: READ_CASES.map(({ name }) => name), run };
