// Applications in one file, run in a folder that holds nothing else, on each runtime that the docs name.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { describe, expect, onTestFailed, test } from 'vitest';
import { CookieClient, secret } from '../app/support.js';
import { hostPath } from '../hosts/install.js';
import { getPostgresProgram, startPostgres } from '../session/support/postgres.mjs';
import { disposeAfterTest, redisProgram, startRedis } from '../session/support/servers.js';
import { createTempDirectory } from '../support/files.js';
import { findProgram, runCommand } from '../support/programs.js';
import { createProject } from '../support/project.js';
import { started } from './support.js';

const postgres = findProgram(getPostgresProgram('postgres'), 'postgresql');

const RUNTIMES = {
  [`Node ${process.versions.node}`]: [process.execPath],
  Bun: [hostPath('bun/bin/bun.exe'), '--no-install'],
  Deno: [hostPath('deno/deno'), 'run', '--allow-all', '--no-remote'],
};
const FILES = { esm: 'server.mjs', cjs: 'server.cjs' };

/** Gives the text of one file that holds `main.js` and the compiled templates. */
function bundle(cwd, format, options = {}) {
  expect(runCommand('albatross', ['compile', 'templates'], { cwd })).toMatchObject({ status: 0, stderr: '' });
  const entry = { entryPoints: [join(cwd, 'main.js')], bundle: true, platform: 'node', logLevel: 'silent' };
  return buildSync({ ...entry, format, write: false, ...options }).outputFiles[0].text;
}

/** Starts a program that prints its address. `stop` sends SIGTERM, and gives how it ended and what it complained of. */
async function run([program, ...args], cwd, file, variables = {}) {
  const quiet = { DENO_NO_UPDATE_CHECK: '1', DENO_DIR: createTempDirectory(), DO_NOT_TRACK: '1' };
  const { child, exited } = started(program, [...args, file], { cwd, env: { ...quiet, ...variables } });
  const complaints = child.stderr.toArray().then((parts) => parts.join(''));
  onTestFailed(async () => console.error(program, await complaints));
  const url = await new Promise((resolve, reject) => {
    child.stdout.once('data', (line) => resolve(String(line).trim()));
    complaints.then((text) => reject(new Error(text)));
  });
  return { url, stop: async () => child.kill() && [(await exited)[0], await complaints] };
}

const SERVE = `import { serve } from 'albatross-ts/node';
  serve(app, { port: 0, static: process.env.STATIC }).then(({ url }) => console.log(url));`;

describe("the README's application", () => {
  const blocks = readFileSync('README.md', 'utf8').matchAll(/^```\w+ file=(\S+)\n(.*?)^```$/gms);
  const files = Object.fromEntries(Array.from(blocks, ([, name, text]) => [name, text]));

  async function addGuests({ url, stop }) {
    const visitor = new CookieClient(url);
    const add = async (page, name) => {
      const answer = await visitor.submit(page, { name, add: 'Add' });
      return answer.status === 303 ? visitor.get(answer.headers.get('location')) : answer;
    };
    expect((await add(await add(await visitor.get(), 'Zoë'), '<Ida>')).text).toMatch(/&lt;Ida&gt;.*Zoë/s);
    expect(await stop()).toEqual([0, '']);
  }

  test.each(Object.keys(RUNTIMES))('runs from node_modules on %s', async (runtime) => {
    const cwd = createProject({ ...files, 'main.js': `import app from './app.ts'; ${SERVE}` });
    await addGuests(await run(RUNTIMES[runtime], cwd, 'main.js'));
  });

  test.each(Object.keys(FILES))('runs on all of them as one %s file', async (format) => {
    const app = `import compiled from './compiled/index.js';\n${files['app.ts'].replace('templatePath:', 'compiled, $&')}`;
    const text = bundle(
      createProject({ ...files, 'app.ts': app, 'main.js': `import app from './app.ts'; ${SERVE}` }),
      format,
    );
    for (const command of Object.values(RUNTIMES)) {
      await addGuests(await run(command, createTempDirectory({ [FILES[format]]: text }), FILES[format]));
    }
  });
});

