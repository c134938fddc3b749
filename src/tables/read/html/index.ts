import { AlbatrossError, messageOf } from '../../../errors/classes.js';
import { isMerged } from '../../grid.js';
import { type Alignment, checkArea, counted, quoted, type Span, widest } from '../../model.js';
import type { Table } from '../../table.js';
import { badData, nameOf, note, nthTable, type ReadOptions } from '../options.js';
import { shapeTable } from '../shape.js';
import type { Sheet } from '../sheet.js';
import { headerRowsOf, type RowMarkup } from './header-rows.js';
import { textOf } from './text.js';
import { childrenNamed, type Element, isHidden, isInView, type Node, parsePage, selectAll } from './tree.js';

/** The HTML standard's own bound on `colspan`. */
const WIDEST_SPAN = 1000;
const TABLES_LISTED = 8;

function alignOf(element: Element | undefined): Alignment | undefined {
  const { style = '', align = '', class: classes = '' } = element?.attribs ?? {};
  const word = /text-align\s*:\s*(\w+)/i.exec(style)?.[1] ?? (align || /(?:^|\s)text-(\w+)(?:\s|$)/.exec(classes)?.[1]);
  if (/^(?:right|end)$/i.test(word ?? '')) return 'right';
  if (/^(?:left|start)$/i.test(word ?? '')) return 'left';
  return /^center$/i.test(word ?? '') ? 'center' : undefined;
}

const countIn = (value: string | undefined): number => Number(/^\s*\+?(\d+)/.exec(value ?? '')?.[1] ?? 1);

/** Places cells as a browser does: the head first and the foot last, each cell in the next slot that is free. */
function sheetOf(table: Element, options: ReadOptions): Sheet {
  const hidden: Element[] = [];
  const keeps = (element: Element): boolean => options.hidden === true || hidden.push(element) < 0;
  const shownIn = (parent: Element, ...names: string[]): Element[] =>
    childrenNamed(parent, ...names).filter((child) => !isHidden(child) || keeps(child));
  const sections = ['thead', 'tbody', 'tfoot'].flatMap((name) => shownIn(table, name));
  const columnAlign = childrenNamed(table, 'colgroup')
    .flatMap((group) => childrenNamed(group, 'col'))
    .flatMap((col) => new Array(Math.min(countIn(col.attribs.span), WIDEST_SPAN)).fill(alignOf(col)));
  const cells: string[][] = [];
  const aligns: (Alignment | undefined)[][] = [];
  const spans: Span[] = [];
  const markup: RowMarkup[] = [];
  let [row, area] = [0, 0];

  for (const section of sections) {
    const lines = shownIn(section, 'tr');
    const end = row + lines.length;
    while (cells.length < end) cells.push([]);
    for (const line of lines) {
      const slots = cells[row] as string[];
      const alignments: (Alignment | undefined)[] = [];
      const elements = shownIn(line, 'td', 'th');
      let column = 0;
      let tags = '';
      for (const element of elements) {
        while (slots[column] !== undefined) column++;
        const rows = Math.min(countIn(element.attribs.rowspan) || end, end - row);
        let columns = 1;
        const asked = Math.min(countIn(element.attribs.colspan), WIDEST_SPAN);
        while (columns < asked && slots[column + columns] === undefined) columns++;
        area += rows * columns;
        checkArea(area, nameOf(options));
        for (const covered of cells.slice(row, row + rows)) {
          for (let offset = 0; offset < columns; offset++) covered[column + offset] = '';
        }
        slots[column] = textOf(element, keeps);
        tags += element.name === 'th' ? 'h' : slots[column] ? 'd' : '-';
        const align = alignOf(element) ?? alignOf(line) ?? alignOf(section) ?? columnAlign[column];
        if (align) alignments[column] = align;
        const span = { row, column, rows, columns };
        if (isMerged(span)) spans.push(span);
      }
      if (alignments.length > 0) aligns[row] = alignments;
      markup.push({ inHead: section.name === 'thead', tags });
      row++;
    }
  }
  // A row that is one cell with colspan="100" means "all the way", not a hundred columns.
  const banners = new Set(spans.filter((span) => span.columns === cells[span.row]?.length).map((span) => span.row));
  const limit = widest(cells.filter((_, line) => !banners.has(line))) || widest(cells);
  const [caption] = shownIn(table, 'caption');
  const grid = {
    cells: cells.map((slots) => Array.from(slots.slice(0, limit), (text) => text ?? '')),
    spans: spans.map((span) => ({ ...span, columns: Math.min(span.columns, limit - span.column) })),
  };
  const texts = hidden.map((element) => textOf(element, () => true)).filter(Boolean);
  if (texts[0]) {
    note(
      options,
      `left out ${counted(texts.length, 'element')} that the page hides (${quoted(texts[0])}); --hidden includes them`,
    );
  }
  return {
    ...grid,
    headerRows: headerRowsOf(grid, markup),
    formatAt: (line, column) => ({ align: aligns[line]?.[column] }),
    caption: caption && textOf(caption, keeps),
  };
}

