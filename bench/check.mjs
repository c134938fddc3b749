// The typed checker: whole runs of the command, and the language server once it is warm.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createMessageConnection } from 'vscode-languageserver/node';
import { createTempDirectory } from './support/folder.mjs';
import { median, report, whole } from './support/measure.mjs';

const PAGES = 200;
const RUNS = 5;
const EDITS = 21;
const repository = fileURLToPath(new URL('..', import.meta.url));
const program = join(repository, 'dist/cli/albatross.js');

const LAYOUT = `<al-macro name="page">
<title><al-usearg name="title"></title>
<al-if expr="session.user"><al-value expr="session.user.name.title()"></al-if>
<al-for vars="flash" expr="flashes"><al-p classexpr="'flash ' + flash.kind"><al-value expr="flash.message"></al-p></al-for>
<al-usearg>
</al-macro>
`;

/** Every page has types of its own, so that none is answered from what another has asked. */
const pageCode = (n) => `import { app } from './app.js';
interface Person${n} { name: string; email: string | null; since: Date }
interface Line${n} { what: string; amount: number; paid: boolean }
type State${n} = { kind: 'open'; due: Date } | { kind: 'closed'; by: Person${n} };
interface Order${n} { id: number; title: string; owner: Person${n}; state: State${n}; lines: Line${n}[] }
declare function find(id: string): Promise<Order${n}>;
declare function money(amount: number, options?: { signed?: boolean }): string;
app.page('/orders${n}/:id', {
  template: 'page${n}.html',
  state: async (ctx) => ({ order: await find(ctx.params.id) }),
  data: async () => ({ money, others: [await find('1')] }),
  actions: { save(ctx) { ctx.flash(ctx.state.order.title); }, remove(ctx, line) { ctx.state.order.lines.splice(Number(line), 1); } },
});
`;

const pageTemplate = (n) => `<al-include name="layout.html">
<al-expand name="page" titleargexpr="order.title">
<p><al-value expr="order.owner.name"> <al-value expr="order.owner.since.strftime('%d %b')"></p>
<al-if expr="order.owner.email"><al-a expr="'mailto:' + order.owner.email.lower()">Write</al-a></al-if>
<al-if expr="order.state.kind == 'open'"><al-value expr="order.state.due.year"><al-else><al-value expr="order.state.by.name"></al-if>
<al-form>
  <al-input name="order.title">
  <al-for iter="i" vars="line" expr="order.lines">
    <al-input nameexpr="'order.lines[%d].what' % i.index()">
    <al-input type="number" nameexpr="'order.lines[%d].amount' % i.index()">
    <al-td classexpr="'paid' if line.paid else None"><al-value expr="money(line.amount, signed=True)"></al-td>
    <al-button nameexpr="'remove:%d' % i.index()">Remove</al-button>
  </al-for>
  <al-value expr="money(sum(line.amount for line in order.lines if not line.paid))">
  <button name="save">Save</button>
</al-form>
<al-for vars="other" expr="sorted(others, key=lambda each: each.title)">
  <al-a expr="url('/orders${n}/:id', id=other.id)"><al-value expr="other.title"> (<al-value expr="len(other.lines)">)</al-a>
</al-for>
</al-expand>
`;

function largeProject() {
  const numbers = Array.from({ length: PAGES }, (_, n) => n);
  const folder = createTempDirectory({
    'package.json': '{ "type": "module" }',
    'tsconfig.json': readFileSync(join(repository, 'starter/tsconfig.json'), 'utf8').replace(
      /"include": \[.*?\]/s,
      '"include": ["*.ts"]',
    ),
    'app.ts': `import { createApp } from 'albatross-ts';
export const app = createApp<{ user?: { name: string } }>({ templatePath: 'templates', secret: '' });`,
    ...Object.fromEntries(numbers.map((n) => [`page${n}.ts`, pageCode(n)])),
  });
  for (const name of ['templates', 'node_modules']) mkdirSync(join(folder, name));
  symlinkSync(repository, join(folder, 'node_modules/albatross-ts'));
  writeFileSync(join(folder, 'templates/layout.html'), LAYOUT);
  for (const n of numbers) writeFileSync(join(folder, `templates/page${n}.html`), pageTemplate(n));
  return folder;
}

