import { execFileSync } from 'node:child_process';
import { Table, tbody, theader, toLatex } from 'albatross-ts/tables';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { findProgram } from '../support/programs.js';

const body = (rows, options) => toLatex(Table.fromRows(rows), { part: 'body', ...options });
const merged = Table.fromRows(
  [
    ['North', 'both', ''],
    ['', 'a', 2],
    ['[x]\n*y', 'b', 3],
  ],
  {
    header: [
      ['Name', 'Pair', ''],
      ['', 'One', 'Two\nlines'],
    ],
    spans: [
      { row: 0, column: 0, rows: 2, columns: 1 },
      { row: 0, column: 1, rows: 1, columns: 2 },
      { row: 2, column: 0, rows: 2, columns: 1 },
      { row: 2, column: 1, rows: 1, columns: 2 },
    ],
  },
);

test('B3, B4: a whole table, with spans and headings level at the bottom', () => {
  expect(toLatex(merged, { caption: '50%', label: 'tab:a_b', group: 1 })).toBe(String.raw`\begin{table}[htbp]
\centering
\providecommand{\multirow}[3]{#3}
\begin{tabular}{llr}
\toprule
 & \multicolumn{2}{c}{Pair} \\
\cmidrule(lr){2-3}
 &  & Two \\
Name & One & lines \\
\midrule
\multirow{2}{*}{North} & \multicolumn{2}{l}{both} \\
 & a & 2 \\
\addlinespace
\begin{tabular}[t]{@{}l@{}}{}[x]\\{}*y\end{tabular} & b & 3 \\
\bottomrule
\end{tabular}
\caption{50\%}
\label{tab:a_b}
\end{table}
`);
});

test('B5: special characters are escaped in one pass, unless raw', () => {
  expect(body([['&%$#_{}~^\\<>']])).toBe(
    '\\&\\%\\$\\#\\_\\{\\}\\textasciitilde{}\\textasciicircum{}\\textbackslash{}\\textless{}\\textgreater{} \\\\\n',
  );
  expect(body([['$\\log x$']], { raw: true })).toBe('$\\log x$ \\\\\n');
});

test.each([false, true])('B6: a leading bracket or star is guarded (raw: %s)', (raw) => {
  expect(
    body(
      [
        ['[1]', '*'],
        ['*', '['],
      ],
      { raw },
    ),
  ).toBe('{}[1] & * \\\\\n{}* & [ \\\\\n');
});

test('a long list folds into groups side by side', () => {
  const table = Table.fromColumns({ n: [1, 2, 3, 4, 5], x: [...'abcde'] });
  expect(toLatex(table, { part: 'rows', fold: 2, group: 2 })).toBe(String.raw`n & x & n & x \\
\midrule
1 & a & 4 & d \\
2 & b & 5 & e \\
\addlinespace
3 & c &  &  \\
`);
  expect(toLatex(table, { part: 'tabular', fold: 2 })).toContain('{rl@{\\hspace{3em}}rl}');
});

test('what cannot work is refused or reported', () => {
  const notes = [];
  body([['東京']], { onNote: (note) => notes.push(note) });
  expect(notes).toEqual([expect.stringContaining('pdflatex cannot set "東"')]);
  expect(() => toLatex(merged, { label: 'a}b' })).toThrow('label');
  expect(() => toLatex(merged, { fold: 0 })).toThrow('fold must be a whole number from 1');
});

test('a table that is wider than a page is reported, unless it is a document', () => {
  const notes = [];
  const wide = Table.fromRows([['word '.repeat(40), 1]]);
  for (const part of ['document', 'rows', 'table']) toLatex(wide, { part, onNote: (note) => notes.push(note) });
  expect(notes).toEqual([expect.stringContaining('--part document')]);
});

test('theader and tbody', () => {
  expect(theader(['n', 'Unit\nprice'])).toBe(' & Unit \\\\\nn & price \\\\\n\\midrule');
  expect(tbody([1, 2], new Set(['R&D']))).toBe('1 & R\\&D \\\\\n2 &  \\\\');
  expect(tbody(['$a$', 'b'], { group: 1, raw: true })).toBe('$a$ \\\\\n\\addlinespace\nb \\\\');
});

const pdflatex = findProgram('pdflatex', 'texlive-latex-base texlive-latex-recommended');
const pdftotext = findProgram('pdftotext', 'poppler-utils');

describe.skipIf(!pdflatex || !pdftotext)('under pdflatex', { timeout: 60_000 }, () => {
  function typeset(source) {
    const cwd = createTempDirectory({ 't.tex': source });
    execFileSync(pdflatex, ['-interaction=nonstopmode', '-halt-on-error', 't.tex'], { cwd, stdio: 'pipe' });
    return execFileSync(pdftotext, ['-layout', 't.pdf', '-'], { cwd, encoding: 'utf8' });
  }

  test('B5, B6: awkward cells compile and print as typed', () => {
    const cells = ['[1] first', '*star', '& % # { } \\ < > |', '\\end{table}', 'a--b---c', 'α ≤ 5'];
    const awkward = Table.fromColumns({ '[h]': [...cells, '$ _ ~ ^ ` " «ą» € m² −1'] });
    const tables = [toLatex(awkward, { group: 1, caption: 'A&B' }), toLatex(merged, { fold: 2 })];
    const page = typeset(
      `\\documentclass{article}\\usepackage{booktabs}\\begin{document}${tables.join('')}\\end{document}`,
    );
    for (const text of [...cells, '[h]', 'A&B', 'North', '[x]', '*y'])
      expect(page.replaceAll(' ', '')).toContain(text.replaceAll(' ', ''));
  });

  test('a document runs over pages and repeats its header', () => {
    const table = Table.fromColumns({ Count: Array.from({ length: 80 }, (_, index) => `row${index}`) });
    const pages = typeset(toLatex(table, { part: 'document', caption: 'Long', label: 'long', group: 5 }));
    expect(pages.match(/Count|Long|row79/g)).toEqual(['Long', 'Count', 'Count', 'row79']);
  });
});
