// CSV to aligned Markdown, against csv-parse with markdown-table and string-width.
// Then the command's peak memory, and how soon it refuses a file that is past the limit.
// Each case runs in a process of its own, so that none inherits another's heap.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { callInSubprocess } from './support/apart.mjs';
import { median, ratio, report, whole } from './support/measure.mjs';

const PLACES = ['Kern', 'El Dorado', 'San Luis Obispo', 'Napa', 'Contra Costa'];
const FOREIGN = ['Zürich', '東京', 'São Paulo', 'Kraków', 'Oslo 🇳🇴'];

const SAMPLES = {
  plain: (row) => `${PLACES[row % 5]} ${row}`,
  quoted: (row) => `"${PLACES[row % 5]}, ward ${row}"`,
  international: (row) => `"${FOREIGN[row % 5]}, ${row}"`,
};

const CONVERTERS = {
  async ours() {
    const { readTable, toMarkdown } = await import('../dist/tables/index.js');
    return (bytes) => toMarkdown(readTable(bytes));
  },
  async peers() {
    const { parse } = await import('csv-parse/sync');
    const { markdownTable } = await import('markdown-table');
    const { default: stringLength } = await import('string-width');
    return (bytes) => `${markdownTable(parse(bytes), { align: ['r', 'l', 'r', 'r', 'l'], stringLength })}\n`;
  },
};

const cellsOf = (sample, row) => [
  row,
  SAMPLES[sample](row),
  (row * 7919) % 100_003,
  (row / 7).toFixed(2),
  row % 3 ? 'open' : 'closed',
];

function csv(sample, rows) {
  const line = (_, row) => `${cellsOf(sample, row)}\n`;
  return Buffer.from(`Id,Place,Votes,Share,State\n${Array.from({ length: rows }, line).join('')}`);
}

export async function measure(converter, sample, rows) {
  const convert = await CONVERTERS[converter]();
  const bytes = csv(sample, rows);
  const times = [];
  let markdown;
  for (let turn = 0; turn < 3; turn++) {
    const start = performance.now();
    markdown = convert(bytes);
    times.push(performance.now() - start);
  }
  // The two draw the rule under the header differently; every other line must be the same.
  const digest = createHash('sha256').update(markdown.replace(/\n.*/, '')).digest('hex');
  console.log(JSON.stringify({ milliseconds: median(times), digest }));
}

const measureApart = (...job) => JSON.parse(callInSubprocess(import.meta.url, 'measure', job));

const COMMAND = fileURLToPath(new URL('../dist/cli/albatross.js', import.meta.url));
const PEAK_AT_EXIT = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';
const tenCells = (row) => [...cellsOf('plain', row), ...cellsOf('international', row + 5)];
const tableRow = (cells) => `<tr>${cells.map((cell) => `<td>${cell}</td>`).join('')}</tr>\n`;
const FILES = [
  ['CSV, 1,000,000 rows of 5', 'a.csv', 'a,b,c,d,e\n', 1e6, (row) => `${cellsOf('plain', row)}\n`],
  ['CSV, 1,000,000 rows of 10', 'a.csv', 'a,b,c,d,e,f,g,h,i,j\n', 1e6, (row) => `${tenCells(row)}\n`],
  [
    'HTML, 100,000 rows of 10',
    'a.html',
    `<table>${tableRow([...'abcdefghij'])}`,
    1e5,
    (row) => tableRow(tenCells(row)),
  ],
  [
    'CSV of 51 million cells, refused',
    'a.csv',
    'a,b,c,d,e,f,g,h,i,j\n',
    5.1e6,
    (row) => `${row},12,abc,4.5,5,6,7,88,9,ten\n`,
  ],
];

/** `command` may be that of another build, to compare with. */
export function memory(command = COMMAND) {
  const folder = mkdtempSync(join(tmpdir(), 'albatross-bench-'));
  try {
    const rows = FILES.map(([label, name, head, count, line]) => {
      const file = join(folder, name);
      writeFileSync(file, head);
      for (let row = 0; row < count; row += 10_000) {
        appendFileSync(file, Array.from({ length: 10_000 }, (_, offset) => line(row + offset)).join(''));
      }
      const refused = label.endsWith('refused');
      const node = ['--import', PEAK_AT_EXIT, ...(refused ? ['--max-old-space-size=512'] : [])];
      const start = performance.now();
      const { stdout, stderr, status } = spawnSync(
        process.execPath,
        [...node, command, 'table', file, '-o', join(folder, 'out.md')],
        { encoding: 'utf8' },
      );
      const milliseconds = performance.now() - start;
      if (refused) assert.match(stderr, /limit of 50 million cells/);
      else assert.equal(status, 0, stderr);
      return [label, whole(statSync(file).size / 2 ** 20), whole(Number(stdout) / 1024), whole(milliseconds)];
    });
    report('albatross table, to Markdown', ['Input', 'File, MB', 'Peak memory, MB', 'ms'], rows);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function run() {
  const rows = Object.keys(SAMPLES).map((sample) => {
    const [ours, peers] = ['ours', 'peers'].map((converter) => measureApart(converter, sample, 100_000));
    assert.equal(ours.digest, peers.digest, `the two tables differ on the ${sample} sample`);
    const million = measureApart('ours', sample, 1_000_000);
    const speedUp = ratio(peers.milliseconds / ours.milliseconds);
    return [sample, whole(ours.milliseconds), speedUp, whole(million.milliseconds)];
  });
  report('CSV to aligned Markdown', ['Cells', '100,000 rows, ms', 'x peers', '1,000,000 rows, ms'], rows);
  memory();
}
