import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { TestClient } from 'albatross-ts/testing';
import { expect, onTestFinished, test } from 'vitest';
import { redisProgram, startRedis } from '../session/support/servers.js';
import { createTempDirectory } from '../support/files.js';
import { findProgram, runCommand } from '../support/programs.js';
import { book, freeDay, heading, prepare, search, signIn, texts } from './desk.js';
import { root, startDesk } from './server.js';

async function start(env) {
  const desk = await startDesk(env);
  onTestFinished(() => desk.stop());
  return { ...desk, port: new URL(desk.url).port };
}

const visitorOf = ({ url }) =>
  new TestClient({ fetch: (request) => fetch(request, { redirect: 'manual' }) }, { origin: new URL(url).origin });

test.skipIf(!findProgram('msgcmp'))('the German catalogue has every text', () => {
  const template = join(createTempDirectory(), 'messages.pot');
  expect(runCommand('albatross', ['extract', 'examples/booking', '-o', template], { cwd: root }).stderr).toBe('');
  const catalogue = join(root, 'examples/booking/locale/de.po');
  expect(spawnSync('msgcmp', [catalogue, template], { encoding: 'utf8' })).toMatchObject({ status: 0, stderr: '' });
  expect(spawnSync('msgfmt', ['--check-format', '-o', '-', catalogue]).status).toBe(0);
});

test('albatross check finds nothing in the templates', () => {
  const { status, stdout, stderr } = runCommand('albatross', ['check', '--project', 'examples'], { cwd: root });
  expect(stdout + stderr).toMatch(/^no problems in \d\d templates/);
  expect(status).toBe(0);
});

test('it takes another port on loopback when the default is in use', async () => {
  const blocker = createServer();
  // If this fails, something else has the port, which serves as well.
  await new Promise((done) => blocker.on('error', done).listen(8080, '127.0.0.1', done));
  onTestFinished(() => blocker.close());
  const desk = await start({ BOOKING_DATA: createTempDirectory(), PORT: '' });
  expect(desk.port).not.toBe('8080');
  expect(desk.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  expect(await (await fetch(desk.url)).text()).toContain('<h1>Sign in</h1>');
});

test('it says why it cannot start, and gives each data folder a private secret of its own', async () => {
  const [data, other] = [createTempDirectory(), join(createTempDirectory(), 'not', 'there')];
  const { port } = await start({ BOOKING_DATA: data });
  for (const [env, reason] of [
    [{ BOOKING_DATA: data }, /Another process is using/],
    [{ PORT: port }, /another program is using that port/],
    [{ PORT: 'eighty' }, /PORT is "eighty"/],
    [{ BOOKING_SESSIONS: 'file' }, /"file"; choose one of files, redis, memory/],
  ]) {
    await expect(start({ BOOKING_DATA: other, ...env })).rejects.toThrow(reason);
  }
  expect(readFileSync(join(data, 'secret'), 'utf8')).not.toBe(readFileSync(join(other, 'secret'), 'utf8'));
  expect(statSync(join(data, 'secret')).mode & 0o777).toBe(0o600);
});

test('after a crash an open page carries on, and an unfinished transaction is undone', async () => {
  const data = createTempDirectory();
  const desk = await start({ BOOKING_DATA: data });
  const client = await signIn(visitorOf(desk));
  const files = new File(['1. Tea'], 'agenda.txt');
  const page = await prepare(await client.open('/book'), { day: freeDay(), title: 'Survivor', files });
  await desk.stop('SIGKILL');

  // The small cache makes SQLite write changed pages to disk before the commit.
  const script = `
      const { db } = await import('./examples/booking/model/database.ts');
      db.exec("PRAGMA cache_size = 1; BEGIN; UPDATE bookings SET title = 'Survivor too', notes = hex(zeroblob(2000))");
      process.kill(process.pid, 'SIGKILL');`;
  const env = { ...process.env, BOOKING_DATA: data };
  const crash = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: root,
    env,
  });
  expect(crash.signal).toBe('SIGKILL');

  await start({ BOOKING_DATA: data, PORT: desk.port });
  expect((await (await page.press('Confirm booking')).follow('agenda.txt')).html).toBe('1. Tea');
  expect((await search(client, 'Survivor')).map(([, title]) => title)).toEqual(['Survivor']);
});

