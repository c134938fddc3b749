import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { SessionManager } from 'albatross-ts';
import { RedisSessionStore } from 'albatross-ts/redis';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { runCommand } from '../support/programs.js';
import {
  disposeAfterTest,
  findFreePort,
  HOST,
  kill,
  redisProgram,
  startRedis,
  waitForAssertion,
} from './support/servers.js';
import { readStoredState, stored } from './support/sessions.js';

/** The command, with a state directory and a port of its own. */
async function commandIn(folder, env = {}) {
  const port = await findFreePort();
  vi.stubEnv('XDG_STATE_HOME', folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  const options = { cwd: folder, env: { ...process.env, XDG_STATE_HOME: folder, ...env } };
  const run = (...args) => runCommand('albatross', ['session-server', '-p', String(port), ...args], options);
  return { port, run };
}

function createManager(options) {
  const store = new RedisSessionStore(options);
  onTestFinished(() => store.close());
  return new SessionManager(store);
}

describe.skipIf(!redisProgram)('with a server installed', () => {
  test('starts, reports and stops, and sessions outlast a stop and a crash', async () => {
    const folder = createTempDirectory();
    const { port, run } = await commandIn(folder);
    onTestFinished(() => void run('stop'));
    expect(run('status')).toMatchObject({ status: 1, stdout: 'Session server is not running\n' });
    expect(run('start')).toMatchObject({ status: 0, stdout: expect.stringContaining(`started on ${HOST}:${port}`) });
    expect(run('start')).toMatchObject({ status: 0, stdout: expect.stringContaining('already running') });
    expect(run('status')).toMatchObject({ status: 0, stdout: expect.stringContaining(`running on ${HOST}:${port}`) });
    const directory = join(folder, `albatross/session-server-${port}`);
    expect(statSync(directory).mode & 0o077).toBe(0);

    const manager = new SessionManager(new RedisSessionStore({ port }));
    const beforeStop = await stored(manager, 'one');
    await manager.store.close();
    expect(run('stop')).toMatchObject({ status: 0, stdout: 'Session server stopped\n' });
    expect(run('stop')).toMatchObject({ status: 0, stdout: 'Session server is not running\n' });
    run('start');
    const beforeCrash = await stored(manager, 'two');
    process.kill(Number(readFileSync(join(directory, 'server.pid'), 'utf8')), 'SIGKILL');
    await manager.store.close();
    await waitForAssertion(() => expect(run('start').stdout).toContain('started'));
    expect([await readStoredState(manager, beforeStop), await readStoredState(manager, beforeCrash)]).toEqual([
      'one',
      'two',
    ]);
  });

  test('takes a pid file, a log and a directory, and stops by the pid file alone', async () => {
    const folder = createTempDirectory();
    const { run } = await commandIn(folder);
    onTestFinished(() => void run('stop', '-k', 'run/a b.pid'));
    expect(run('start', '-k', 'run/a b.pid', '--log', 'log/a b.log', '--dir', `my "data"`).status).toBe(0);
    expect(readFileSync(join(folder, 'log/a b.log'), 'utf8')).toContain('Ready to accept connections');
    expect(existsSync(join(folder, 'my "data"/appendonlydir'))).toBe(true);
    const elsewhere = await commandIn(folder);
    expect(elsewhere.run('start', '-k', 'run/a b.pid')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('belongs to a server'),
    });
    expect(elsewhere.run('stop', '--pidfile=run/a b.pid').stdout).toBe('Session server stopped\n');
    expect(existsSync(join(folder, 'run/a b.pid'))).toBe(false);
  });

  test('requires a generated password, which only the same user finds', async () => {
    const directory = createTempDirectory();
    const { port, run } = await commandIn(directory);
    onTestFinished(() => void run('stop', '-d', 'data'));
    const passwordFile = join(directory, `albatross/session-server-${port}/password`);
    expect(run('start', '-d', 'data').stdout).toContain(`password in ${passwordFile}`);
    const password = readFileSync(passwordFile, 'utf8');
    expect([statSync(passwordFile).mode & 0o777, password.length]).toEqual([0o600, 64]);
    const pid = readFileSync(join(directory, 'data/server.pid'), 'utf8').trim();
    expect(spawnSync('ps', ['-ww', '-p', pid, '-o', 'args='], { encoding: 'utf8' }).stdout).not.toContain(password);
    expect(readFileSync(join(directory, 'data/server.log'), 'utf8')).not.toContain(password);

    const id = await stored(createManager({ port }), 'private');
    expect(await readStoredState(createManager({ url: `redis://localhost:${port}` }), id)).toBe('private');
    vi.stubEnv('XDG_STATE_HOME', createTempDirectory());
    await expect(readStoredState(createManager({ port }), id)).rejects.toThrow(/NOAUTH.*option "password"/);
    expect(await readStoredState(createManager({ port, password }), id)).toBe('private');
  });

  test('sets the password of a server that is running without one, and keeps its sessions', async () => {
    const server = await disposeAfterTest(startRedis());
    const { port } = server;
    const pid = /process_id:(\d+)/.exec(await server.call('info', 'server'))[1];
    const { run } = await commandIn(createTempDirectory({ 'server.pid': pid }));
    const connected = createManager({ port });
    const id = await stored(connected, 'earlier');
    expect(run('status', '-k', 'server.pid').stdout).toContain('without a password');
    expect(run('start', '-p', String(port), '-k', 'server.pid').status).toBe(0);
    await expect(server.call('keys', '*')).rejects.toThrow('NOAUTH');
    expect([await readStoredState(connected, id), await readStoredState(createManager({ port }), id)]).toEqual([
      'earlier',
      'earlier',
    ]);
  });

  test.each([
    ['long enough, but with spaces', 0o600, 'no valid password'],
    ['', 0o600, 'no valid password'],
    ['0123456789abcdef', 0o644, 'chmod 600'],
  ])('rejects the password file %j with mode %i', async (password, mode, message) => {
    const directory = createTempDirectory({ password });
    chmodSync(join(directory, 'password'), mode);
    const { run } = await commandIn(directory);
    onTestFinished(() => void run('stop'));
    expect(run('start', '--password-file', 'password')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
  });

  test('says when the port is taken', async () => {
    const { port, run } = await commandIn(createTempDirectory());
    const occupant = createServer().listen(port, HOST);
    onTestFinished(() => void occupant.close());
    await once(occupant, 'listening');
    expect(run('start')).toMatchObject({ status: 1, stderr: expect.stringContaining(`port ${port} is in use`) });
  });

  test('shows the log of a server that fails to start', async () => {
    const { run } = await commandIn(
      createTempDirectory({ 'data/appendonlydir/appendonly.aof.manifest': 'nonsense\n' }),
    );
    expect(run('start', '-d', 'data')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/did not start.*manifest/s),
    });
  });
});

test('says how to install a server when there is none', async () => {
  const folder = createTempDirectory();
  const { run } = await commandIn(folder, { PATH: folder });
  expect(run('start')).toMatchObject({ status: 1, stderr: expect.stringContaining('apt-get install redis-server') });
});

test('leaves alone a program that has inherited the pid, and a file that is no pid file', async () => {
  const folder = createTempDirectory({ 'notes.txt': 'mine' });
  const { run } = await commandIn(folder);
  const bystander = spawn(process.execPath, ['-e', 'setTimeout(() => {}, 60000)']);
  onTestFinished(() => kill(bystander));
  writeFileSync(join(folder, 'stale.pid'), `${bystander.pid}\n`);
  expect(run('stop', '-k', 'stale.pid').stdout).toBe('Session server is not running\n');
  await kill(bystander);
  expect(bystander.signalCode).toBe('SIGKILL');
  expect(run('start', '-k', 'notes.txt')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('not a pid file'),
  });
  expect(readFileSync(join(folder, 'notes.txt'), 'utf8')).toBe('mine');
});

test.each([['restart'], ['status', '-p', '0'], []])('%j is wrong usage', async (...args) => {
  const { run } = await commandIn(createTempDirectory());
  expect(run(...args).status).toBe(2);
});
