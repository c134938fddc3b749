// Tables as database consoles draw them: in a box, under a rule, or as one record after another.
import { cut, fieldsAt, screenOf } from './columns.js';

export interface Ruled {
  readonly cells: string[][];
  readonly headerRows: number;
  /** The lines around the table, such as the query, and the count of rows. */
  readonly leftOut: string[];
}

const BAR = /[|│┃║]/;
const JOINT = /[+|┌┐└┘├┤┬┴┼╔╗╚╝╠╣╦╩╬╒╕╘╛╞╡╤╧╪╟╢╫┏┓┗┛┡┩┣┫┳┻╇╋╭╮╰╯]/;
const RULE = new RegExp(`^(?=.*(?:[-=─━═]{2}))(?:[-=─━═: ]|${JOINT.source})+$`);
const FOOTER =
  /^(?:\(\d+ \p{L}+(?: \p{L}+)?\)|\d+ rows? (?:in set|selected|affected|returned).*|Time: [\d.,]+ ?m?s(?: \(.*\))?)$/u;
const RECORD = /^(?:-\[ RECORD \d+ \][-+]*|\*{3,} \d+\. row \*{3,})$/;
/** DuckDB prints these under the headings. */
const TYPE = /^(?:varchar|u?int\d+|double|float|boolean|date|time.*|decimal\(.*|blob|uuid|interval|json|.*\[\])$/;
/** The first rule stands within this many lines, below the query. */
const REACH = 30;

const isRule = (line = ''): boolean => RULE.test(line);
const placesOf = (line: string, pattern: RegExp): number[] =>
  Array.from(line.matchAll(new RegExp(pattern, 'g')), ({ index }) => index);

/** The text between the bars. If a cell holds a bar of its own, the joints of the rule say which are which. */
function between(line: string, joints: readonly number[]): string[] {
  const parts = line.split(BAR);
  if (parts.length <= joints.length + 1) return parts;
  const screen = [true, false]
    .map((byWidth) => screenOf(line, byWidth))
    .find((each) => joints.every((joint) => BAR.test(each[joint] ?? '')));
  return screen ? [-1, ...joints].map((joint, index) => cut(screen, joint + 1, joints[index])) : parts;
}

const joined = (rows: readonly (readonly string[])[]): string[] =>
  (rows[0] ?? []).map((_, column) =>
    rows
      .map((row) => row[column]?.trim() ?? '')
      .join('\n')
      .trim(),
  );

function boxed(
  lines: readonly string[],
  rule: number,
): [cells: string[][], first: number, end: number, headerRows?: number] {
  const joints = placesOf(lines[rule] as string, JOINT);
  const isRow = (line = ''): boolean => BAR.test(line.trimStart().charAt(0));
  let first = rule;
  while (isRow(lines[first - 1])) first--;
  const groups: string[][][] = [[]];
  let end = first;
  for (; isRule(lines[end]) || isRow(lines[end]); end++) {
    let line = lines[end] as string;
    if (isRule(line) && (!isRow(line) || /[-=]\+[-=]/.test(line))) {
      // Two rules in a row are the bottom of one box and the top of the next.
      if (end > first && groups.at(-1)?.length === 0) break;
      groups.push([]);
      continue;
    }
    // MySQL prints a line break within a cell as it is.
    const isWhole = (): boolean => BAR.test(line.slice(-1)) && line.split(BAR).length > joints.length;
    const last = lines.slice(end + 1, end + 1000).findIndex(isRule);
    for (const stop = end + last; !isWhole() && !isRow(lines[end + 1]) && end < stop;) line += `\n${lines[++end]}`;
    groups.at(-1)?.push(
      between(line, joints)
        .slice(1, BAR.test(line.slice(-1)) ? -1 : undefined)
        .map((cell) => cell.trim()),
    );
  }
  const [head = [], ...body] = groups.filter((group) => group.length > 0);
  if (body.length === 0) return [head, first, end];
  const header = head.length === 2 && head[1]?.every((cell) => TYPE.test(cell)) ? head.slice(0, 1) : head;
  // With a rule under every row, a line that leaves its first cell blank goes on with the row above.
  const wraps = (group: string[][]): boolean => body.length > 1 && group.slice(1).every((row) => row.includes(''));
  const rows = body.every(wraps) ? body.map(joined) : body.flat();
  return [[joined(header), ...rows], first, end, 1];
}

/** psql's table: bars between the cells, and `+` at the edge of a cell that goes on in the next line. */
function barred(rows: readonly string[], rule: string): string[][] {
  const joints = placesOf(rule, JOINT);
  const cells: string[][] = [];
  let pending: string[][] = [];
  for (const line of rows) {
    const parts = between(line, joints);
    const reaches = (column: number): boolean => column < joints.length || screenOf(line).length === rule.length;
    const goesOn = parts.map(
      (part, column) => /[+↵]$/.test(part) && reaches(column) && rule.length > 0 && /^ /.test(line),
    );
    pending.push(parts.map((part, column) => (goesOn[column] ? part.slice(0, -1) : part)));
    if (goesOn.includes(true)) continue;
    cells.push(joined(pending));
    pending = [];
  }
  return pending.length > 0 ? [...cells, joined(pending)] : cells;
}

function records(lines: readonly string[], first: number): Ruled {
  const rows: Map<string, string>[] = [];
  const mysql = lines[first]?.startsWith('*');
  let [end, key] = [first, ''];
  for (; end < lines.length && !FOOTER.test(lines[end] as string) && (mysql || lines[end]); end++) {
    const [line, row] = [lines[end] as string, rows.at(-1)];
    const [, name, value = ''] = (mysql ? /^ *([^:]+):(?: (.*))?$/ : /^(.*?) *\|(?: (.*))?$/).exec(line) ?? [];
    const known = name && (rows.length === 1 || rows[0]?.has(name)) && !row?.has(name);
    if (RECORD.test(line)) rows.push(new Map());
    else if (known) [key] = [name, row?.set(name, value)];
    else row?.set(key, `${row.get(key)?.replace(mysql ? /$/ : / *\+$/, '')}\n${name === '' ? value : line}`);
  }
  const keys = [...(rows[0]?.keys() ?? [])];
  const cells = [keys, ...rows.map((row) => keys.map((name) => row.get(name)?.trim() ?? ''))];
  return { cells, headerRows: 1, leftOut: [...lines.slice(0, first), ...lines.slice(end)].filter(Boolean) };
}

/** The first table in `lines` that has rules, if there is one. */
export function ruledTable(lines: readonly string[]): (Partial<Ruled> & Pick<Ruled, 'cells' | 'leftOut'>) | undefined {
  const start = lines.slice(0, REACH);
  const record = start.findIndex((line) => RECORD.test(line));
  if (record >= 0) return records(lines, record);
  const around = (first: number, end: number): string[] =>
    [...lines.slice(0, first), ...lines.slice(end)].filter((line) => line && !isRule(line));
  const hasFooter = lines.slice(-5).some((line) => FOOTER.test(line));
  const at = start.findIndex(
    (line) => isRule(line) && (JOINT.test(line) || /[-=─━═] +[-=─━═]/.test(line) || hasFooter),
  );
  const rule = lines[at];
  if (rule === undefined) return undefined;
  if (JOINT.test(rule.trimStart().charAt(0))) {
    const [cells, first, end, headerRows] = boxed(lines, at);
    return cells.length > 0 ? { cells, ...(headerRows && { headerRows }), leftOut: around(first, end) } : undefined;
  }
  // reStructuredText has a rule above the headings too.
  const under = lines[at + 2] === rule && !lines[at - 1] ? at + 2 : at;
  const header = lines[under - 1];
  if (!header || (JOINT.test(rule) && !BAR.test(header))) return undefined;
  // Oracle prints the headings again on each page.
  const repeats = (index: number): boolean => lines[index] === header && lines[index + 1] === rule;
  const starts = placesOf(rule, /[^ ]+/);
  const jointCount = placesOf(rule, JOINT).length;
  /** Whether the line at `index` has the columns of this table, and is not the header of another. */
  const isRowAt = (index: number): boolean => {
    const line = lines[index] ?? '';
    if (isRule(lines[index + 1])) return false;
    if (jointCount > 0) return placesOf(line, BAR).length === jointCount;
    return / {2}\S/.test(line.trim()) && starts.slice(1).every((start) => (line[start - 1] ?? ' ') === ' ');
  };
  const rows: string[] = [];
  let end = under + 1;
  for (; end < lines.length && !FOOTER.test(lines[end] as string); end++) {
    if (lines[end] === '' && !(jointCount === 0 && hasFooter)) {
      let next = end + 1;
      while (lines[next] === '') next++;
      if (!repeats(next) && !isRowAt(next)) break;
      end = next;
    }
    if (lines[end] !== rule && !repeats(end)) rows.push(lines[end] as string);
  }
  const barless = (line: string): string[] => {
    const screens = [true, false].map((byWidth) => screenOf(line, byWidth));
    const fits = screens.find((screen) => starts.slice(1).every((place) => (screen[place - 1] ?? ' ') === ' '));
    return fits ? fieldsAt(fits, starts) : line.trim().split(/ {2,}/);
  };
  const cells =
    JOINT.test(rule) || starts.length === 1 ? barred([header, ...rows], rule) : [header, ...rows].map(barless);
  return { cells, headerRows: 1, leftOut: around(under - 1, end) };
}
