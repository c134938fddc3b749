// Writers give their lines one at a time, so that a long table is never in memory as lines and as text at once.

const PIECE_LENGTH = 2 ** 16;

/** The lines with their line ends, gathered into pieces of a size worth writing. */
export function* inPieces(lines: Iterable<string>): Generator<string> {
  let [batch, length]: [string[], number] = [[], 0];
  for (const line of lines) {
    batch.push(line);
    length += line.length;
    if (length < PIECE_LENGTH) continue;
    yield [...batch, ''].join('\n');
    [batch, length] = [[], 0];
  }
  if (batch.length > 0) yield [...batch, ''].join('\n');
}

export const joinLines = (lines: Iterable<string>): string => [...inPieces(lines)].join('');