function listTables(tables: readonly Element[]): string {
  const names = tables.slice(0, TABLES_LISTED).map(({ attribs }, index) => {
    const [name] = attribs.class?.trim().split(/\s+/) ?? [];
    return `${index + 1}${attribs.id ? ` (#${attribs.id})` : name ? ` (.${name})` : ''}`;
  });
  return names.join(', ') + (tables.length > TABLES_LISTED ? ', …' : '');
}

/** Whether a table holds data, rather than arranging the page. */
function holdsData(table: Element): boolean {
  const rows = childrenNamed(table, 'thead', 'tbody').flatMap((section) => childrenNamed(section, 'tr'));
  if (table.attribs.role === 'presentation' || rows.length < 2) return false;
  return rows.some((row) => childrenNamed(row, 'th').length > 0) || selectAll('table', table).length === 0;
}

/** The tables that the page shows, unless it hides every one that holds data. */
function preferShown(tables: readonly Element[], options: ReadOptions): readonly Element[] {
  const shown = options.hidden ? tables : tables.filter(isInView);
  return shown.some(holdsData) || (shown.length > 0 && !tables.some(holdsData)) ? shown : tables;
}

function chooseTable(document: Node, options: ReadOptions): Element {
  const tables = selectAll('table', document);
  if (tables.length === 0) throw badData(options, 'the page has no <table>; one drawn by a script is not in the HTML');
  if (options.select === undefined) {
    const candidates = preferShown(tables, options);
    const chosen = candidates.find(holdsData) ?? (candidates[0] as Element);
    if (tables.length > 1) {
      note(options, `read table ${tables.indexOf(chosen) + 1}; --select picks among ${listTables(tables)}`);
    }
    return chosen;
  }
  const selector = String(options.select);
  if (/^\d+$/.test(selector)) return nthTable(tables, options);
  let matches: Element[];
  try {
    matches = selectAll(selector, document);
  } catch (error) {
    throw new AlbatrossError('bad-argument', `--select "${selector}" is not a CSS selector: ${messageOf(error)}`);
  }
  const found = new Set(matches.flatMap((match) => (match.name === 'table' ? match : selectAll('table', match))));
  const [first] = preferShown([...found], options);
  if (!first) throw badData(options, `--select "${selector}" finds no table; the page has ${listTables(tables)}`);
  if (found.size > 1)
    note(options, `read table ${[...found].indexOf(first) + 1} of the ${found.size} that --select "${selector}" finds`);
  return first;
}

export function readHtml(text: string, options: ReadOptions): Table {
  // Rows copied out of a page come without their table, and the parser would drop their tags.
  const page = /<table/i.test(text) || !/<tr[\s>]/i.test(text) ? text : `<table>${text}`;
  const table = chooseTable(parsePage(page, options), options);
  if (!options.hidden && options.select === undefined && !isInView(table))
    note(options, 'read a table that the page hides');
  return shapeTable(sheetOf(table, options), options);
}
