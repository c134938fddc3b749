import { AlbatrossError } from '../../errors/classes.js';
import { printable } from '../cell-text.js';
import { groupStarts, rearrange, spanFinder } from '../grid.js';
import { checkChoice, checkCount, range, type TableData } from '../model.js';
import type { Table } from '../table.js';
import { canBuild, declareLetters } from './latex-letters.js';
import { fitsPage, fitToPages, hasTallRow, type Page } from './latex-page.js';
import { beyondPdflatex, escapeLatex } from './latex-text.js';

export const LATEX_PARTS = ['table', 'longtable', 'document', 'tabular', 'rows', 'header', 'body'] as const;
export type LatexPart = (typeof LATEX_PARTS)[number];

export interface LatexOptions {
  /**
   * How much to write: a floating `table` (the default), a `longtable` that breaks across pages, a whole `document`,
   * the bare `tabular`, or for a frame of your own the `header`, the `body` or both (`rows`).
   */
  readonly part?: LatexPart | undefined;
  /** Replaces the table's own caption. */
  readonly caption?: string | undefined;
  readonly label?: string | undefined;
  /** Puts `\addlinespace` after every so many rows. */
  readonly group?: number | undefined;
  /** Folds a long list into this many groups of columns, side by side. */
  readonly fold?: number | undefined;
  /** Takes cells and caption for LaTeX and writes them unescaped. */
  readonly raw?: boolean | undefined;
  /** Told when the text holds a character that pdflatex cannot set, or the table is wider than a page. */
  readonly onNote?: ((message: string) => void) | undefined;
}

const GAP = '@{\\hspace{3em}}';
const GAP_POINTS = 18;
/** Lets the table compile without the multirow package; the text then stands in the top row. */
const MULTIROW_FALLBACK = '\\providecommand{\\multirow}[3]{#3}';

/** The `\\` or rule before a row would take a leading `[` or `*` as its own argument. */
const guarded = (line: string): string => (/^\s*[[*]/.test(line) ? `{}${line}` : line);
const rowLine = (cells: readonly string[]): string => `${guarded(cells.join(' & '))} \\\\`;

function folded(table: TableData, groups: number): TableData {
  const height = Math.ceil(table.rows.length / groups);
  const parts = range(groups).map((group) => rearrange(table, range(height, group * height)));
  return {
    header: table.header.map((row) => parts.flatMap(() => row)),
    rows: range(height).map((row) => parts.flatMap((part) => part.rows[row] as string[])),
    columns: parts.flatMap((part) => part.columns),
    spans: parts.flatMap((part, group) =>
      part.spans.map((span) => ({ ...span, column: span.column + group * table.columns.length })),
    ),
  };
}

/** Writes the rows of one table, whose columns all state their alignment. */
class RowWriter {
  readonly #table: TableData;
  readonly #groupWidth: number;
  readonly #linesOf: (text: string) => string[];
  readonly #spanAt: ReturnType<typeof spanFinder>;

  /** In a folded table, a gap follows every `groupWidth` columns. */
  constructor(table: TableData, convert: (text: string) => string, groupWidth = table.columns.length) {
    this.#table = table;
    this.#groupWidth = groupWidth;
    this.#linesOf = (text) => convert(text).split('\n');
    this.#spanAt = spanFinder(this.#table);
  }

  get specification(): string {
    return this.#table.columns.map((_, column) => this.#letter(column) + this.#gapAfter(column)).join('');
  }

  /** Each line of a heading gets a row of its own, so that the last lines of all headings stand level. */
  header(): string[] {
    const { header } = this.#table;
    const lines = header.flatMap((_, row) => {
      const cells = this.#cellsOf(row).map(({ column, width, span }) => {
        const ends = !span || span.row + span.rows - 1 === row;
        return { column, width, lines: ends ? this.#linesOf(header[span?.row ?? row]?.[column] ?? '') : [''] };
      });
      const height = Math.max(...cells.map((cell) => cell.lines.length));
      const rows = range(height).map((line) =>
        rowLine(cells.map(({ column, width, lines }) => this.#across(column, width, 'c', lines.at(line - height)))),
      );
      const rules = cells
        .filter(({ width, lines }) => width > 1 && lines[0] !== '' && row < header.length - 1)
        .map(({ column, width }) => `\\cmidrule(lr){${column + 1}-${column + width}}`);
      return rules.length > 0 ? [...rows, rules.join(' ')] : rows;
    });
    return lines.length > 0 ? [...lines, '\\midrule'] : [];
  }

  body(group: number | undefined): string[] {
    const starts = groupStarts(this.#table, group);
    return this.#table.rows.flatMap((texts, index) => {
      const row = this.#table.header.length + index;
      const cells = this.#cellsOf(row).map(({ column, width, span }) => {
        const letter = this.#letter(column);
        const lines = this.#linesOf(texts[column] as string);
        let content = lines[0];
        if (lines.length > 1) {
          content = `\\begin{tabular}[t]{@{}${letter}@{}}${lines.map(guarded).join('\\\\')}\\end{tabular}`;
        } else if (span?.row === row && span.rows > 1) {
          // Only for one line: \multirow makes no room, so several could run into the rows below.
          content = `\\multirow{${span.rows}}{*}{${content}}`;
        }
        return this.#across(column, width, letter, content);
      });
      return starts.has(index) ? ['\\addlinespace', rowLine(cells)] : [rowLine(cells)];
    });
  }

  #cellsOf(row: number) {
    return this.#table.columns.flatMap((_, column) => {
      const span = this.#spanAt(row, column);
      return span && span.column !== column ? [] : [{ column, width: span?.columns ?? 1, span }];
    });
  }

  #across(column: number, width: number, letter: string, content = ''): string {
    return width > 1 ? `\\multicolumn{${width}}{${letter}${this.#gapAfter(column + width - 1)}}{${content}}` : content;
  }

  #letter(column: number): string {
    return this.#table.columns[column]?.align?.charAt(0) as string;
  }

  #gapAfter(column: number): string {
    return (column + 1) % this.#groupWidth === 0 && column + 1 < this.#table.columns.length ? GAP : '';
  }
}

