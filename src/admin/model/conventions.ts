// What the names in a schema suggest, where no option says otherwise.
import type { ColumnInfo, TableInfo } from '../../database/catalog/types.js';
import { labelFor } from '../../text/label.js';

const SECRET_NAME =
  /(?:^| )(?:password|passwd|pwd|secret|token|salt|(?:api|private|secret) key)(?: (?:hash|digest|salt))?$/;
const LONG_TEXT_NAME = /(?:^| )(?:notes?|comments?|description|body|content|remarks?|summary|bio(?:graphy)?|message)$/;
const TIMESTAMP_NAME = /^(?:(?:date |last )?(?:created|inserted|updated?|modified)(?: at| on)?|create date)$/;
const LINE_NUMBER_NAME =
  /(?:^| )(?:line|pos|position|seq|sequence)(?: ?(?:no|nr|num|number))?$|^(?:item|row) ?(?:no|number)$/;
/** In order of preference. Each entry is the patterns of the columns that form a title together. */
const TITLE_NAMES: readonly (readonly RegExp[])[] = [
  [/^(?:(?:display|full|company) ?)?name$/],
  [/^(?:first|given) ?name$/, /^(?:last|family|sur) ?name$/],
  [/^(?:title|label|subject|caption|headline|user ?name|login)$/],
  [/^(?!(?:ship|billing|shipping|contact|file) ).* (?:name|title)$/],
  [/^(?:(?:order|invoice|serial) )?(?:number|no)$|^(?:code|sku|reference|slug|email|description)$/],
];

const toWords = (name: string): string => labelFor(name).toLowerCase();

/** A name in capitals only, such as `FIRST_NAME`, is treated as lower case. */
export const createLabel = (name: string): string =>
  labelFor(/^[^a-z]*[A-Z]{4}[^a-z]*$/.test(name) ? name.toLowerCase() : name) || name;

export const toSingular = (label: string): string =>
  label.replace(/(?<=[^aeiou])ies$/, 'y').replace(/(?<=ss|x|ch|sh|[at]tus)es$|(?<=[^su]|menu)(?<!s[iu])s$/, '');

/** Whether `column` seems to contain a credential, which no page should show. */
export const isSecretColumn = ({ name, type }: ColumnInfo): boolean =>
  (type.kind === 'text' || type.kind === 'binary') && SECRET_NAME.test(toWords(name));

/** Whether `column` is a required `created_at` or the like, which an ORM fills in and the database does not. */
export const isTimestampColumn = ({ name, type, isNullable, hasDefault }: ColumnInfo): boolean =>
  !isNullable &&
  !hasDefault &&
  (type.kind === 'instant' || type.kind === 'dateTime') &&
  TIMESTAMP_NAME.test(toWords(name));

/** Whether `column` is a primary key whose UUID an ORM generates and the database does not. */
export const isRandomKeyColumn = ({ primaryKey, foreignKeys }: TableInfo, column: ColumnInfo): boolean =>
  column.type.kind === 'uuid' &&
  !column.hasDefault &&
  primaryKey.join() === column.name &&
  !foreignKeys.some(({ columns }) => columns.includes(column.name));

/** Whether `column` numbers the line items of one record: it and `linkNames` are the key, as in `(order_id, line_no)`. */
export const isLineNumberColumn = (
  { primaryKey, foreignKeys }: TableInfo,
  column: ColumnInfo,
  linkNames: readonly string[],
): boolean =>
  column.type.kind === 'integer' &&
  !column.hasDefault &&
  primaryKey.filter((name) => !linkNames.includes(name)).join() === column.name &&
  !foreignKeys.some(({ columns }) => columns.includes(column.name)) &&
  LINE_NUMBER_NAME.test(toWords(column.name));

export const isLongTextColumn = ({ name, type }: ColumnInfo): boolean =>
  type.kind === 'text' && (type.maxLength ?? Infinity) > 255 && LONG_TEXT_NAME.test(toWords(name));

/** Returns the columns among `candidates` that name a record of `table`; none if only its key can. */
export function chooseTitleColumns(table: TableInfo, candidates: readonly ColumnInfo[]): ColumnInfo[] {
  const foreignColumns = new Set(table.foreignKeys.flatMap(({ columns }) => columns));
  const texts = candidates.filter(({ name, type }) => type.kind === 'text' && !foreignColumns.has(name));
  const findColumn = (pattern: RegExp): ColumnInfo | undefined => texts.find(({ name }) => pattern.test(toWords(name)));
  for (const patterns of TITLE_NAMES) {
    const columns = patterns.map(findColumn);
    if (columns.every((column) => column !== undefined)) return columns;
  }
  const isUnique = ({ name }: ColumnInfo): boolean =>
    table.indexes.some(({ columns, isUnique }) => isUnique && columns.length === 1 && columns[0] === name);
  const required = texts.filter(({ isNullable }) => !isNullable);
  const column =
    texts.find(({ name }) => toWords(name) === toSingular(toWords(table.name))) ??
    required.find(isUnique) ??
    required[0];
  return column ? [column] : [];
}

/** Whether the rows of `child` are parts of a record of `parent` by their name, as `order_lines` are of `orders`. */
export function isNamedAsPart(child: TableInfo, parent: TableInfo): boolean {
  const [childName, parentName] = [toSingular(toWords(child.name)), toSingular(toWords(parent.name))];
  return (
    childName.replaceAll(' ', '').startsWith(parentName.replaceAll(' ', '')) &&
    /(?:line|item|detail|position|row|entry)$/.test(childName)
  );
}
