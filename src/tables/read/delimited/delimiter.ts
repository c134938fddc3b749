// Finds what separates the fields, from the first lines.

export interface Fit {
  readonly delimiter: string;
  /** The commonest number of fields above one, and how many of the first rows have it. */
  readonly width: number;
  readonly rows: number;
  /** Whether a space follows it everywhere, as in a sentence. */
  readonly spaced: boolean;
  /** Another delimiter that fits as many rows, where the text does not settle it. */
  readonly rival?: string | undefined;
}

/** In order of preference: text often holds commas, but seldom the same number of tabs or semicolons in every row. */
const DELIMITERS = ['\t', ';', ',', '|'];
const SAMPLE_LENGTH = 32_768;
const SAMPLE_ROWS = 100;
const QUOTED = /(^|[\n\t;,|]) *(?:"(?:[^"]|"")*"(?= *(?:[\n\t;,|]|$))|"(?:[^"\\\n]|\\.)*"|"(?:[^"]|"")*")/g;
export const COMMENT = /^(?:#|\/\/ |% )/;

/** Replaces each quoted field with `x`. */
export const maskQuotedFields = (text: string): string => text.replace(QUOTED, '$1x');

/** The first lines, with an `x` for each quoted field. */
export function sampleOf(text: string, length = SAMPLE_LENGTH): string[] {
  const sample = text.slice(0, length + Math.max(0, text.search(/^[^#\n]/m)));
  const lines = maskQuotedFields(sample.replace(/^#.*/gm, (line) => line.replaceAll('"', "'"))).split('\n');
  const plain = lines.filter((line) => !COMMENT.test(line));
  return (plain.filter(Boolean).length > 1 ? plain : lines).slice(0, SAMPLE_ROWS);
}

export function fitOf(lines: readonly string[], delimiter: string): Fit {
  const counts = new Map<number, number>();
  let spaced = delimiter !== '\t';
  for (const line of lines) {
    const fields = line.split(delimiter);
    if (fields.length > 1) counts.set(fields.length, (counts.get(fields.length) ?? 0) + 1);
    spaced &&= fields.slice(1).every((field) => /^(?: |$)/.test(field));
  }
  const [width, rows] = [...counts].sort(([, a], [, b]) => b - a)[0] ?? [1, 0];
  return { delimiter, width, rows, spaced };
}

/** Whether what `inner` divides are the parts of a sentence or of a number, within the fields that `outer` makes. */
function liesWithin(lines: readonly string[], inner: Fit, outer: Fit): boolean {
  if (inner.spaced && !outer.spaced)
    return outer.delimiter !== '\t' || lines.every((line) => !line.includes(`${inner.delimiter}\t`));
  const fields = lines
    .flatMap((line) => line.split(outer.delimiter))
    .filter((field) => field.includes(inner.delimiter));
  return (
    inner.delimiter === ',' &&
    fields.every((field) => /^\D{0,4}(?:[\d. ]+,\d+|\d{1,3}(?:,\d{3})+(?:\.\d+)?)[^\d,]{0,4}$/.test(field))
  );
}

/** The delimiter that fits most rows. Its `rows` is 0 if none occurs. */
export function guessDelimiter(lines: readonly string[]): Fit {
  const fits = DELIMITERS.map((delimiter) => fitOf(lines, delimiter));
  const most = Math.max(...fits.map(({ rows }) => rows));
  if (most === 0) return fitOf(lines, ',');
  const level = fits.filter(({ rows }) => rows === most);
  // A tab that only ever follows another delimiter is there to line the fields up.
  const padding = (fit: Fit): boolean =>
    fit.delimiter === '\t' && level.length > 1 && lines.every((line) => !/(?:^|[^,;|\t])\t/.test(line));
  const tied = level.filter((fit) => !padding(fit));
  const outer = tied.filter((fit) => !tied.some((other) => other !== fit && liesWithin(lines, fit, other)));
  const [best, rival] = (outer.length > 0 ? outer : tied).toSorted(
    (a, b) => Number(b.delimiter === '\t') - Number(a.delimiter === '\t') || b.width - a.width,
  );
  return { ...(best as Fit), rival: rival?.delimiter };
}
