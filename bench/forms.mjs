// Schema forms and lists: their rendering against React and Hono JSX, and the CPU time of whole requests against another
// build. BENCH_BASELINE is the path of a built checkout; BENCH_WORKLOAD is a pattern for the cases, such as "form/plain/200".
import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { createFormView, createListView } from './forms/peers.mjs';
import { openPage, parseMarkup } from './forms/requests.mjs';
import { createApplication, createListRows, FORMS, LISTS, TEMPLATES, TIMED_TEMPLATES } from './forms/workloads.mjs';
import { callInSubprocess } from './support/apart.mjs';
import { createTempDirectory } from './support/folder.mjs';
import { computeMedians, ratio, report } from './support/measure.mjs';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const BASELINE = process.env.BENCH_BASELINE;
/** These need features that the release e0bee4c lacks. */
const NEWER_WORKLOADS = /lookup|selectable/;
const ROW_COUNTS = { form: [20, 200, 2000], list: [25, 250, 2500] };
const [ROUND_MS, ROUND_COUNT] = [40, 7];
/** Each contender first handles this many rows, so that V8 has optimized it. */
const WARM_UP_ROW_COUNTS = { form: 8000, list: 50_000 };
const LARGE_LIMITS = {
  limits: { fields: 100_000, bodyBytes: 2 ** 26 },
  sealing: { maxBytes: 2 ** 25, maxSealedBytes: 2 ** 26 },
};

/** A contender returns the milliseconds of one run. Returns the median of each, from rounds in which they alternate. */
async function compareContenders(contenders, warmUpCount) {
  async function runRound(durationMs, minRunCount = 1) {
    const means = {};
    for (const [name, runOnce] of Object.entries(contenders)) {
      let [sum, runCount] = [0, 0];
      const end = performance.now() + durationMs;
      for (; runCount < minRunCount || performance.now() < end; runCount++) sum += await runOnce();
      means[name] = sum / runCount;
    }
    return means;
  }
  await runRound(0, warmUpCount);
  const rounds = [];
  while (rounds.length < ROUND_COUNT) rounds.push(await runRound(ROUND_MS));
  return computeMedians(rounds);
}

const timeRendering = (render) => () => {
  const start = performance.now();
  const html = render();
  // Reading a character flattens the string.
  html.charCodeAt(html.length >> 1);
  return performance.now() - start;
};

const timeCpu = (request) => async () => (await request()).cpuMilliseconds;

async function createPeers(path) {
  process.env.NODE_ENV = 'production';
  const [{ createElement }, { renderToString }, { jsx }] = await Promise.all(
    ['react', 'react-dom/server', 'hono/jsx'].map((name) => import(name)),
  );
  const [, kind, name, rowCount] = path.split('/');
  const data = (kind === 'form' ? FORMS[name].createModel : createListRows)(Number(rowCount));
  const createView = (h) => (kind === 'form' ? createFormView : createListView)(h, name, path);
  const [reactView, honoView] = [createView(createElement), createView(jsx)];
  return { react: () => renderToString(reactView(data)), hono: () => String(honoView(data)) };
}

export async function measure(path) {
  const [, kind, , rowCount] = path.split('/');
  const warmUpCount = WARM_UP_ROW_COUNTS[kind] / rowCount;
  const options = { templatePath: createTempDirectory(TEMPLATES), ...(rowCount > 1000 && LARGE_LIMITS) };
  const page = await openPage(await createApplication(ROOT, options), path);
  const app = await createApplication(ROOT, { ...options, templatePath: createTempDirectory(TIMED_TEMPLATES) });
  const timedPage = await openPage(app, path);
  const peers = await createPeers(path);
  const expected = parseMarkup(app.rendered.html);
  for (const [name, render] of Object.entries(peers))
    assert.deepEqual(parseMarkup(render()), expected, `${name} renders other markup for ${path}`);
  const baselinePage =
    BASELINE && !NEWER_WORKLOADS.test(path) && (await openPage(await createApplication(BASELINE, options), path));
  const compareBuilds = (method) =>
    compareContenders(
      { own: timeCpu(page[method]), ...(baselinePage && { baseline: timeCpu(baselinePage[method]) }) },
      warmUpCount,
    );

  const get = await compareBuilds('get');
  const rendering = await compareContenders(
    {
      own: () => timedPage.get().then(() => app.rendered.milliseconds),
      react: timeRendering(peers.react),
      hono: timeRendering(peers.hono),
    },
    warmUpCount,
  );
  const change = path.startsWith('/form') ? await compareBuilds('change') : undefined;
  if (change)
    assert.match(
      Buffer.from((await page.change()).body).toString(),
      /lines_2_quantity-error/,
      'the live change was not validated',
    );
  console.log(JSON.stringify({ rendering, get, change }));
}

const formatTime = (milliseconds) => String(Number(milliseconds.toPrecision(3)));

const formatBuilds = ({ own, baseline } = {}) => [
  own ? formatTime(own) : '',
  ...(baseline ? [formatTime(baseline), ratio(baseline / own)] : ['', '']),
];

export function run() {
  const results = Object.entries(ROW_COUNTS)
    .flatMap(([kind, counts]) =>
      Object.keys(kind === 'form' ? FORMS : LISTS).flatMap((name) => counts.map((count) => `${kind}/${name}/${count}`)),
    )
    .filter((name) => new RegExp(process.env.BENCH_WORKLOAD ?? '').test(name))
    .map((name) => [name, JSON.parse(callInSubprocess(import.meta.url, 'measure', [`/${name}`]))]);
  report(
    'Rendering, in ms',
    ['Workload/rows', 'albatross-ts', 'React', 'Hono JSX', 'Faster peer / ours'],
    results.map(([name, { rendering }]) => {
      const { own, react, hono } = rendering;
      return [name, ...[own, react, hono].map(formatTime), ratio(Math.min(react, hono) / own)];
    }),
  );
  report(
    `CPU for a whole request, in ms${BASELINE ? '' : '; set BENCH_BASELINE to a built checkout to compare with it'}`,
    ['Workload/rows', 'GET', 'Baseline', 'Ratio', 'Live change', 'Baseline', 'Ratio'],
    results.map(([name, { get, change }]) => [name, ...formatBuilds(get), ...formatBuilds(change)]),
  );
}
