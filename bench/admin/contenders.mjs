// Starts each admin. `signIn()` returns a function for each screen, which takes a table, a key and a number to save.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { findFreePort, kill, launch } from '../../test/session/support/processes.mjs';
import { startServer } from '../support/servers.mjs';
import { HttpClient } from './http-client.mjs';
import { createNames, isPostgres, PAGE_SIZE, USER } from './schema.mjs';

export const SEARCH_TEXT = 'love';
/** Debian's packages are for its own interpreter. */
const PYTHON = process.env.BENCH_PYTHON ?? '/usr/bin/python3';

async function startAlbatross(source) {
  const toName = createNames(source);
  const { url, ask } = await startServer('admin', { DATABASE: source });
  async function signIn() {
    const client = new HttpClient(url);
    await client.submitForm('/sign-in', { ...USER, signIn: '' });
    return {
      list: (table) => client.send(`/${toName(table)}`),
      search: (table) => client.send(`/${toName(table)}?q=${SEARCH_TEXT}`),
      detail: (table, key) => client.send(`/${toName(table)}/${key}`),
      edit: (table, key) => client.send(`/${toName(table)}/${key}/edit`),
      save: (table, key, number) =>
        client.submitForm(`/${toName(table)}/${key}/edit`, { [toName('bytes')]: number, save: '' }),
    };
  }
  return { name: 'albatross-ts', signIn, getCpuTime: ask };
}

/** Only the JSON that its browser application requests is counted, and not the page that loads that application. */
async function startAdminJs(source) {
  const cwd = fileURLToPath(new URL('../adminjs', import.meta.url));
  if (!existsSync(`${cwd}/node_modules`)) execFileSync('npm', ['ci', '--ignore-scripts'], { cwd, stdio: 'inherit' });
  const toName = createNames(source);
  const { url, ask } = await startServer('../adminjs/server', { DATABASE: source, ADMIN_JS_SKIP_BUNDLE: 'true' });
  async function signIn() {
    const client = new HttpClient(url);
    await client.send('/admin/login', String(new URLSearchParams(USER)));
    const send = (table, path, ...body) => client.send(`/admin/api/resources/${toName(table)}/${path}`, ...body);
    return {
      list: (table) => send(table, `actions/list?perPage=${PAGE_SIZE}`),
      search: (table) => send(table, `actions/list?perPage=${PAGE_SIZE}&filters.${toName('name')}=${SEARCH_TEXT}`),
      detail: (table, key) => send(table, `records/${key}/show`),
      edit: (table, key) => send(table, `records/${key}/edit`),
      async save(table, key, number) {
        const { params } = JSON.parse(await send(table, `records/${key}/edit`)).record;
        await send(
          table,
          `records/${key}/edit`,
          JSON.stringify({ ...params, [toName('bytes')]: number }),
          'application/json',
        );
        return send(table, `records/${key}/show`);
      },
    };
  }
  return { name: 'AdminJS', signIn, getCpuTime: ask };
}

async function startDjango(source) {
  const env = { ...process.env, DATABASE: source, PAGE_SIZE, PYTHONDONTWRITEBYTECODE: '1' };
  const options = { env, cwd: fileURLToPath(new URL('.', import.meta.url)) };
  execFileSync(
    PYTHON,
    ['-c', 'import sys, django_site; django_site.create_users(*sys.argv[1:])', USER.email, USER.password],
    options,
  );
  const address = `127.0.0.1:${await findFreePort()}`;
  // A second thread works while the first waits for PostgreSQL. Concurrent writers in SQLite would fail in Django 3.2.
  const threadCount = process.env.BENCH_DJANGO_THREADS ?? (isPostgres(source) ? '2' : '1');
  const gunicornArguments = ['-m', 'gunicorn', '--bind', address, '--threads', threadCount, 'django_site'];
  const child = await launch(PYTHON, gunicornArguments, /Booting worker/, options);
  async function signIn() {
    const [editor, viewer] = [new HttpClient(`http://${address}`), new HttpClient(`http://${address}`)];
    await editor.submitForm('/admin/login/?next=/admin/', { username: USER.email, password: USER.password });
    await viewer.submitForm('/admin/login/?next=/admin/', { username: 'viewer', password: USER.password });
    return {
      list: (table) => editor.send(`/admin/chinook/${table}/`),
      search: (table) => editor.send(`/admin/chinook/${table}/?q=${SEARCH_TEXT}`),
      detail: (table, key) => viewer.send(`/admin/chinook/${table}/${key}/change/`),
      edit: (table, key) => editor.send(`/admin/chinook/${table}/${key}/change/`),
      save: (table, key, number) =>
        editor.submitForm(`/admin/chinook/${table}/${key}/change/`, { bytes: number, _continue: '' }),
    };
  }
  const getCpuTime = async () => Number(await (await fetch(`http://${address}/cpu-time`)).text());
  return { name: 'Django', signIn, getCpuTime, stop: () => kill(child, 'SIGQUIT') };
}

export const CONTENDER_STARTERS = [startAlbatross, startDjango, startAdminJs];
