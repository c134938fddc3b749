import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { RedisSessionStore } from 'albatross-ts/redis';
import { Redis } from 'ioredis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { findProgram } from '../support/programs.js';
import { createChange, createClaim } from './support/claims.mjs';
import { disposeAfterTest, HOST, redisProgram, startRedis, waitForAssertion } from './support/servers.js';
import {
  blockFor,
  createManager,
  increment,
  readStoredState,
  stored,
  storeFromAnotherProcess,
  unavailable,
} from './support/sessions.js';

const openssl = findProgram('openssl');

const managerOn = (options) => createManager(new RedisSessionStore(options));

test.each([
  { url: 'http://user:hunter2@example.invalid' },
  { url: 'redis://:hunter2@example.invalid/zero' },
  { url: 'redis://example.invalid', port: 1 },
  { host: 'redis://:hunter2@example.invalid' },
  { port: 70_000 },
  { cluster: [] },
  { sentinel: { name: 'desk', nodes: [] } },
  { sentinel: { nodes: ['localhost'] } },
  { sentinel: { name: 'desk', nodes: ['localhost'] }, port: 1 },
])('refuses %o without showing the password', (options) => {
  expect(() => new RedisSessionStore(options)).toThrow(
    expect.objectContaining({ code: 'bad-argument', message: expect.not.stringContaining('hunter2') }),
  );
});

