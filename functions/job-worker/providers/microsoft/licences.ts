import type { Product } from '../../evidence/findings.ts';
import type { Sink } from '../../evidence/sink.ts';
import type { Part } from '../../sync/provider.ts';
import { type Directory, everyoneIn, readOnce } from '../directory.ts';
import { keepProblem } from '../problems.ts';
import type { OpenGraph } from './graph.ts';
import type { Member } from './people.ts';
import { readProducts } from './skus.ts';

function storeWithSeats(sink: Sink, members: Member[], products: Map<string, Product>): Promise<void> {
  const accounts = members.map(({ skuIds, ...account }) => ({
    ...account,
    products: skuIds.flatMap((id) => products.get(id) ?? []),
  }));
  return sink.replaceDirectory(accounts, [...products.values()]);
}

/** People and their seats are stored in one pass, but each has a state of its own. */
export function peopleAndLicenceParts(openGraph: OpenGraph, directory: Directory<Member>): Part[] {
  const products = readOnce(async (until) => {
    const members = everyoneIn(await directory(until));
    const held = new Set(members.flatMap(({ skuIds }) => skuIds));
    return readProducts(openGraph('Directory.Read.All', until), members.length, held);
  });
  let areSeatsStored = false;

  const people: Part = {
    name: 'people',
    title: 'People',
    async run({ sink, until }) {
      const members = everyoneIn(await directory(until));
      const found = await products(until).catch(keepProblem);
      await (found instanceof Map ? storeWithSeats(sink, members, found) : sink.replaceDirectory(members));
      areSeatsStored = found instanceof Map;
      return {};
    },
  };
  const licences: Part = {
    name: 'licences',
    title: 'Licences',
    async run({ sink, until }) {
      // This throws what kept them from being stored, unless another worker has taken the sync over since.
      if (!areSeatsStored) await storeWithSeats(sink, everyoneIn(await directory(until)), await products(until));
      return {};
    },
  };
  return [people, licences];
}
