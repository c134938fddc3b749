// Reads a cell that contains a list, in JSON as the export writes it, or in the text form of PostgreSQL.
import { parseValue } from '../../database/catalog/index.js';
import type { CellValue, ColumnType } from '../../database/catalog/types.js';

const ITEM = String.raw`"(?:[^"\\]|\\.)*"|[^\s",{}\\](?:[^",{}\\]*[^\s",{}\\])?`;
const ITEM_PATTERN = new RegExp(ITEM, 'gs');

/** Returns undefined unless `text` is a one-dimensional array, such as `{a,"b c",NULL}`. */
function splitPostgresArray(text: string): (string | null)[] | undefined {
  if (!/^\{(?:x(?:,x)*)?\}$/.test(text.replace(ITEM_PATTERN, 'x').replace(/\s/g, ''))) return undefined;
  return (text.match(ITEM_PATTERN) ?? []).map((item) => {
    if (item.startsWith('"')) return item.slice(1, -1).replace(/\\(.)/gs, '$1');
    return item.toUpperCase() === 'NULL' ? null : item;
  });
}

/** Returns undefined if `type` cannot store the list in `text`. */
export function parseArrayCell(type: ColumnType, text: string): CellValue | undefined {
  if (!text.startsWith('{')) return parseValue(type, text);
  const isBoolean = type.item?.kind === 'boolean';
  const items = splitPostgresArray(text)?.map((item) =>
    isBoolean && (item === 't' || item === 'f') ? String(item === 't') : item,
  );
  return items && parseValue(type, JSON.stringify(items));
}
