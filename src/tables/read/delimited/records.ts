// Splits delimited text. This is not left to csv-parse because that took most of the time of a conversion, the more so
// on rows of unequal length; the tests use it as the reference for valid CSV.
import type { Quotes } from '../options.js';

export interface Dialect {
  readonly delimiter: string;
  readonly quotes: Quotes;
  /** Whether the line from here is a comment. It gives an empty record. */
  readonly isComment?: ((start: number) => boolean) | undefined;
  /** Whether a pair of quotes that has a delimiter or line end between them is text after all. */
  readonly isStray?: ((opening: number, closing: number) => boolean) | undefined;
  /** Called for each record but a comment, with the offset of its line end. */
  readonly onRecord?: ((count: number, end: number) => void) | undefined;
}

export interface Records {
  readonly cells: string[][];
  /** Where the first quote stands that opens a field and that nothing closes. It is taken for text. */
  readonly unclosed: number | undefined;
  /** How many fields have quotes that the dialect does not account for. */
  readonly faults: number;
}

const QUOTE_OR_ESCAPE = /\\[\s\S]|""?/g;
/** Longer text seldom repeats, and V8 keeps it as a view of the source rather than a copy. */
const LONGEST_SHARED = 12;
const MOST_SHARED = 1000;

/** The index of the quote that closes a field opened at `opening`, or -1. */
function closingQuote(text: string, opening: number, quotes: Quotes): number {
  if (quotes === 'backslash') {
    QUOTE_OR_ESCAPE.lastIndex = opening + 1;
    let match = QUOTE_OR_ESCAPE.exec(text);
    while (match && match[0] !== '"') match = QUOTE_OR_ESCAPE.exec(text);
    return match?.index ?? -1;
  }
  let quote = text.indexOf('"', opening + 1);
  while (quote >= 0 && text[quote + 1] === '"') quote = text.indexOf('"', quote + 2);
  return quote;
}

/** Gives a function that returns one copy of each short value, in the columns that repeat a few of them. */
function sharer(): (field: string, column: number) => string {
  const columns: (Map<string, string> | null)[] = [];
  return (field, column) => {
    if (columns[column] === null || field.length > LONGEST_SHARED) return field;
    const seen = columns[column] ?? new Map<string, string>();
    const known = seen.get(field);
    if (known === undefined) columns[column] = seen.size < MOST_SHARED ? seen.set(field, field) : null;
    return known ?? field;
  };
}

/** The fields of each line. Spaces around a field go, and spaces within its quotes stay. A quote elsewhere is text. */
export function splitRecords(text: string, { delimiter, quotes, isComment, isStray, onRecord }: Dialect): Records {
  const separator = delimiter.charCodeAt(0);
  const fieldEnd = (from: number): number => {
    let end = from;
    while (end < text.length && text.charCodeAt(end) !== separator && text.charCodeAt(end) !== 0x0a) end++;
    return end;
  };
  // R escapes quotes but not backslashes, which then stand alone in the text.
  const doubled = quotes === 'backslash' && !/\\[^"nrt0NZ\n,;|\t]/.test(text.replaceAll('\\\\', ''));
  const escapes = doubled ? /\\(["\\\n,;|\t])|"(")/g : /\\(")|"(")/g;
  const shared = sharer();
  const cells: string[][] = [];
  const fields: string[] = [];
  let [count, faults] = [0, 0];
  let unclosed: number | undefined;
  for (let start = 0; start <= text.length;) {
    if (count === 0 && isComment?.(start)) {
      cells.push([]);
      start = text.indexOf('\n', start) + 1 || text.length + 1;
      continue;
    }
    let end = fieldEnd(start);
    let field = text.slice(start, end).trim();
    if (field.startsWith('"') && quotes !== 'none') {
      const opening = text.indexOf('"', start);
      const closing = closingQuote(text, opening, quotes);
      const after = fieldEnd(closing + 1);
      if (closing < 0 || text.slice(closing + 1, after).trim() !== '') {
        faults++;
        if (closing < 0 || text.lastIndexOf('\n', closing) > opening) unclosed ??= opening;
        // As in `"Stop, now" he said`.
        else if (delimiter !== '\t') [field, end] = [text.slice(opening, after).trim(), after];
      } else if (closing < end || !isStray?.(opening, closing)) {
        [field, end] = [text.slice(opening + 1, closing), after];
        if (quotes === 'backslash') field = field.replace(escapes, '$1$2');
        else if (field.includes('"')) field = field.replaceAll('""', '"');
      }
    } else if (field.endsWith('"') && field.includes('\\"')) faults++;
    fields[count] = cells.length > MOST_SHARED ? shared(field, count) : field;
    count++;
    if (text.charCodeAt(end) !== separator) {
      // A copy is no larger than its content, where an array grown by pushing keeps spare room.
      cells.push(fields.slice(0, count));
      onRecord?.(cells.length, end);
      count = 0;
    }
    start = end + 1;
  }
  return { cells, unclosed, faults };
}
