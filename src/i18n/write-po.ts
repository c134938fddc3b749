// Writes GNU gettext's text catalogue format.
import { CONTROL_ESCAPES } from '../text/control-escapes.js';

export interface PoEntry {
  /** Each with its marker, as in `#: page.html:3`. */
  readonly comments: readonly string[];
  /** By keyword, in order. Undefined values are omitted. */
  readonly fields: Readonly<Record<string, string | undefined>>;
}

const ESCAPE_SEQUENCES = new Map(
  Object.entries({ ...CONTROL_ESCAPES, '"': '"', '\\': '\\' }).map(([letter, character]) => [character, `\\${letter}`]),
);

const quoteString = (text: string): string =>
  `"${Array.from(text, (character) => ESCAPE_SEQUENCES.get(character) ?? character).join('')}"`;

/** A value of several lines starts with an empty string, and has one string for each line. */
function formatField(keyword: string, value: string): string {
  const lines = value.split(/(?<=\n)/);
  return `${keyword} ${(lines.length > 1 ? ['', ...lines] : lines).map(quoteString).join('\n')}`;
}

function formatEntry({ comments, fields }: PoEntry): string {
  const lines = Object.entries(fields).flatMap(([keyword, value]) =>
    value === undefined ? [] : formatField(keyword, value),
  );
  return `${[...comments, ...lines].join('\n')}\n`;
}

export const writePo = (entries: readonly PoEntry[]): string => entries.map(formatEntry).join('\n');