describe('an application that needs the packages which load late', () => {
  const files = {
    'templates/start.html': `<p><al-value expr="notes"></p><al-flush><al-include name="more.tmpl">
      <al-form method="post"><al-input type="file" name="doc"></al-form>`,
    'templates/more.tmpl': `#import html, tables, binascii
      <i>$html.unescape('&eacute;') $len('€'.encode('cp1252')) $binascii.crc32(b'a')</i>
      <pre>$tables.theader(['a', 'b'])</pre>`,
    'main.js': `import { SimpleSessionApp } from 'albatross-ts';
      import compiled from './compiled/index.js';
      const sessionServer = process.env.STORE;
      const options = { templatePath: 'templates', compiled, startPage: 'start', secret: '${secret}' };
      const app = new SimpleSessionApp({ ...options, sessionServer, trustProxy: 'loopback', requestIdHeader: 'X-Id' });
      app.registerPage('start', {
        pageEnter: (ctx) => ctx.defaultSessionVar('notes', ''),
        async pageProcess(ctx) {
          for (const upload of ctx.request.fieldFile('doc')) ctx.locals.notes += (await upload.text()).slice(-2);
        },
        pageDisplay: (ctx) => ctx.streamTemplate('start.html'),
      });
      ${SERVE}`,
  };

  async function visit(command, file, text, STORE) {
    const cwd = createTempDirectory({ [file]: text, 'public/site.css': 'p {}' });
    const { url, stop } = await run(command, cwd, file, { STORE, STATIC: 'public' });
    const visitor = new CookieClient(url);
    const page = await visitor.get();
    expect(page.text).toMatch(/<i>é 1 3904355907<\/i>.*a &amp; b/s);
    await visitor.submit(page, { doc: new File([`${'x'.repeat(2_000_000)}ok`], 'a.txt') });
    expect((await visitor.get()).shown).toBe('ok');
    expect((await visitor.get('site.css')).headers.get('content-type')).toContain('text/css');
    expect(await stop()).toEqual([0, '']);
  }

  test.skipIf(!postgres || !redisProgram)('runs minified in both formats, on each runtime and store', async () => {
    const [database, redis] = await Promise.all([disposeAfterTest(startPostgres()), disposeAfterTest(startRedis())]);
    await database.query("CREATE USER desk SUPERUSER PASSWORD 'secret'");
    const stores = [database.url.replace('postgres@', 'desk:secret@'), redis.url];
    const cwd = createProject(files);
    for (const [turn, [format, file]] of Object.entries(FILES).entries()) {
      const text = bundle(cwd, format, { minify: true });
      for (const [index, command] of Object.values(RUNTIMES).entries()) {
        await visit(command, file, text, stores[(turn + index) % 2]);
      }
    }
  });

  test("bundles where the stores' clients are not installed", async () => {
    const absent = { alias: { pg: 'pg-is-absent', ioredis: 'ioredis-is-absent' } };
    await visit([process.execPath], FILES.esm, bundle(createProject(files), 'esm', absent), 'memory');
  });
});

test.each(Object.keys(FILES))("createApp's live script and late tags are in a minified %s file", async (format) => {
  const cwd = createProject({
    'templates/home.html': '<alx-calendar year="2030" month="1"><al-form live><al-input name="note"></al-form>',
    'main.js': `import { createApp } from 'albatross-ts';
      import compiled from './compiled/index.js';
      const app = createApp({ compiled, templatePath: 'templates', secret: '${secret}' });
      app.page('/', { template: 'home.html', state: () => ({ note: '' }) });
      ${SERVE}`,
  });
  const folder = createTempDirectory({ [FILES[format]]: bundle(cwd, format, { minify: true }) });
  const { url, stop } = await run([process.execPath], folder, FILES[format]);
  const { text } = await new CookieClient(url).get();
  expect(text).toContain('January 2030');
  const script = await fetch(new URL(/<script[^>]* src="([^"]*)"/.exec(text)[1], url));
  expect(await script.text()).toContain('addEventListener');
  expect(await stop()).toEqual([0, '']);
});

test('loading a package late leaves no global behind, and ignores one that is there', () => {
  const program = `import('albatross-ts').then(({ compile }) => {
    const shown = compile("#import html\\n$html.unescape('&eacute;')", { syntax: 'cheetah' }).render({});
    console.log(shown, globalThis.require?.name);
  })`;
  const printed = (start) => spawnSync(process.execPath, ['--input-type=module', '-e', start + program]).stdout;
  expect(`${printed('')}${printed('globalThis.require = function mine() {};')}`).toBe('é undefined\né mine\n');
});
