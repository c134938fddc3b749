// A reference in encoded state is the ordinal of its object, so one new object changes every reference to a later one.
// This stored format confines that change to a table: the ordinals, separated by commas, a line break, and the text with
// each reference replaced by a tab and its index in the table. JSON contains no tab.
import { TAG } from './format.js';

const REFERENCE = new RegExp(`\\["${RegExp.escape(TAG)}",(\\d+)\\]`);
const TABLE_INDEX = /\t(\d+)/g;
const MIN_FREQUENT_COUNT = 8;

/** `json` is one or more JSON texts without indentation. */
export function extractReferences(json: string): string {
  const parts = json.split(REFERENCE);
  const countsByOrdinal = new Map<string, number>();
  for (let index = 1; index < parts.length; index += 2) {
    const ordinal = parts[index] as string;
    countsByOrdinal.set(ordinal, (countsByOrdinal.get(ordinal) ?? 0) + 1);
  }
  // Frequent references come first, so that a new, rare one does not change their indexes.
  const isRare = (ordinal: string): number => Number((countsByOrdinal.get(ordinal) as number) < MIN_FREQUENT_COUNT);
  const ordinals = [...countsByOrdinal.keys()].sort((left, right) => isRare(left) - isRare(right));
  const replacements = new Map(ordinals.map((ordinal, index) => [ordinal, `\t${index}`]));
  return `${ordinals}\n${parts.map((part, index) => (index % 2 ? replacements.get(part) : part)).join('')}`;
}

/** The inverse of `extractReferences`. */
export function restoreReferences(text: string): string {
  const tableEnd = text.indexOf('\n');
  const ordinals = text.slice(0, tableEnd).split(',');
  return text.slice(tableEnd + 1).replace(TABLE_INDEX, (_, index) => `["${TAG}",${ordinals[index]}]`);
}
