/** Reads the first pieces of a stream, until their lengths add up to `length`. `all` still gives the whole stream. */
export async function peek<Piece extends { length: number }>(
  stream: AsyncIterable<Piece>,
  length: number,
): Promise<{ first: Piece[]; all: AsyncIterable<Piece> }> {
  const iterator = stream[Symbol.asyncIterator]();
  const first: Piece[] = [];
  for (let seen = 0; seen < length; ) {
    const next = await iterator.next();
    if (next.done) break;
    first.push(next.value);
    seen += next.value.length;
  }

  async function* all(): AsyncGenerator<Piece> {
    try {
      yield* first;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { first, all: all() };
}
