// A list over SQLite tables of growing size: the time and memory of a page and of an export, over HTTP.
// Each case runs in a process of its own. The table is in a file, so that only the list's memory is counted.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { callInSubprocess } from './support/apart.mjs';
import { median, report, whole } from './support/measure.mjs';

const SIZES = [10_000, 100_000, 1_000_000];
const PAGE_SIZE = 25;
const PAGE_TURNS = 21;
/** How often an export's memory is looked at. */
const SAMPLES = 10;
const MB = 2 ** 20;

const CASES = {
  'first page': { query: () => '' },
  'last page': { query: (size) => `page=${size / PAGE_SIZE}` },
  search: { query: () => 'q=77' },
  'export by cursor': { query: () => 'export=csv', isExport: true, hasCursor: true },
  'export by source': { query: () => 'export=csv', isExport: true },
};

function fill(file, size) {
  const db = new DatabaseSync(file);
  db.exec(`CREATE TABLE parts (id INTEGER PRIMARY KEY, name TEXT, town TEXT, price REAL);
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${size})
    INSERT INTO parts SELECT i, printf('Part %07d', i), 'Zürich, shelf ' || (i % 500), (i * 7919 % 100003) / 100.0 FROM n;
    CREATE INDEX by_name ON parts (name)`);
  db.close();
}

async function serveList(folder, db, hasCursor) {
  const { createApp } = await import('../dist/index.js');
  const { serve } = await import('../dist/adapters/node/index.js');
  const { listFor } = await import('../dist/widgets/index.js');
  const from = ({ search }) => (search ? "FROM parts WHERE name LIKE ? ESCAPE '\\'" : 'FROM parts');
  const values = ({ search, like }) => (search ? [like] : []);
  const select = (query) => `SELECT * ${from(query)} ORDER BY ${query.sort} ${query.direction}, id`;
  const cursor = (query) => db.prepare(select(query)).iterate(...values(query));
  const options = {
    caption: 'Parts',
    source: (query) => db.prepare(`${select(query)} LIMIT ? OFFSET ?`).all(...values(query), query.limit, query.offset),
    count: (query) => db.prepare(`SELECT count(*) AS n ${from(query)}`).get(...values(query)).n,
    ...(hasCursor && { cursor }),
    columns: ['id', { key: 'name', href: (row) => `/parts/${row.id}` }, 'town', 'price'],
    sortable: ['name'],
    search: true,
    pageSize: PAGE_SIZE,
    csv: 'parts.csv',
  };
  const app = createApp({ templatePath: folder, secret: 'a secret that only this benchmark uses' });
  app.page('/', { template: 'list.html', data: async (ctx) => ({ list: await listFor(ctx, options) }) });
  return serve(app, { port: 0 });
}

/** Reads an answer without keeping it. Tells `onLines` how many line ends each piece has. */
async function read(url, onLines) {
  const response = await new Promise((resolve, reject) => get(url, resolve).on('error', reject));
  assert.equal(response.statusCode, 200);
  for await (const chunk of response) {
    let lines = 0;
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
    onLines(lines);
  }
}

export async function measure(folder, size, name) {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const { query, isExport, hasCursor } = CASES[name];
  const db = new DatabaseSync(join(folder, `${size}.db`));
  const server = await serveList(folder, db, hasCursor);
  const url = new URL(`/?${query(size)}`, server.url);
  const times = [];
  let heap = 0;
  for (let turn = 0; turn < (isExport ? 1 : PAGE_TURNS); turn++) {
    let [lines, samples, paused] = [0, 0, 0];
    const start = performance.now();
    await read(url, (more) => {
      lines += more;
      if (lines < (samples * size) / SAMPLES) return;
      const before = performance.now();
      collect();
      heap = Math.max(heap, process.memoryUsage().heapUsed);
      samples++;
      paused += performance.now() - before;
    });
    times.push(performance.now() - start - paused);
    assert.ok(isExport ? lines === size + 1 : lines > PAGE_SIZE, `${name} gave ${lines} lines`);
  }
  await server.close();
  db.close();
  console.log(JSON.stringify({ milliseconds: median(times), heap, resident: process.resourceUsage().maxRSS * 1024 }));
}

export function run() {
  const folder = mkdtempSync(join(tmpdir(), 'albatross-lists-'));
  try {
    writeFileSync(join(folder, 'list.html'), '<alx-list expr="list"/>');
    for (const size of SIZES) fill(join(folder, `${size}.db`), size);
    const rows = Object.keys(CASES).flatMap((name) => {
      const results = SIZES.map((size) =>
        JSON.parse(callInSubprocess(import.meta.url, 'measure', [folder, size, name])),
      );
      const growth = (results.at(-1).heap - results[0].heap) / MB;
      assert.ok(growth < 5, `the heap of "${name}" grew by ${growth.toFixed(1)} MB with the table`);
      return results.map(({ milliseconds, heap, resident }, at) => [
        name,
        whole(SIZES[at]),
        milliseconds.toFixed(1),
        (heap / MB).toFixed(1),
        whole(resident / MB),
      ]);
    });
    report('A list over SQLite', ['Case', 'Rows', 'ms', 'Most live heap, MB', 'Peak resident, MB'], rows);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
