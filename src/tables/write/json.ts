import type { Table } from '../table.js';
import { joinLines } from './lines.js';

export interface JsonOptions {
  /** Writes each row as an array, the header rows first. */
  readonly arrays?: boolean | undefined;
}

export function* jsonLines(table: Table, { arrays }: JsonOptions): Generator<string> {
  const keys = table.names.map((name) => JSON.stringify(name));
  const named = !arrays && table.header.length > 0 && new Set(keys).size === keys.length;
  const rows = named ? table.rows : table.header.concat(table.rows);
  yield rows.length === 0 ? '[]' : '[';
  for (const [index, row] of rows.entries()) {
    // Written by hand because an object would move keys such as "2024" to the front.
    const members = row.map((cell, column) => (named ? `${keys[column]}: ` : '') + JSON.stringify(cell)).join(', ');
    yield `  ${named ? `{${members}}` : `[${members}]`}${index < rows.length - 1 ? ',' : '\n]'}`;
  }
}

/** An array with an object of strings for each row. Where names are missing or repeated, rows are arrays. */
export function toJson(table: Table, options: JsonOptions = {}): string {
  return joinLines(jsonLines(table, options));
}
