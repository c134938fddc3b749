// `import tables` in a template. The library is loaded at the first call, so that other templates start without it.
import type { Alignment, Table, TableOptions } from '../../tables/index.js';
import { escapeHtml } from '../../text/escape-html.js';
import { Markup } from '../../text/markup.js';
import { onDemand } from '../../text/on-demand.js';
import {
  type Dict,
  entriesOf,
  getAttribute,
  isDict,
  isNone,
  isText,
  MISSING,
  mappingGet,
  mappingKeys,
  natives,
  PyTypeError,
  printable,
  rejectPromise,
  toArray,
  toHost,
  typeName,
} from '../values/index.js';
import { PyModule } from './module.js';

const library = onDemand<typeof import('../../tables/index.js')>(() => require('albatross-ts/tables'));

/** How to make a table of a template's values. Each is Python's value for the keyword of that name. */
export interface Layout {
  readonly header?: unknown;
  readonly columns?: unknown;
  readonly align?: unknown;
  readonly caption?: unknown;
}

type CellText = (value: unknown) => string;

const LAYOUT = ['header', 'columns', 'align', 'caption'];
const READING = [
  'delimiter',
  'quotes',
  'ragged',
  'hidden',
  'select',
  'skip',
  'header_rows',
  'decimal',
  'date_order',
  'raw',
];

const plainText: CellText = (value) => (Number.isNaN(value) ? '' : printable(rejectPromise(value)));

/** For a table that will be written as raw HTML: trusted markup stays, and all else is escaped. */
export const htmlText: CellText = (value) =>
  value instanceof Markup ? String(value) : escapeHtml(plainText(value)).replace(/\r\n?|\n/g, '<br>');

function listOf(value: unknown, what: string): unknown[] {
  if (isText(value)) throw new PyTypeError(`${what} must be a list, not a string`);
  return toArray(value);
}

function optionsOf({ header, align, caption }: Layout, text: CellText): TableOptions {
  const headings = isNone(header) ? undefined : listOf(header, 'header');
  return {
    header: headings?.every(Array.isArray) ? headings.map((row) => Array.from(row, text)) : headings?.map(text),
    align: isNone(align) ? undefined : (listOf(align, 'align') as Alignment[]),
    caption: isNone(caption) ? undefined : text(caption),
  };
}

function fieldOf(record: unknown, key: unknown): unknown {
  if (!isDict(record)) return getAttribute(record, String(key));
  const value = mappingGet(record, key);
  return value === MISSING ? null : value;
}

export const isTable = (value: unknown): value is Table => value instanceof library().Table;

/** A table of rows that are lists, dicts or objects. Cells print as they would in the template. */
export function tableOfRows(data: unknown, layout: Layout, text = plainText): Table {
  const rows = listOf(data, 'the rows').map(rejectPromise);
  const options = optionsOf(layout, text);
  const odd = rows.findIndex((row) => typeof row !== 'object' || row === null);
  if (odd >= 0) throw new PyTypeError(`row ${odd + 1} must be a list, dict or object, not '${typeName(rows[odd])}'`);
  if (isNone(layout.columns) && rows.every(Array.isArray)) {
    const cells = rows.map((row) => Array.from(row, text));
    return library().Table.fromRows(cells, options);
  }
  const keys = isNone(layout.columns)
    ? [...new Set(rows.flatMap((row) => (isDict(row) ? mappingKeys(row) : Object.keys(row as object))))]
    : listOf(layout.columns, 'columns');
  const cells = rows.map((row) => Array.from(keys, (key) => text(fieldOf(row, key))));
  return library().Table.fromRows(cells, { ...options, header: options.header ?? keys.map(text) });
}

function tableOfColumns(data: unknown, layout: Layout): Table {
  const columns = isDict(data) ? entriesOf(data).map(([, column]) => column) : listOf(data, 'the columns');
  const header = layout.header ?? (isDict(data) ? mappingKeys(data) : undefined);
  const cells = columns.map((column) => listOf(column, 'each column').map(plainText));
  return library().Table.fromColumns(cells, optionsOf({ ...layout, header }, plainText));
}

/** Keywords as the library's options, in camelCase. Those of the layout keep their Python values. */
function settings(name: string, keywords: Dict, allowed: readonly string[]): Record<string, unknown> {
  const entries = Array.from(keywords as Map<string, unknown>, ([key, value]) => {
    if (!allowed.includes(key)) {
      throw new PyTypeError(`${name}() got an unexpected keyword argument '${key}'; it takes ${allowed.join(', ')}`);
    }
    const option = key.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
    return [option, LAYOUT.includes(key) ? value : (toHost(value) ?? undefined)];
  });
  return Object.fromEntries(entries);
}

/** The arguments of a writer, which takes a Table or the rows for one. */
function prepare(name: string, data: unknown, keywords: Dict, own: string[], text = plainText): [Table, object] {
  if (!isTable(data)) {
    const options = settings(name, keywords, [...own, ...LAYOUT]);
    return [tableOfRows(data, options, text), { ...options, caption: undefined }];
  }
  const options = settings(name, keywords, [...own, 'caption']);
  return [data, { ...options, caption: isNone(options.caption) ? undefined : plainText(options.caption) }];
}

function toHtml(data: unknown, keywords: Dict): Markup {
  const [table, options] = prepare('to_html', data, keywords, ['attributes', 'group'], htmlText);
  return new Markup(library().toHtml(table, { ...options, raw: !isTable(data), alignBy: 'attribute' }));
}

export function tablesModule(): PyModule {
  const writer = (name: string, write: 'toMarkdown' | 'toLatex' | 'toCsv' | 'toTsv' | 'toJson', own: string[]) => ({
    [`${name}(table, **options)`]: (data: unknown, keywords: Dict): string =>
      library()[write](...prepare(name, data, keywords, own)),
  });
  const latexRows = (table: Table, part: 'header' | 'body', options: object): string =>
    library()
      .toLatex(table, { ...options, part })
      .trimEnd();

  return new PyModule(
    'tables',
    natives({
      'from_rows(rows, **options)': (rows, keywords) => tableOfRows(rows, settings('from_rows', keywords, LAYOUT)),
      'from_columns(columns, **options)': (columns, keywords) =>
        tableOfColumns(columns, settings('from_columns', keywords, ['header', 'align', 'caption'])),
      'read(text, format=, **options)': (text, from, keywords) =>
        library().readTable(plainText(text), { ...settings('read', keywords, READING), from: from ?? undefined }),
      ...writer('to_markdown', 'toMarkdown', ['compact', 'multimarkdown', 'escape']),
      ...writer('to_latex', 'toLatex', ['part', 'label', 'group', 'fold', 'raw']),
      ...writer('to_csv', 'toCsv', ['delimiter', 'bom', 'raw']),
      ...writer('to_tsv', 'toTsv', ['bom', 'raw']),
      ...writer('to_json', 'toJson', ['arrays']),
      'to_html(table, **options)': toHtml,
      'theader(headings, **options)': (header, keywords) =>
        latexRows(tableOfRows([], { header }), 'header', settings('theader', keywords, ['raw'])),
      'tbody(*columns, **options)': (columns, keywords) =>
        latexRows(tableOfColumns(columns, {}), 'body', settings('tbody', keywords, ['group', 'raw'])),
    }),
  );
}
