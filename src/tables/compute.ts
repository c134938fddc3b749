// The operations that write new text into cells.
import { AlbatrossError } from '../errors/classes.js';
import { columnText, ownValues, withColumn } from './grid.js';
import { type ColumnFormat, quoted, range, type TableData } from './model.js';
import { type ColumnRef, columnNames, describeColumn, describeRow, findColumn } from './names.js';
import {
  fromScaled,
  groupThousands,
  isCode,
  isPlaceholder,
  parseNumeral,
  placesOf,
  toScaled,
  withoutMarks,
} from './numbers.js';
import { holdsNumbers, readingMark, shownMark, tableMark } from './values.js';

const DECIMAL = /^-?\d+\.\d+$/;
/** Headings of numbers that nobody writes with separators. */
const LABEL_HEADING = /(?:^|[\s_-])(?:years?|id|zip|code|postcode|phone|isbn)$/i;

/** Replaces the column of that exact name, or adds one at the right. */
function setColumn(table: TableData, name: string, cells: readonly string[], format: ColumnFormat): TableData {
  const column = name === '' ? -1 : columnNames(table).indexOf(name);
  if (column < 0) return withColumn(table, 'right', name, cells, format);
  return {
    ...table,
    rows: table.rows.map((row, index) => row.with(column, cells[index] as string)),
    columns: table.columns.with(column, format),
    spans: table.spans.filter(
      (span) => span.row < table.header.length || column < span.column || column >= span.column + span.columns,
    ),
  };
}

/** Stores calculated cells, with the decimal mark that the rest of the table uses. */
export function addCells(table: TableData, name: string, cells: readonly string[]): TableData {
  if (!cells.some((cell) => DECIMAL.test(cell))) return setColumn(table, name, cells, {});
  const decimal = tableMark(table);
  const written = cells.map((cell) => (DECIMAL.test(cell) ? cell.replace('.', decimal) : cell));
  return setColumn(table, name, written, { decimal });
}

/**
 * Adds in decimal arithmetic, so that 0.1 and 0.2 make 0.3. A merged cell counts once. A workbook's cell counts by
 * its stored value.
 */
export function addRunningTotal(table: TableData, name: string, source: ColumnRef): TableData {
  const column = findColumn(table, source);
  const mark = readingMark(table, column);
  const storedValues = ownValues(table, column);
  let places = 0;
  const numerals = table.rows.map((row, index) => {
    const cell = row[column] as string;
    const stored = storedValues[index]?.text === cell ? storedValues[index] : undefined;
    const displayed = stored && stored.kind !== 'number' ? undefined : parseNumeral(withoutMarks(cell), mark);
    const numeral = stored?.kind === 'number' ? parseNumeral(String(stored.value), '.') : displayed;
    for (const each of [numeral, displayed]) if (each) places = Math.max(places, placesOf(each));
    if (numeral || isPlaceholder(cell)) return numeral;
    throw new AlbatrossError(
      'bad-data',
      `${describeRow(table, index)}, ${describeColumn(table, column)}: ${quoted(cell)} is not a number; ` +
        'leave the row out with --where, or use --header-rows if it is a heading',
    );
  });
  let total = 0n;
  const cells = numerals.map((numeral) => {
    if (!numeral) return '';
    total += toScaled(numeral, places);
    return fromScaled(total, places, mark);
  });
  return setColumn(table, name, cells, places > 0 ? { decimal: mark } : {});
}

function quantityColumns(table: TableData): number[] {
  const names = columnNames(table);
  return range(names.length).filter((column) => {
    const cells = columnText(table, column);
    return !LABEL_HEADING.test(names[column] as string) && holdsNumbers(cells) && !cells.some(isCode);
  });
}

export function addThousands(table: TableData, refs?: readonly ColumnRef[]): TableData {
  const rows = table.rows.map((row) => [...row]);
  const columns = [...table.columns];
  const usual = tableMark(table);
  for (const column of refs?.map((ref) => findColumn(table, ref)) ?? quantityColumns(table)) {
    const decimal = shownMark(table, column) ?? usual;
    const values = columns[column]?.values && ownValues(table, column);
    for (const [index, row] of rows.entries()) {
      const grouped = groupThousands(row[column] as string, decimal);
      if (grouped === row[column]) continue;
      row[column] = grouped;
      if (values?.[index]) values[index] = { ...values[index], text: grouped };
      // "1,234" is open to doubt where "1234" was not.
      columns[column] = { ...columns[column], decimal, ...(values && { values }) };
    }
  }
  return { ...table, rows, columns };
}
