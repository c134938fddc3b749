// Whole runs of the commands, from start to exit.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { createTempDirectory } from '../support/folder.mjs';
import { report } from '../support/measure.mjs';
import { createShipments } from './shipments.mjs';
import { selectCases, timeAtBothSizes } from './timing.mjs';

const createFiles = (extension, createSource) => (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`page${index}.${extension}`, createSource(index)]));

const createAlbatrossFiles = createFiles('html', (index) =>
  `<h2><al-value expr="_('Shipments ${index}')"></h2>
  <al-for vars="row" expr="rows"><al-a expr="'/shipments/%d' % row.id"><al-value expr="row.consignee"></al-a></al-for>\n`.repeat(
    5,
  ),
);
const createCheetahFiles = createFiles('tmpl', (index) =>
  `Page ${index}\n#for $day in $range(7)\n$day: \${day * ${index}}\n#end for\n`.repeat(5),
);
const createData = (count) => ({
  'data.json': JSON.stringify({ rows: createShipments(count) }),
  'rows.json': JSON.stringify(createShipments(count)),
  'rows.html': '<al-for vars="row" expr="rows"><li><al-value expr="row.consignee"></li></al-for>',
  'rows.tmpl': '#for $row in $rows\n$row.consignee $row.weight\n#end for',
});

/** By name: the usual size, the function that creates the input files, and the command line. */
const CASES = {
  'cheetah fill, rows of JSON': [2000, createData, 'cheetah fill --json data.json -p rows'],
  'cheetah fill, files': [20, createCheetahFiles, 'cheetah fill -R --nobackup'],
  'cheetah compile, files': [20, createCheetahFiles, 'cheetah compile -R --nobackup'],
  'albatross render, rows of JSON': [2000, createData, 'albatross render rows.html --data data.json'],
  'albatross table, rows of JSON': [2000, createData, 'albatross table rows.json'],
  'albatross check, files': [20, createAlbatrossFiles, 'albatross check .'],
  'albatross compile, files': [20, createAlbatrossFiles, 'albatross compile . --out .compiled'],
  'albatross extract, files': [20, createAlbatrossFiles, 'albatross extract .'],
  'albatross cal': [0, () => ({}), 'albatross cal 2031'],
  'albatross --help': [0, () => ({}), 'albatross --help'],
};

export async function run() {
  const results = [];
  for (const [name, [usualSize, createInput, commandLine]] of selectCases(CASES)) {
    const [program, ...args] = commandLine.split(' ');
    const script = fileURLToPath(new URL(`../../dist/cli/${program}.js`, import.meta.url));
    const prepare = (size) => {
      const options = { cwd: createTempDirectory(createInput(size)), env: {}, stdio: 'pipe', maxBuffer: 2 ** 28 };
      return () => execFileSync(process.execPath, [script, ...args], options);
    };
    const cell = await timeAtBothSizes(usualSize, prepare, { durationMs: 0, minRunCount: 3 });
    results.push([name, String(usualSize || ''), cell]);
  }
  report('The commands', ['Command', 'Usual size', 'From start to exit'], results);
}
