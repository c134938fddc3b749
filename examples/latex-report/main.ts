// Prints a LaTeX report. Run it with: node examples/latex-report/main.ts > report.tex && pdflatex report.tex
import { readFileSync } from 'node:fs';
import { compile } from 'albatross-ts';

const NAMED: Record<string, string> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
};

const tex = (value: unknown): string =>
  String(value).replace(/[\\~^&%$#_{}]/g, (special) => NAMED[special] ?? `\\${special}`);

const report = compile(readFileSync(new URL('report.tex', import.meta.url)), {
  syntax: 'yaptu',
  filename: 'report.tex',
  globals: { tex },
  yaptu: {
    expression: /<<(.+?)>>/,
    // To LaTeX these lines are comments.
    start: /\s*%\+/,
    continuation: /\s*%=/,
    end: /\s*%-/,
    // Every value is escaped for LaTeX, so the template cannot forget to.
    preprocess: (code, kind) => (kind === 'expression' ? `tex(${code})` : code),
  },
});

const berths = [
  { name: 'Pier #1', boat: 'Salt & Pepper', fee: 310 },
  { name: 'Pier #2', boat: null, fee: 0 },
  { name: 'Jetty_A', boat: '100% Fun', fee: 275.5 },
];
process.stdout.write(report.render({ month: 'March', berths }));
