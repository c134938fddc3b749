// The fixture was written by the first release. Never write it again: a new format gets a new file beside it.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  compile,
  decodeState,
  FileSessionStore,
  Markup,
  registerClass,
  Sealer,
  SessionExpired,
  SessionManager,
} from 'albatross-ts';
import { RedisSessionStore } from 'albatross-ts/redis';
import { expect, onTestFinished, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { expectRecordedLedgerSession } from './support/ledger-contract.js';
import { redisProgram, startRedis } from './support/servers.js';
import { readStoredState } from './support/sessions.js';

const { state, sealed, files, redis } = JSON.parse(readFileSync('test/fixtures/session/format-1.json', 'utf8'));

async function expectSession(store, { id, branchId }) {
  const manager = new SessionManager(store, { appid: 'desk' });
  const session = await manager.open(id, branchId);
  expect([session.state, session.branch]).toEqual(['shared é', 'branch é']);
  await session.save('changed');
  expect(await readStoredState(manager, id)).toBe('changed');
  await store.close();
}

test('encoded JavaScript values', () => {
  class Basket {}
  registerClass(Basket, { name: 'fixture.Basket' });
  expect(decodeState(state.plain)).toEqual({ user: 'ann', rows: [1, null] });
  const basket = decodeState(state.graph);
  expect(basket).toBeInstanceOf(Basket);
  expect(basket.self).toBe(basket);
  expect({ ...basket, self: null }).toStrictEqual({
    items: new Map([['tea', 2n]]),
    since: new Date(0),
    tags: new Set(['$']),
    gap: Object.assign([], { 1: undefined, 2: Number.NaN, 3: -0 }),
    bytes: Buffer.from('hi'),
    floats: new Float64Array([0.5]),
    pattern: /a/g,
    bare: Object.create(null),
    prices: ['$5'],
    self: null,
  });
});

test('encoded values from templates', () => {
  const shown = compile('<al-value expr="repr(value)" noescape>').render({ value: decodeState(state.python) });
  expect(shown).toBe(
    "[(1, 2.0, b'a'), {(1,): {2}}, frozenset({3}), slice(1, 2, None), range(0, 3), OrderedDict([('a', 1)]), " +
      "Counter({'a': 1}), deque([1], maxlen=2), datetime.date(2024, 2, 29), datetime.time(1, 2), " +
      'datetime.datetime(2024, 2, 29, 1, 0, tzinfo=datetime.timezone.utc), datetime.timedelta(days=1)]',
  );
  const { list, tree, html } = decodeState(state.templates);
  expect([list.start(), tree.getOpenAliases(), html instanceof Markup && String(html)]).toEqual([10, ['a'], '<b>']);
});

test('sealed texts', () => {
  const sealer = new Sealer(sealed.secret);
  expect(sealer.open(sealed.short, sealed.scope)).toBe('é');
  expect(sealer.open(sealed.deflated, sealed.scope)).toBe('row '.repeat(1000));
  expect(() => sealer.open(sealed.expired, sealed.scope)).toThrow(SessionExpired);
});

test('a session in files', async () => {
  const directory = createTempDirectory();
  for (const [name, content] of Object.entries(files.entries)) {
    if (content === null) mkdirSync(join(directory, name));
    else writeFileSync(join(directory, name), content);
  }
  await expectSession(new FileSessionStore(directory), files);
});

test.skipIf(!redisProgram)('a session in Redis', async () => {
  const server = await startRedis();
  onTestFinished(server.dispose);
  await server.call('hset', redis.key, ...Object.entries(redis.hash).flat());
  await expectSession(new RedisSessionStore(server.url), redis);
});

test('a session in a SQLite file', async () => {
  const directory = createTempDirectory();
  writeFileSync(join(directory, 'albatross-sessions.sqlite'), readFileSync('test/fixtures/session/files-2.sqlite'));
  await expectRecordedLedgerSession(new FileSessionStore(directory));
});

test.skipIf(!redisProgram)('a session with a ledger in Redis', async () => {
  const server = await startRedis();
  onTestFinished(server.dispose);
  const { redis: fields } = JSON.parse(readFileSync('test/fixtures/session/ledger-1.json', 'utf8'));
  await server.call('hset', 'albatross:desk.ledger', fields);
  await expectRecordedLedgerSession(new RedisSessionStore(server.url));
});
