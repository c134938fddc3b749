// Reads a template's rows into the numbers of a chart.
import { findAttribute, isDict, isNone, MISSING, mappingGet, printable, typeName } from '../../python/values/index.js';

export interface Series {
  readonly label: string;
  /** One for each row; undefined where it is missing. */
  readonly values: readonly (number | undefined)[];
  /** The same values as decimal text, without the rounding of a float. */
  readonly exactValues: readonly (`${number}` | undefined)[];
}

export interface ChartData {
  readonly xLabel: string;
  readonly xValues: readonly unknown[];
  readonly series: readonly Series[];
}

export interface ChartColumn {
  readonly key: string;
  readonly label: string;
}

export type RaiseError = (message: string) => never;

const DECIMAL = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;

/** Drivers return `numeric` and `count(*)` as text, and a Decimal prints as such. NaN is a missing value. */
function parseNumber(value: unknown, description: string, raiseError: RaiseError): `${number}` | undefined {
  if (isNone(value) || value === '' || Number.isNaN(value)) return undefined;
  const text = typeof value === 'number' ? String(value) : printable(value).trim();
  if (DECIMAL.test(text) && Number.isFinite(Number(text))) return text as `${number}`;
  return raiseError(`expected ${description} to be a finite number or None, received ${JSON.stringify(text)}`);
}

/** A key that some rows lack is a missing value there. One that all rows lack is an error. */
function readColumn(rows: readonly unknown[], key: string, raiseError: RaiseError): unknown[] {
  const values = rows.map((row) => (isDict(row) ? mappingGet(row, key) : findAttribute(row, key)));
  if (rows.length > 0 && values.every((value) => value === MISSING)) raiseError(`no row has the key "${key}"`);
  return values.map((value) => (value === MISSING ? undefined : value));
}

export function readChartData(
  rows: readonly unknown[],
  [xColumn, ...yColumns]: readonly [ChartColumn, ...ChartColumn[]],
  raiseError: RaiseError,
): ChartData {
  const index = rows.findIndex((row) => typeof row !== 'object' || row === null);
  if (index >= 0) raiseError(`expected row ${index + 1} to be a dict or an object, received ${typeName(rows[index])}`);
  const series = yColumns.map(({ key, label }) => {
    const exactValues = readColumn(rows, key, raiseError).map((value, rowIndex) =>
      parseNumber(value, `"${key}" of row ${rowIndex + 1}`, raiseError),
    );
    return { label, exactValues, values: exactValues.map((text) => (text === undefined ? text : Number(text))) };
  });
  return { xLabel: xColumn.label, xValues: readColumn(rows, xColumn.key, raiseError), series };
}
