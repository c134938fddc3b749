import { execFileSync } from 'node:child_process';
import { Table, toLatex } from 'albatross-ts/tables';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { findProgram } from '../support/programs.js';

const pdflatex = findProgram('pdflatex', 'texlive-latex-base texlive-latex-recommended');
const pdftotext = findProgram('pdftotext', 'poppler-utils');

/** The words of the compiled document, of which pdftotext gives only those on the paper. Nothing may pass a margin. */
function wordsOf(table, options = {}) {
  const cwd = createTempDirectory({ 't.tex': toLatex(table, { part: 'document', ...options }) });
  const log = execFileSync(pdflatex, ['-interaction=nonstopmode', '-halt-on-error', 't.tex'], {
    cwd,
    encoding: 'utf8',
  });
  expect(log).not.toContain('Overfull');
  return execFileSync(pdftotext, ['-layout', 't.pdf', '-'], { cwd, encoding: 'utf8' }).normalize().split(/\s+/);
}
const list = (length, item) => Array.from({ length }, (_, index) => item(index));
const prose = (name, words) => list(words, (word) => `${name}w${word}`).join(' ');

describe.skipIf(!pdflatex || !pdftotext)('a document shows every cell', { timeout: 60_000 }, () => {
  test.each([
    ['prose', 4, 3, (row, column) => prose(`r${row}c${column}`, 12)],
    ['capitals', 9, 3, (row, column) => prose(`WM${row}M${column}`, 4).toUpperCase()],
    ['sixty columns', 60, 50, (row, column) => `${row + 1}.${column}5`],
    ['a cell longer than a page', 3, 2, (row, column) => prose(`r${row}c${column}`, column === 1 ? 1500 : 1)],
    ['a cell of many lines', 2, 1, (_, column) => prose(`c${column}`, 90).replaceAll(' ', '\n')],
  ])('%s', (_, width, height, cell) => {
    const header = list(width, (column) => `Heading of column h${column}`);
    const rows = list(height, (row) => list(width, (column) => cell(row, column)));
    const shown = new Set(wordsOf(Table.fromRows(rows, { header }), { caption: 'All' }));
    expect(
      [header, ...rows]
        .flat()
        .flatMap((text) => text.split(/\s/))
        .filter((word) => !shown.has(word)),
    ).toEqual([]);
  });

  test('a word wider than the page', () => {
    const word = 'abcdeghk'.repeat(60);
    expect(wordsOf(Table.fromRows([[word]])).join('')).toContain(word);
  });

  test('merged cells, folding and raw LaTeX', () => {
    const rows = [
      [prose('m', 60), '', 'z1'],
      ['a1', prose('b', 30), 'z2'],
    ];
    const merged = Table.fromRows(rows, { spans: [{ row: 0, column: 0, rows: 1, columns: 2 }] });
    expect(wordsOf(merged, { fold: 2 })).toEqual(expect.arrayContaining(['mw59', 'bw29', 'z1', 'z2']));
    const raw = Table.fromRows([list(5, (column) => `\\textbf{one two} $a + b$ ${prose(`c${column}`, 9)}`)]);
    expect(wordsOf(raw, { raw: true })).toContain('c4w8');
  });

  test('Vietnamese, Maltese and Azerbaijani words can be found in the PDF', () => {
    const words = ['Nguyễn', 'Hường', 'Phở', 'Việt', 'Ẩm', 'Ħamrun', 'Gəncə'];
    expect(wordsOf(Table.fromColumns({ Name: words }))).toEqual(expect.arrayContaining(words));
  });

  test('every Latin letter compiles or is reported', () => {
    const isReported = (letter) => {
      const notes = [];
      toLatex(Table.fromRows([[letter]]), { part: 'document', onNote: (note) => notes.push(note) });
      return notes.length > 0;
    };
    const letters = (first, last) => list(last + 1 - first, (offset) => String.fromCharCode(first + offset));
    expect([...letters(0xc0, 0x17e), ...letters(0x1ea0, 0x1ef9)].filter(isReported)).toEqual([]);
    const all = [...letters(0xa1, 0x24f), ...letters(0x1e00, 0x1eff), ...'⁻⁺⁽⁾ᵃᶻ₊₋'].filter(
      (letter) => !isReported(letter),
    );
    expect(wordsOf(Table.fromRows([[all.join(' ')]])).join('').length).toBeGreaterThan(400);
  });
});
