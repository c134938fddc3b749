// Decides, a column at a time, what the text of cells means.
import { AlbatrossError } from '../errors/classes.js';
import { columnText, ownValues } from './grid.js';
import { type Alignment, type DecimalMark, quoted, range, type TableData } from './model.js';
import { ambiguousName, columnNames, describeColumn } from './names.js';
import { isCode, isNumber, isPlaceholder, numberOf, parseNumeral, withoutMarks } from './numbers.js';

/** A cell as calculations see it. In a column of numbers, a blank or `n/a` is `null`. */
export type Value = string | number | bigint | null;
/** A row's values by column name, or by position from 1 in a table with no header. */
export type Row = Readonly<Record<string, Value>>;

/** One example each of the cells that need a decimal point, need a decimal comma, and could have either. */
type Evidence = Partial<Record<DecimalMark | 'either', string>>;

/** Whether at least half of the cells that say anything are numbers. */
export function holdsNumbers(cells: readonly string[]): boolean {
  let lead = 0;
  let any = false;
  for (const cell of cells) {
    if (isNumber(cell)) {
      any = true;
      lead++;
    } else if (!isPlaceholder(cell)) lead--;
  }
  return any && lead >= 0;
}

/** A column's text as numbers are read from it. */
const numberText = (table: TableData, column: number): string[] => columnText(table, column).map(withoutMarks);

/** The same as `holdsNumbers`, when footnote marks are overlooked and a workbook's own values count. */
export function countsAsNumbers(table: TableData, column: number): boolean {
  const own = ownValues(table, column);
  return holdsNumbers(numberText(table, column).map((cell, row) => (own[row]?.kind === 'number' ? '0' : cell)));
}

/** Whether a column has codes such as `007`. A workbook's `05` for 5.4 shows that it holds quantities instead. */
export function holdsCodes(table: TableData, column: number): boolean {
  return columnText(table, column).some(isCode) && !ownValues(table, column).some((own) => own?.kind === 'number');
}

/** What the source says, else right for a column of nothing but numbers, else left. */
export function alignmentOf({ columns, rows }: TableData, column: number): Alignment {
  const stated = columns[column]?.align;
  if (stated) return stated;
  let align: Alignment = 'left';
  for (const row of rows) {
    const cell = row[column] as string;
    if (isNumber(cell)) align = 'right';
    else if (!isPlaceholder(cell)) return 'left';
  }
  return align;
}

function evidenceIn(table: TableData, column: number): Evidence {
  const stated = table.columns[column]?.decimal;
  if (stated === '.' || stated === ',') return { [stated]: stated };
  const cells = numberText(table, column);
  const evidence: Evidence = {};
  for (const cell of cells) {
    if (!/[.,]/.test(cell)) continue;
    const [point, comma] = [parseNumeral(cell, '.'), parseNumeral(cell, ',')];
    if (point || comma) evidence[point && comma ? 'either' : point ? '.' : ','] ??= cell;
  }
  return Object.keys(evidence).length > 0 && holdsNumbers(cells) ? evidence : {};
}

function evidenceInTable(table: TableData): Evidence {
  return Object.assign({}, ...range(table.columns.length).map((column) => evidenceIn(table, column)));
}

const markShownBy = (evidence: Evidence): DecimalMark => (evidence[','] && !evidence['.'] ? ',' : '.');

/** The mark that new numbers are written with: a comma only if the table uses no other. */
export function tableMark(table: TableData): DecimalMark {
  return markShownBy(evidenceInTable(table));
}

/** The mark that a column's own cells show, if they show one. */
export function shownMark(table: TableData, column: number): DecimalMark | undefined {
  const evidence = evidenceIn(table, column);
  return evidence['.'] || evidence[','] ? markShownBy(evidence) : undefined;
}

/** The mark to read a column's numbers with. Where a wrong guess would change their values, this throws. */
export function readingMark(table: TableData, column: number): DecimalMark {
  const refuse = (reason: string): never => {
    const advice = "say which is the decimal mark with --decimal '.' or --decimal ','";
    throw new AlbatrossError('bad-data', `${describeColumn(table, column)}: ${reason}; ${advice}`);
  };
  const own = evidenceIn(table, column);
  if (own['.'] && own[',']) refuse(`${quoted(own['.'])} and ${quoted(own[','])} use different decimal marks`);
  if (own['.'] || own[','] || !own.either) return markShownBy(own);
  const others = evidenceInTable(table);
  const doubtful = table.columns[column]?.decimal === 'unknown';
  if (!others[','] && (others['.'] || !doubtful)) return '.';
  if (others[','] && !others['.'] && doubtful) return ',';
  return refuse(`${quoted(own.either)} could be a whole number or have three decimals`);
}

/** A column's cells as numbers, whether or not they are codes. What is no number stays text. */
export function numbersIn(table: TableData, column: number): Value[] {
  const mark = readingMark(table, column);
  const own = ownValues(table, column);
  return columnText(table, column).map((cell, row) => {
    if (own[row]?.kind === 'number') return own[row].value;
    // The format `[h]` shows 26:30 as 26.
    if (own[row]?.kind === 'time') return cell;
    const numeral = parseNumeral(withoutMarks(cell), mark);
    if (numeral) return numberOf(numeral);
    return isPlaceholder(cell) ? null : cell;
  });
}

export function valuesIn(table: TableData, column: number): Value[] {
  const cells = columnText(table, column);
  // Where every cell has a mark, as in 3* and 4*, the marks may be what matters.
  const own = ownValues(table, column);
  const isPlain = cells.some(isNumber) || own.some(Boolean);
  if (isPlain && countsAsNumbers(table, column) && !holdsCodes(table, column)) return numbersIn(table, column);
  return cells.map((cell, row) => (own[row]?.kind === 'number' ? own[row].value : cell));
}

/**
 * Gives a function that makes the object for a row. A column is worked out when it is first read, so one that is
 * ambiguous stops only the calculations that use it.
 */
export function rowReader(table: TableData): (index: number) => Row {
  const columnsByName = new Map<string, number[]>();
  for (const [column, name] of columnNames(table).entries()) {
    const key = table.header.length > 0 ? name : String(column + 1);
    columnsByName.set(key, [...(columnsByName.get(key) ?? []), column]);
  }
  const known: Value[][] = [];
  const read = (name: string, index: number): Value | undefined => {
    const columns = columnsByName.get(name);
    if (!columns) return undefined;
    if (columns.length > 1) throw ambiguousName(name, columns);
    const column = columns[0] as number;
    known[column] ??= valuesIn(table, column);
    return known[column][index];
  };
  const has = (name: string | symbol): name is string => typeof name === 'string' && columnsByName.has(name);
  const handler: ProxyHandler<{ index: number }> = {
    get: ({ index }, name) => (has(name) ? read(name, index) : undefined),
    has: (_, name) => has(name),
    ownKeys: () => [...columnsByName.keys()],
    getOwnPropertyDescriptor: ({ index }, name) =>
      has(name) ? { enumerable: true, configurable: true, get: () => read(name, index) } : undefined,
  };
  return (index) => new Proxy({ index }, handler);
}
