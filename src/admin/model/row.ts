import type { CellValue, ColumnInfo } from '../../database/catalog/types.js';

/** Values by column name. */
export type Row = Record<string, CellValue>;

export const pickValues = (row: Row, columnNames: readonly string[]): CellValue[] =>
  columnNames.map((name) => row[name] ?? null);

export const zipValues = (columnNames: readonly string[], values: readonly CellValue[]): Row =>
  Object.fromEntries(columnNames.map((name, index) => [name, values[index] ?? null]));

export const pickColumns = (row: Row, columns: readonly ColumnInfo[]): Row =>
  Object.fromEntries(columns.map(({ name }) => [name, row[name] ?? null]));
