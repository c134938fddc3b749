// How wide text is in LaTeX's standard font at 10 points, and where its lines can break.

/** In tenths of an em, rounded up. Other letters of the Latin alphabet have `USUAL`. */
const WIDTHS: [characters: string, width: number][] = [
  ["il.,:;'!|[]‘’", 2.8],
  [' fj-', 3.4],
  ['rst()I', 4],
  ['cez', 4.5],
  ['0123456789ago$/*"?{}–', 5],
  ['BCEFLPTZw', 7.3],
  ['ADGHKNOQRUVXY&+=<>@', 7.9],
  ['m%#', 8.4],
  ['MW', 10.3],
];
const USUAL = 5.6;
const WIDEST = 10.3;
/** After a stop, TeX widens the space. */
const SENTENCE_SPACE = 1.2;

const widths = new Map(WIDTHS.flatMap(([characters, width]) => Array.from(characters, (each) => [each, width])));

/** In points. `raw` text is LaTeX, whose commands are taken to print one character at most. */
export function textWidth(text: string, raw: boolean): number {
  const printed = raw ? text.replace(/\\[a-z]+\*?\{|[{}$^_]/gi, '').replace(/\\(?:[a-z]+|.)/gi, '+') : text;
  let width = 0;
  for (const character of printed.normalize('NFD')) {
    if (character >= '\u0300' && character <= '\u036f') continue;
    width += widths.get(character) ?? (character <= '~' ? USUAL : WIDEST);
    if ('.:?!'.includes(character)) width += SENTENCE_SPACE;
  }
  return width;
}

/** The words of a line, each with the space after it. In LaTeX, a group or formula is one word. */
export function wordsOf(line: string, raw: boolean): string[] {
  if (!raw) return line.split(/(?<= )/);
  const words = [''];
  let [depth, inFormula] = [0, false];
  for (const [token] of line.matchAll(/\\(?:begin|end)\b|\\.|./gs)) {
    words[words.length - 1] += token;
    if (/^(?:\{|\\[([]|\\begin)$/.test(token)) depth++;
    else if (/^(?:\}|\\[)\]]|\\end)$/.test(token)) depth--;
    else if (token === '$') inFormula = !inFormula;
    else if (token === ' ' && depth === 0 && !inFormula) words.push('');
  }
  return words;
}

/** A word that is too long, such as an address, in pieces: after its punctuation, and failing that anywhere. */
const piecesOf = (word: string, width: number): string[] =>
  word
    .split(/(?<=[-/.,;_&?=])/)
    .flatMap((piece) => (textWidth(piece, false) > width ? (piece.match(/.\p{M}*/gsu) ?? []) : piece));

/** The text with line breaks put in, so that no line is wider than `width`. */
export function wrapped(text: string, width: number, raw: boolean): string {
  const lines: string[] = [];
  for (const paragraph of text.split('\n')) {
    let [line, used] = ['', 0];
    for (const word of wordsOf(paragraph, raw)) {
      for (const piece of raw || textWidth(word.trimEnd(), raw) <= width ? [word] : piecesOf(word, width)) {
        if (line !== '' && used + textWidth(piece.trimEnd(), raw) > width + 0.01) {
          lines.push(line.trimEnd());
          [line, used] = ['', 0];
        }
        line += piece;
        used += textWidth(piece, raw);
      }
    }
    lines.push(line.trimEnd());
  }
  return lines.join('\n');
}
