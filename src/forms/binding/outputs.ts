// A schema returns a list of new objects. It may have changed each one, or sorted and filtered them as well, and
// a row must never receive the values of another.
import { digestOf } from '../model/identity.js';

/** The values of a row's cells. */
export type Cells = readonly unknown[];

/** The same for values that differ only as a schema commonly makes them: in type, case or white space. */
const normalizeCell = (value: unknown): string =>
  typeof value === 'object' && value !== null
    ? digestOf(value)
    : String(value ?? '')
        .replace(/\s+/g, '')
        .toLowerCase();

export const areEquivalent = (a: readonly Cells[], b: readonly Cells[]): boolean =>
  a.length === b.length &&
  a.every((cells, row) => cells.every((cell, index) => normalizeCell(cell) === normalizeCell(b[row]?.[index])));

export const rotate = <Item>(list: readonly Item[]): Item[] => [...list.slice(1), ...list.slice(0, 1)];

/** For each input, the index of the output that has the same cells in the columns that the schema left alone. */
export function matchOutputsByContent(inputs: readonly Cells[], outputs: readonly Cells[]): (number | undefined)[] {
  const columns = [...(inputs[0] ?? []).keys()].filter((column) => {
    const supplied = new Set(inputs.map((cells) => normalizeCell(cells[column])));
    return outputs.every((cells) => supplied.has(normalizeCell(cells[column])));
  });
  const getKey = (cells: Cells = []): string => JSON.stringify(columns.map((column) => normalizeCell(cells[column])));
  const [candidatesByKey, outputsByKey] = [
    Map.groupBy(inputs, getKey),
    Map.groupBy(outputs.keys(), (index) => getKey(outputs[index])),
  ];
  for (const [key, [first = [], ...candidates]] of candidatesByKey) {
    if (candidates.some((candidate) => digestOf(candidate) !== digestOf(first))) outputsByKey.delete(key);
  }
  return inputs.map((cells) => outputsByKey.get(getKey(cells))?.shift());
}
