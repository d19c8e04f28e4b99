// A log that was saved from a terminal may be coloured. Were a verdict unreadable, its query would count as a visit.

// Node's stripVTControlCharacters takes many seconds over a long line of escapes.
// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour code starts with one
const COLOUR = /\x1b(?:\[[\d;:]*[mK]|\(B)|\x0f/g;

export function withoutColours(line: string): string {
  return line.replace(COLOUR, '');
}

export async function* uncoloured(batches: AsyncIterable<string[]>): AsyncGenerator<string[]> {
  for await (const lines of batches) yield lines.map(withoutColours).filter((line) => line.trim() !== '');
}