function frame(part: LatexPart, specification: string, title: string[], header: string[], body: string[]): string[] {
  if (part === 'header') return header;
  if (part === 'body') return body;
  if (part === 'rows') return [...header, ...body];
  const fallback = body.some((line) => line.includes('\\multirow{')) ? [MULTIROW_FALLBACK] : [];
  if (part === 'longtable' || part === 'document') {
    const head = ['\\toprule', ...header];
    const firstHead = title.length > 0 ? [`${title.join('')} \\\\`, ...head, '\\endfirsthead'] : [];
    const opening = [`\\begin{longtable}{${specification}}`, ...firstHead, ...head, '\\endhead'];
    return [...fallback, ...opening, '\\bottomrule', '\\endfoot', ...body, '\\end{longtable}'];
  }
  const opening = [...fallback, `\\begin{tabular}{${specification}}`, '\\toprule'];
  const tabular = [...opening, ...header, ...body, '\\bottomrule', '\\end{tabular}'];
  return part === 'tabular' ? tabular : ['\\begin{table}[htbp]', '\\centering', ...tabular, ...title, '\\end{table}'];
}

function documentOf(tables: readonly string[], page: Page | undefined, letters: readonly string[]): string[] {
  return [
    '\\documentclass{article}',
    `\\usepackage[${page?.landscape ? 'landscape,' : ''}margin=2cm]{geometry}`,
    '\\usepackage{booktabs,longtable}',
    ...declareLetters(letters),
    '\\begin{document}',
    ...(page?.small ? ['\\footnotesize'] : []),
    ...tables,
    '\\end{document}',
  ];
}

/** A table in the style of the booktabs package, which the document must load. */
export function toLatex(table: Table, options: LatexOptions = {}): string {
  const { part = 'table', caption = table.caption, label, group, fold = 1, raw = false, onNote } = options;
  checkChoice('part', part, LATEX_PARTS);
  checkCount('group', group);
  checkCount('fold', fold, 1);
  if (label !== undefined && /[\\{}%#~^$&\n]/.test(label)) {
    throw new AlbatrossError('bad-argument', `the label "${label}" holds a character that LaTeX does not allow in one`);
  }
  if (table.columns.length === 0) return '';
  const convert = raw ? printable : escapeLatex;
  const title = [
    ...(caption ? [`\\caption{${convert(caption).replaceAll('\n', ' ')}}`] : []),
    ...(label ? [`\\label{${label}}`] : []),
  ];
  const groups = Math.max(1, Math.min(fold, table.rows.length));
  const aligned = { ...table, columns: table.align.map((align) => ({ align })) };
  const whole = groups > 1 ? folded(aligned, groups) : aligned;
  const fits = (): boolean => fitsPage(whole, raw, (groups - 1) * GAP_POINTS);
  const fitted =
    part === 'document' && (!fits() || hasTallRow(whole)) ? fitToPages(whole, raw, groups === 1) : undefined;
  const parts = fitted?.parts.map((each) => ({ ...each, writer: new RowWriter(each.table, convert) })) ?? [
    { writer: new RowWriter(whole, convert, table.columns.length), gauge: undefined },
  ];
  const lines = parts.flatMap(({ writer, gauge }, place) => {
    const framed = frame(part, writer.specification, place === 0 ? title : [], writer.header(), writer.body(group));
    return gauge
      ? framed.toSpliced(framed.findIndex((line) => line.startsWith('\\begin{longtable}')) + 1, 0, gauge)
      : framed;
  });
  const lacking = part === 'document' || onNote ? beyondPdflatex(lines.join('')) : [];
  const built = part === 'document' ? lacking.filter(canBuild) : [];
  const foreign = lacking.find((letter) => !built.includes(letter));
  if (foreign) {
    const other = lacking.every(canBuild) ? ', or use --part document' : '';
    onNote?.(`pdflatex cannot set "${foreign}"; compile with lualatex or xelatex and a font that has it${other}`);
  }
  if (parts.length > 1) onNote?.(`the columns do not fit across one page, so they are set in ${parts.length} tables`);
  if (onNote && /table|tabular/.test(part) && !fits())
    onNote('the table is wider than a page; --part document fits it to one');
  return `${(part === 'document' ? documentOf(lines, fitted?.page, built) : lines).join('\n')}${lines.length > 0 ? '\n' : ''}`;
}
