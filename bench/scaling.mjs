// Shows how time and memory grow with the input: each case at a usual size, at ten times that, and at a hundred times.
import assert from 'node:assert/strict';
import { compile, SimpleApp } from '../dist/index.js';
import { callInSubprocess } from './support/apart.mjs';
import { createTempDirectory } from './support/folder.mjs';
import { median, report } from './support/measure.mjs';
import { customers } from './workloads/data.mjs';
import { longTemplate } from './workloads/long.mjs';
import { table } from './workloads/table.mjs';

let serial = 0;
/** Each source is new, so that V8 has no code cached for it. */
const compiling = (source, options) => () => compile(source + serial++, options);

function rendering(render) {
  return (size) => {
    const data = { title: '', rows: customers(size) };
    return () => render(data).charCodeAt(size);
  };
}

async function posting(count) {
  const templatePath = createTempDirectory({
    'page.html': `<al-form method="post"><al-for iter="i" expr="cells"><al-input nameexpr="'cells[%d]' % i.index()"></al-for></al-form>`,
  });
  const app = new SimpleApp({ templatePath, startPage: 'p', secret: 's'.repeat(32) });
  app.registerPage('p', {
    pageEnter: (ctx) => ctx.defaultSessionVar('cells', Array.from({ length: count }, String)),
    pageDisplay: (ctx) => ctx.runTemplate('page.html'),
  });
  const page = await (await app.fetch(new Request('http://localhost/'))).text();
  const body = String(
    new URLSearchParams(
      Array.from(page.matchAll(/name="([^"]*)" value="([^"]*)"/g), ([, name, value]) => [name, value]),
    ),
  );
  const request = { method: 'POST', body, headers: { 'content-type': 'application/x-www-form-urlencoded' } };
  return async () => assert.equal((await app.fetch(new Request('http://localhost/', request))).status, 200);
}

const tableTemplate = compile(table.files['main.html']);

/** Each case, with its usual size. */
const CASES = {
  'Albatross compile, lines': [500, (size) => compiling(longTemplate('albatross', size))],
  'Cheetah compile, lines': [
    500,
    (size) => compiling(longTemplate('cheetah', size), { syntax: 'cheetah', escape: 'context' }),
  ],
  'Python compile, statements': [
    100,
    (size) => compiling(`<al-exec expr="${'total = total + rows[1].orders * 2\n'.repeat(size)}">`),
  ],
  'Render, rows': [1000, rendering((data) => tableTemplate.render(data))],
  'Hand-written render, rows': [1000, rendering(table.byHand)],
  'Merge and redraw, fields': [90, posting],
};

/** Runs in a process of its own, so that the peak memory is this case's. */
export async function measure(name, factor) {
  const [usual, prepare] = CASES[name];
  const before = process.resourceUsage().maxRSS;
  const work = await prepare(usual * factor);
  await work();
  const megabytes = (process.resourceUsage().maxRSS - before) / 1024;
  const times = [];
  for (const end = performance.now() + 2000; times.length < 5 || performance.now() < end;) {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  }
  console.log(`${Number(median(times).toPrecision(3))} ms, ${megabytes.toFixed(0)} MB`);
}

export function run() {
  const cell = (name, factor) => callInSubprocess(import.meta.url, 'measure', [name, factor]).trim();
  const rows = Object.entries(CASES).map(([name, [usual]]) => [
    name,
    String(usual),
    ...[1, 10, 100].map((factor) => cell(name, factor)),
  ]);
  report('Time, and growth of peak memory', ['Work', 'Usual size', 'x1', 'x10', 'x100'], rows);
}
