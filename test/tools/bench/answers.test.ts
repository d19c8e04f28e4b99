import { describe, expect, it } from 'vitest';
import { differences } from '../../../tools/bench/reads/answers.ts';

const answer = (rows) => new Map(Object.entries(rows));

describe("the benchmark's check of answers", () => {
  it('passes equal figures, whatever else the product says', () => {
    const product = answer({ a: { name: 'A', users: { value: 2, change_pct: null } } });
    expect(differences(product, answer({ a: { users: { value: 2, change_pct: null } } }))).toEqual([]);
  });

  it('names a figure that differs or is absent', () => {
    expect(
      differences(answer({ a: { users: { value: 2 } } }), answer({ a: { users: { value: 3 }, days: 1 } })),
    ).toEqual(['a.users.value is 2, but the peer has 3', 'a.days is absent, but the peer has 1']);
  });

  it('names a row that only one side has', () => {
    expect(differences(answer({ a: { n: 1 } }), answer({ b: { n: 1 } }))).toEqual([
      'a is {"n":1}, but the peer has none',
      'b is absent, but the peer has {"n":1}',
    ]);
  });

  it('does not take two empty answers for agreement', () => {
    expect(differences(answer({}), answer({}))).toEqual(['both answers are empty']);
  });
});
