import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { findProgram } from '../../support/programs.js';

const pdflatex = findProgram('pdflatex', 'texlive-latex-base');

test.skipIf(!pdflatex)('pdflatex compiles the example report', { timeout: 60_000 }, () => {
  const tex = execFileSync(process.execPath, ['examples/latex-report/main.ts'], {
    encoding: 'utf8',
  });
  expect(tex).toContain('Pier \\#1 & Salt \\& Pepper & \\$310.00 \\\\\nPier \\#2 & \\emph{vacant}');
  expect(tex).toContain('Total & & \\$585.50');
  const cwd = createTempDirectory({ 'report.tex': tex });
  execFileSync(pdflatex, ['-halt-on-error', '-interaction=nonstopmode', 'report.tex'], { cwd });
  expect(readFileSync(join(cwd, 'report.pdf'), 'latin1')).toMatch(/^%PDF/);
});
