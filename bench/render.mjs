import assert from 'node:assert/strict';
import { parseFragment, serialize } from 'parse5';
import { OURS, PEERS } from './support/engines.mjs';
import { createTempDirectory } from './support/folder.mjs';
import { race, ratio, report, whole } from './support/measure.mjs';
import { grid } from './workloads/grid.mjs';
import { instances } from './workloads/instances.mjs';
import { oneLine } from './workloads/one-line.mjs';
import { page } from './workloads/page.mjs';
import { table } from './workloads/table.mjs';

/** Engines differ in how they spell the same HTML, so outputs are compared as a browser would read them. */
const asParsed = (html) => serialize(parseFragment(html));

function contendersFor({ title, data, files, byHand }) {
  const folder = createTempDirectory(files);
  const wanted = ([name]) => new RegExp(process.env.BENCH_ENGINES ?? '').test(name);
  const engines = [
    ...Object.entries(OURS).flatMap(([name, { file, load }]) => (file in files ? [[name, load]] : [])),
    ...Object.entries(PEERS),
  ].filter(wanted);
  const contenders = { 'hand-written': () => byHand(data) };
  for (const [name, load] of engines) {
    const render = load(folder, files);
    assert.equal(asParsed(render(data)), asParsed(byHand(data)), `${name} gives other HTML for the ${title}`);
    contenders[name] = () => render(data);
  }
  return contenders;
}

export function run() {
  for (const workload of [table, grid, page, instances, oneLine]) {
    if (!workload.title.includes(process.env.BENCH_WORKLOAD ?? '')) continue;
    const rates = race(contendersFor(workload), workload.title);
    const fastestPeer = Math.max(...Object.keys(PEERS).map((name) => rates[name] ?? 0));
    const rows = Object.entries(rates)
      .sort(([, a], [, b]) => b - a)
      .map(([name, rate]) => [name, whole(rate), ratio(rate / fastestPeer), ratio(rate / rates['hand-written'])]);
    report(workload.title, ['Engine', 'Renders a second', 'x fastest peer', 'x hand-written'], rows);
  }
}
