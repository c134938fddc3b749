import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { compile } from '../dist/index.js';
import { computeMedians, race, ratio, report, whole } from './support/measure.mjs';
import { table } from './workloads/table.mjs';

// The class is compiled once and an instance is made for each render, as Cheetah's guide advises for servers.
const PROGRAM = `
import json, sys, time
from Cheetah import NameMapper
from Cheetah.Template import Template
assert NameMapper.C_VERSION, 'this Cheetah has no C name mapper'
source, data = json.load(sys.stdin)
Table = Template.compile(source)
render = lambda: Table(searchList=[data], filter='WebSafe').respond()
for _ in range(100): page = render()
start = time.perf_counter()
for _ in range(500): render()
json.dump([page, 500 / (time.perf_counter() - start)], sys.stdout)`;

export function run() {
  const { data, files } = table;
  const cheetah = compile(files['main.tmpl'], { syntax: 'cheetah', escape: 'context' });
  const albatross = compile(files['main.html']);
  const rounds = Array.from({ length: 9 }, () => {
    const [page, rate] = JSON.parse(
      execFileSync('/usr/bin/python3', ['-c', PROGRAM], { input: JSON.stringify([files['main.tmpl'], data]) }),
    );
    assert.deepEqual([cheetah.render(data), albatross.render(data)], [page, page]);
    return {
      'Cheetah 3 on Python': rate,
      ...race({ Cheetah: () => cheetah.render(data), Albatross: () => albatross.render(data) }),
    };
  });
  const rates = Object.entries(computeMedians(rounds));
  report(
    '100-row escaped table',
    ['Engine', 'Renders a second', 'x real Cheetah'],
    rates.map(([name, rate]) => [name, whole(rate), ratio(rate / rates[0][1])]),
  );
}
