import { AlbatrossError } from '../errors/classes.js';
import { rearrange, withColumn } from './grid.js';
import { type ColumnFormat, checkArea, range, type Span, type TableData } from './model.js';
import { columnNames, looseName } from './names.js';

export interface StackOptions {
  /** Adds a first column with this heading, which holds for each row the label of the table it came from. */
  readonly source?: { readonly heading: string; readonly labels: readonly string[] } | undefined;
}

/** Columns match by name; where a name is repeated or blank, by their turn among those of that name. */
function matchingKeys(names: readonly string[]): string[] {
  const seen = new Map<string, number>();
  return names.map(looseName).map((name) => {
    seen.set(name, (seen.get(name) ?? 0) + 1);
    return `${seen.get(name)} ${name}`;
  });
}

function commonFormat(formats: readonly ColumnFormat[]): ColumnFormat {
  const agreed = <Key extends keyof ColumnFormat>(key: Key): ColumnFormat[Key] =>
    formats.every((format) => format[key] === formats[0]?.[key]) ? formats[0]?.[key] : undefined;
  const doubtful = formats.some(({ decimal }) => decimal === 'unknown' || decimal === ',');
  return {
    align: agreed('align'),
    decimal: agreed('decimal') ?? (doubtful ? 'unknown' : undefined),
    dateOrder: agreed('dateOrder'),
  };
}

export function stackTables(tables: readonly TableData[], { source }: StackOptions): TableData {
  if (source && source.labels.length !== tables.length) {
    throw new AlbatrossError(
      'bad-argument',
      `${tables.length} tables need as many labels, not ${source.labels.length}`,
    );
  }
  const headings = new Map<string, string>();
  const keyed = tables.map((table) => {
    const names = columnNames(table);
    const keys = matchingKeys(names);
    for (const [column, key] of keys.entries()) if (!headings.has(key)) headings.set(key, names[column] as string);
    return { table, places: new Map(keys.map((key, column) => [key, column])) };
  });
  const keys = [...headings.keys()];
  checkArea(keys.length * tables.reduce((count, table) => count + table.rows.length, 0));

  // The first header keeps its rows and spans unless later tables bring columns that it lacks.
  const first = tables[0];
  const intact = first?.columns.length === keys.length;
  const header = intact ? first.header : tables.some((table) => table.header.length) ? [[...headings.values()]] : [];
  const spans: Span[] = intact ? first.spans.filter((span) => span.row < header.length) : [];
  const rows: (readonly string[])[] = [];
  for (const { table, places } of keyed) {
    const columns = keys.map((key) => places.get(key) ?? -1);
    const part = rearrange(table, range(table.rows.length), columns);
    const shift = header.length + rows.length - part.header.length;
    for (const span of part.spans) if (span.row >= part.header.length) spans.push({ ...span, row: span.row + shift });
    for (const row of part.rows) rows.push(row);
  }
  const columns = keys.map((key): ColumnFormat => {
    const formats = keyed.map(({ table, places }) => table.columns[places.get(key) ?? -1]);
    const common = commonFormat(formats.filter((format) => format !== undefined));
    if (!formats.some((format) => format?.values)) return common;
    const values = tables.flatMap((table, index) => table.rows.map((_, row) => formats[index]?.values?.[row]));
    return { ...common, values };
  });
  const caption = tables.every((table) => table.caption === first?.caption) ? first?.caption : undefined;
  const stacked = { header, rows, columns, spans, caption };
  if (!source) return stacked;
  const labels = tables.flatMap((table, index) => table.rows.map(() => source.labels[index] as string));
  return withColumn(stacked, 'left', source.heading, labels);
}
