// Calls of the library in this process, with default options.
import { compile, decodeState, encodeState, Resources } from '../../dist/index.js';
import { Table, toCsv, toHtml, toLatex } from '../../dist/tables/index.js';
import { createTempDirectory } from '../support/folder.mjs';
import { report } from '../support/measure.mjs';
import { createShipments } from './shipments.mjs';
import { selectCases, timeAtBothSizes } from './timing.mjs';

const ROW_COUNT = 500;

const path = createTempDirectory({
  'row.html': '<li><al-value expr="row.consignee"></li>',
  'rows.html': '<al-for vars="row" expr="rows"><al-include name="row.html"></al-for>',
  'row.tmpl': '<li>$row.consignee</li>',
  'rows.tmpl': '#for $each in $rows\n#set global $row = $each\n#include "row.tmpl"\n#end for',
  'rows.psp': '<% for row in self.getVar("rows"): %><li><%= row["consignee"] %></li><% end %>',
  'rows.yaptu': '+for row in rows:\n<li>@row.consignee@</li>\n-\n',
});

function useFile(name, render, options) {
  const template = new Resources({ path, ...options }).loadTemplate(name);
  return (rows) => render(template, { rows });
}
const renderAsync = (template, data) => template.renderAsync(data);
const stream = (template, data) => Array.fromAsync(template.stream(data));

function useCheetah(source) {
  const template = compile(source, { syntax: 'cheetah' });
  return (rows) => template.render({ rows });
}
const useLoop = (body, modules = 'math') => useCheetah(`#import ${modules}\n#for $row in $rows\n${body}\n#end for`);

/** By name, a function that returns the work for some rows. */
const CASES = {
  'renderAsync, an include per row, Albatross': () => useFile('rows.html', renderAsync, { reload: false }),
  'renderAsync, an include per row, Cheetah': () => useFile('rows.tmpl', renderAsync, { reload: false }),
  'renderAsync, an include per row, reloading': () => useFile('rows.html', renderAsync),
  'stream, an include per row': () => useFile('rows.html', stream, { reload: false }),
  'renderAsync, PSP': () => useFile('rows.psp', renderAsync),
  'renderAsync, Yaptu': () => useFile('rows.yaptu', renderAsync),
  "A Date's strftime": () => useLoop("$row.sent.strftime('%d %b %Y %H:%M')"),
  "A Date's year, and a difference": () => useLoop('$row.sent.year ${(row.due - row.sent).days}'),
  'Number formats': () => useLoop("${'%8.2f' % $row.weight} ${'{:,.1f}'.format($row.weight)} $round($row.weight, 1)"),
  'String methods': () => useLoop('$row.consignee.title $row.consignee.upper.ljust(30) $row.consignee.split[0]'),
  'sorted by a key': () => useCheetah('$len($sorted($rows, key=lambda row: (row.consignee, row.sent)))'),
  're.sub': () => useLoop("$re.sub(r'(\\w+) (\\d+)', r'\\2 \\1', $row.consignee)", 're'),
  'json.dumps': () => useLoop('$json.dumps([$row.id, $row.consignee, $row.weight])', 'json'),
  'Decimal arithmetic': () => useLoop('${decimal.Decimal(str($row.weight)) * 3}', 'decimal'),
  'encodeState and decodeState': () => (rows) => decodeState(encodeState(rows)),
  'A table as CSV': () => (rows) => toCsv(Table.fromObjects(rows)),
  'A table as HTML': () => (rows) => toHtml(Table.fromObjects(rows)),
  'A table as LaTeX': () => (rows) => toLatex(Table.fromObjects(rows, { columns: ['id', 'weight', 'sent'] })),
};

export async function run() {
  const results = [];
  for (const [name, createWork] of selectCases(CASES)) {
    const work = createWork();
    const prepare = (size) => work.bind(undefined, createShipments(size));
    results.push([name, await timeAtBothSizes(ROW_COUNT, prepare, { durationMs: 250, minRunCount: 3 })]);
  }
  report('In the library', ['Work', `${ROW_COUNT} rows`], results);
}