describe.skipIf(!redisProgram)('one server', () => {
  test('takes a password and database from a URL, or from options', async () => {
    const { port } = await disposeAfterTest(startRedis(() => ({ requirepass: 'p@ss/word' })));
    const inDatabase = `redis://:p%40ss%2Fword@${HOST}:${port}/3`;
    const id = await stored(managerOn(inDatabase));
    expect(await readStoredState(managerOn({ url: `redis://${HOST}:${port}/3`, password: 'p@ss/word' }), id)).toBe(
      'first',
    );
    expect(await readStoredState(managerOn({ host: HOST, port, password: 'p@ss/word' }), id)).toBeUndefined();

    const error = await stored(managerOn({ port, password: 'hunter2' })).catch((thrown) => thrown);
    expect(error).toMatchObject(unavailable(/WRONGPASS/));
    expect(inspect(error, { depth: 9 })).not.toContain('hunter2');
    await expect(stored(managerOn({ port }))).rejects.toMatchObject(unavailable(/NOAUTH/));
    await expect(stored(managerOn(inDatabase.replace(/3$/, '99')))).rejects.toMatchObject(unavailable(/DB index/));
  });

  test.skipIf(!openssl)('speaks TLS and checks the certificate', async () => {
    const folder = createTempDirectory();
    const [key, cert] = [join(folder, 'key.pem'), join(folder, 'cert.pem')];
    const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=test -addext subjectAltName=IP:${HOST}`;
    execFileSync(openssl, [...request.split(' '), '-keyout', key, '-out', cert], { stdio: 'ignore' });
    const { port } = await disposeAfterTest(
      startRedis((tlsPort) => ({
        port: 0,
        'tls-port': tlsPort,
        'tls-key-file': key,
        'tls-cert-file': cert,
        'tls-auth-clients': 'no',
      })),
    );
    const url = `rediss://${HOST}:${port}`;
    const trusting = managerOn({ url, tls: { ca: readFileSync(cert) } });
    expect(await readStoredState(trusting, await stored(trusting))).toBe('first');
    await expect(stored(managerOn(url))).rejects.toMatchObject(unavailable(/self.signed/));
  });

  test("uses a client of the caller's own, two commands a request, and leaves it open", async () => {
    const { url } = await disposeAfterTest(startRedis());
    const redis = new Redis(url);
    onTestFinished(() => redis.disconnect());
    const sent = [];
    const call = (command, args) => sent.push(command) && redis.call(command, args);
    const manager = managerOn({ client: { call }, prefix: 'mine:' });
    const id = await stored(manager, '0');
    await increment(manager, id);
    sent.length = 0;
    await increment(manager, id);
    expect(sent).toEqual(['evalsha', 'evalsha']);
    await manager.store.close();
    expect(await redis.keys('*')).toEqual([`mine:albatross.${id}`]);
  });

  test('a command that arrives twice takes effect once', async () => {
    const { url } = await disposeAfterTest(startRedis());
    const redis = new Redis(url);
    onTestFinished(() => redis.disconnect());
    const call = (command, args) => redis.call(command, args).then(() => redis.call(command, args));
    const manager = managerOn({ client: { call } });
    const id = await stored(manager, '0');
    await increment(manager, id);
    expect(await readStoredState(manager, id)).toBe('1');

    const { store } = manager;
    const key = `albatross.${id}`;
    const claim = createClaim(key, { ledgerEntry: 'a'.repeat(16) });
    expect(await store.acquire(claim)).toMatchObject({ version: 2, ledger: undefined });
    await store.release(claim);
    expect(await store.compareAndSet(createClaim(key), 2, 'third')).toBe(true);
    expect(await store.acquire(createClaim(key))).toEqual({ version: 3, data: 'third', ledger: claim.ledgerEntry });
  });

  test('a compare-and-set that is resent after another write still reports success', async () => {
    const { url } = await disposeAfterTest(startRedis());
    const redis = new Redis(url);
    onTestFinished(() => redis.disconnect());
    const direct = new RedisSessionStore({ client: redis });
    const call = async (command, args) => {
      await redis.call(command, args);
      expect(await direct.compareAndSet(createClaim('key'), 2, 'third')).toBe(true);
      return redis.call(command, args);
    };
    await direct.create(createClaim('key'), createChange(0, 'first'));
    expect(await new RedisSessionStore({ client: { call } }).compareAndSet(createClaim('key'), 1, 'second')).toBe(true);
    expect(await direct.readUnlocked(createClaim('key'))).toEqual({ version: 3, data: 'third' });
  });

  test('says where it failed to connect, and recovers with its sessions after a crash', async () => {
    const server = await disposeAfterTest(startRedis());
    const manager = managerOn(server.url);
    const id = await stored(manager, '0');
    await increment(manager, id);
    const interrupted = await manager.open(id);
    await server.kill();
    await expect(interrupted.save('lost')).rejects.toMatchObject(unavailable(`${HOST}:${server.port}`));
    await waitForAssertion(() => expect(manager.open(id)).rejects.toMatchObject(unavailable(/ECONNREFUSED/)));
    await server.start();
    await increment(manager, id);
    expect(await readStoredState(manager, id)).toBe('2');
  });

  test('connects afresh when its server has become a replica', async () => {
    const [server, successor] = [await disposeAfterTest(startRedis()), await disposeAfterTest(startRedis())];
    const manager = managerOn(server.url);
    await stored(manager);
    await server.call('replicaof', HOST, successor.port);
    await expect(stored(manager)).rejects.toMatchObject(unavailable(/READONLY/));
    await waitForAssertion(async () => expect(await server.call('client', 'list')).not.toContain('cmd=eval'));
  });

  test('gives up on a server that has frozen, and recovers when it thaws', async () => {
    const server = await disposeAfterTest(startRedis());
    const id = await stored(managerOn(server.url));
    const manager = managerOn({ url: server.url, timeoutMs: 500 });
    await waitForAssertion(() => readStoredState(manager, id));
    server.signal('SIGSTOP');
    const outcomes = await Promise.allSettled(Array.from({ length: 200 }, () => manager.open(id)));
    expect(new Set(outcomes.map(({ reason }) => reason.code))).toEqual(new Set(['store-unavailable']));
    await expect(manager.open(id)).rejects.toMatchObject({ code: 'store-unavailable' });
    server.signal('SIGCONT');
    expect(await waitForAssertion(() => readStoredState(manager, id))).toBe('first');
  });

  test.each([
    ['before the command leaves', 'ready', (block) => block()],
    ['while the answer comes', 'ready', (block) => setImmediate(block)],
    ['while connecting', 'unused', (block) => setImmediate(block)],
  ])('an event loop that is blocked %s is no time-out', async (_, state, when) => {
    // A slow fsync would be a real timeout.
    const { url } = await disposeAfterTest(startRedis(() => ({ appendonly: 'no' })));
    const manager = managerOn({ url, timeoutMs: 1000 });
    if (state === 'ready') await waitForAssertion(() => stored(manager));
    const storing = stored(manager);
    when(() => blockFor(1100));
    expect(await readStoredState(manager, await storing)).toBe('first');
  });

  test.each([
    [
      'what docs/stores.md lists',
      () => /^ACL SETUSER desk on >\S+ (.*)$/m.exec(readFileSync('docs/stores.md', 'utf8'))[1],
    ],
    ['reading, writing and scripting', () => '~* +@read +@write +@scripting'],
  ])('a user needs no more than %s', async (_, rules) => {
    const server = await disposeAfterTest(startRedis());
    await server.call('acl', 'setuser', 'desk', 'on', '>secret', ...rules().split(' '));
    const manager = managerOn({ url: server.url, username: 'desk', password: 'secret' });
    const created = manager.create();
    await created.save('0', { branch: 'kept', hold: true });
    const claim = { key: `albatross.${created.id}`, holder: 'other', leaseMs: 1000, ageMs: 60_000 };
    expect(await manager.store.acquire(claim)).toBe('busy');
    await created.release();
    expect(await manager.store.acquire(claim, created.nextBranchId)).toMatchObject({ branch: 'kept' });
    await manager.store.extend(claim);
    const change = { version: 1, data: 'x', drop: [created.nextBranchId], hold: false };
    expect(await manager.store.save(claim, { ...change, ledger: 'ledger' })).toBe('saved');
    expect(await manager.store.readUnlocked({ ...claim, ageMs: 1_000_000 })).toMatchObject({ version: 2 });
    expect([await manager.store.compareAndSet(claim, 2, 'y'), await manager.remove(created.id)]).toEqual([true, true]);
  });

  test('an idle connection does not keep a program from ending', async () => {
    const { url } = await disposeAfterTest(startRedis());
    const { stdout, stderr } = await storeFromAnotherProcess('Redis', { url });
    expect([await readStoredState(managerOn(url), stdout), stderr]).toEqual(['from afar', '']);
  });
});