function timeCommand(label, cwd, ...args) {
  const runs = Array.from({ length: RUNS }, () => {
    const start = performance.now();
    const { stdout, stderr } = spawnSync(process.execPath, [program, 'check', ...args, '--json'], {
      cwd,
      encoding: 'utf8',
    });
    const time = performance.now() - start;
    const { problems, templates, types } = JSON.parse(stdout);
    assert.deepEqual([stderr, problems], ['', []]);
    return { time, templates, ...types };
  });
  const [{ templates, typed, reads, typescript }] = runs;
  return [
    label,
    typescript,
    whole(templates),
    `${whole(typed)} of ${whole(reads)}`,
    whole(median(runs.map(({ time }) => time))),
  ];
}

async function timeEditor(folder) {
  const child = spawn(process.execPath, [program, 'lsp', '--stdio'], {
    cwd: folder,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const connection = createMessageConnection(child.stdout, child.stdin);
  const versions = new Map();
  let onDiagnostics = () => {};
  connection.onNotification('textDocument/publishDiagnostics', (message) => onDiagnostics(message));
  connection.listen();
  await connection.sendRequest('initialize', { processId: process.pid, rootUri: null, capabilities: {} });
  const uriOf = (name) => pathToFileURL(join(folder, 'templates', name)).href;

  /** Resolves with the diagnostics of this very text. */
  function type(name, text) {
    const textDocument = { uri: uriOf(name), version: (versions.get(name) ?? 0) + 1 };
    versions.set(name, textDocument.version);
    if (textDocument.version > 1)
      connection.sendNotification('textDocument/didChange', { textDocument, contentChanges: [{ text }] });
    else
      connection.sendNotification('textDocument/didOpen', {
        textDocument: { ...textDocument, text, languageId: 'html' },
      });
    return new Promise((resolve) => {
      onDiagnostics = ({ uri, version, diagnostics }) =>
        uri === textDocument.uri && version === textDocument.version && resolve(diagnostics);
    });
  }

  const rows = [];
  for (const [label, name, text, owner] of [
    ['a page', 'page7.html', pageTemplate(7), 'order.owner.'],
    [`the layout of all ${PAGES}`, 'layout.html', LAYOUT, 'session.user.'],
  ]) {
    assert.deepEqual(await type(name, text), []);
    const times = { Diagnostics: [], Completion: [] };
    const cursor = text.indexOf(`${owner}name`) + owner.length;
    const lines = text.slice(0, cursor).split('\n');
    const position = { line: lines.length - 1, character: lines.at(-1).length };
    for (let edit = 0; edit < EDITS; edit++) {
      let start = performance.now();
      assert.equal((await type(name, text.replace(`${owner}name`, `${owner}name${edit}`))).length, 1);
      times.Diagnostics.push(performance.now() - start);

      start = performance.now();
      const checked = type(name, text.slice(0, cursor) + text.slice(cursor).replace(/.*/, ''));
      const items = await connection.sendRequest('textDocument/completion', {
        textDocument: { uri: uriOf(name) },
        position,
      });
      times.Completion.push(performance.now() - start);
      assert.equal(items[0].label, 'name');
      await checked;
    }
    await type(name, text);
    for (const [what, all] of Object.entries(times))
      rows.push([`${what} in ${label}`, whole(median(all)), whole(Math.max(...all))]);
  }
  await connection.sendRequest('shutdown');
  await Promise.all([once(child, 'exit'), connection.sendNotification('exit')]);
  connection.dispose();
  return rows;
}

export async function run() {
  const folder = largeProject();
  report(
    'albatross check --project, from start to exit',
    ['Project', 'TypeScript', 'Templates', 'Reads typed', 'Milliseconds'],
    [
      timeCommand('The example', repository, 'examples/booking/templates', '--project', 'examples'),
      timeCommand(`${PAGES} pages`, folder, 'templates', '--project', '.'),
    ],
  );
  report(
    `albatross lsp in ${PAGES} pages, from a keystroke to the answer`,
    ['Request', 'Median ms', 'Slowest ms'],
    await timeEditor(folder),
  );
}