test.skipIf(!redisProgram)('it keeps its sessions in Redis if it is told to', async () => {
  const redis = await startRedis();
  onTestFinished(() => redis.dispose());
  const desk = await start({ BOOKING_DATA: createTempDirectory(), BOOKING_SESSIONS: 'redis', REDIS_URL: redis.url });
  const client = await signIn(visitorOf(desk));
  const page = await book(client, { day: freeDay(), title: 'Tea', files: new File(['1. Tea'], 'agenda.txt') });
  expect((await page.follow('agenda.txt')).html).toBe('1. Tea');
  await redis.call('flushall');
  expect(heading(await page.reload())).toBe('Sign in');
});

test.each([1, 3])('it opens a database of version %i', async (version) => {
  const data = createTempDirectory();
  const old = new DatabaseSync(join(data, 'booking.sqlite'));
  old.exec(`PRAGMA foreign_keys = OFF; ${readFileSync(join(import.meta.dirname, `version-${version}.sql`), 'utf8')}`);
  old.close();
  let page = await (await signIn(visitorOf(await start({ BOOKING_DATA: data })))).open('/bookings/kept');
  page = await page.follow('Change');
  for (const button of ['Continue', 'Continue', 'Confirm booking']) page = await page.press(button);
  expect(texts(page, 'h1, .alx-flashes p, dd:nth-of-type(4)')).toEqual([
    'The booking is changed.',
    'From before',
    'Bring tea',
  ]);
  expect((await page.follow('agenda.txt')).html).toBe('1. Tea');
});

// The files are as node-sqlite3-wasm left them after a crash: the change to the notes is only in the write-ahead log.
test('it opens a database of the second version, with its log and stale lock', async () => {
  const data = createTempDirectory();
  cpSync(join(import.meta.dirname, 'version-2'), data, { recursive: true });
  mkdirSync(join(data, 'booking.sqlite.lock'));
  const page = await (await signIn(visitorOf(await start({ BOOKING_DATA: data })))).open('/bookings/kept');
  expect(texts(page, 'h1, dd:nth-of-type(4)')).toEqual(['From before', 'Bring café crème']);
  expect((await page.follow('agenda.txt')).html).toBe('1. Tea');
});

test('an imported account keeps its role and its password, which can be changed', async () => {
  const data = createTempDirectory();
  const old = new DatabaseSync(join(data, 'booking.sqlite'));
  old.exec(`PRAGMA foreign_keys = OFF; ${readFileSync(join(import.meta.dirname, 'version-1.sql'), 'utf8')}
    INSERT INTO accounts SELECT 'sales', 'Sales', 0, salt, hash FROM accounts`);
  old.close();
  const desk = await start({ BOOKING_DATA: data });
  const [reception, sales] = [await signIn(visitorOf(desk)), await signIn(visitorOf(desk), 'sales')];
  expect([(await reception.open('/rooms')).status, (await sales.open('/rooms')).status]).toEqual([200, 403]);

  const password = 'a new passphrase';
  const form = await sales.open('/change-password');
  await form
    .fill({ currentPassword: 'albatross', newPassword: password, repeatPassword: password })
    .press('changePassword');
  await desk.stop();
  const restarted = await start({ BOOKING_DATA: data });
  for (const [Email, Password, expected] of [
    ['reception@example.com', password, 'Sign in'],
    ['sales@example.com', 'albatross', 'Sign in'],
    ['sales@example.com', password, 'Bookings'],
  ]) {
    expect(heading(await (await visitorOf(restarted).open('/')).fill({ Email, Password }).press('Sign in'))).toBe(
      expected,
    );
  }
});
