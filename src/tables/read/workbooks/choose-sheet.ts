import { didYouMean } from '../../../errors/suggest.js';
import { quoted } from '../../model.js';
import type { Table } from '../../table.js';
import { badData, note, type ReadOptions } from '../options.js';
import { shapeTable } from '../shape.js';
import type { Worksheet } from './worksheet.js';

export interface SheetEntry {
  readonly name: string;
  visible: boolean;
  read(): Worksheet;
}

const COVER_LINES = 5;
const TABLE_RANK = 3;

function namedSheet(sheets: readonly SheetEntry[], options: ReadOptions): SheetEntry {
  const wanted = String(options.sheet);
  const folded = (name: string): string => name.normalize().trim().toLowerCase();
  const named = typeof options.sheet === 'string' && sheets.find(({ name }) => folded(name) === folded(wanted));
  const sheet = named || sheets[Number(wanted) - 1];
  if (sheet) return sheet;
  const names = sheets.map(({ name }) => name);
  throw badData(
    options,
    `there is no sheet ${quoted(wanted)}${didYouMean(wanted, names)}\n--sheet takes ${names.map(quoted).join(', ')} or a number from 1.`,
  );
}

/** How like a table a sheet is. One row, or a few lines of one cell each, is more likely a cover. */
function rankOf({ cells }: Worksheet): number {
  const rows = cells.map((row) => row.filter(Boolean).length).filter(Boolean);
  if (rows.length < 2) return rows.length;
  return rows.length <= COVER_LINES && rows.every((filled) => filled === 1) ? TABLE_RANK - 1 : TABLE_RANK;
}

/** The table on the sheet that was asked for, or on the first that looks like one. */
export function readSheets(sheets: readonly SheetEntry[], options: ReadOptions): Table {
  const chosen = options.sheet !== undefined;
  const candidates = chosen ? [namedSheet(sheets, options)] : sheets.filter(({ visible }) => visible);
  let found: [SheetEntry, Worksheet] | undefined;
  let best = 0;
  for (const sheet of candidates) {
    const content = sheet.read();
    const rank = rankOf(content);
    if (rank > best) [found, best] = [[sheet, content], rank];
    if (rank === TABLE_RANK) break;
  }
  if (!found) {
    throw badData(options, chosen ? `sheet ${quoted(candidates[0]?.name ?? '')} is empty` : 'every sheet is empty');
  }
  const [sheet, content] = found;
  const others = candidates.filter((other) => other !== sheet).map(({ name }) => quoted(name));
  if (others.length > 0) note(options, `read sheet ${quoted(sheet.name)}; --sheet picks ${others.join(' or ')}`);
  return shapeTable(content.visible(), options);
}
