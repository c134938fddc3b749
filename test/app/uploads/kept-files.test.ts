import { chmodSync, mkdirSync, readdirSync, rmSync, statSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createApp } from 'albatross-ts';
import { TestClient } from 'albatross-ts/testing';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { secret } from '../support.js';
import { advanceSeconds, claims, createUploadApp, file, getElementTexts, getUploadNotices } from './support.js';

const keptOn = (page) => getElementTexts(page, '.kept');
const save = (page, purpose = 'Taxi') => page.fill({ Purpose: purpose }).press('save');
const sized = (name, size) => file(name, name[0].repeat(size));
const gone = (name) => `"${name}" is no longer kept. Choose it again.`;

describe('files in the state of a page', () => {
  test('survive a refusal and Reload, privately', async () => {
    const { client, saved, stored, dir } = claims();
    let page = await (await client.open('/claim'))
      .fill({ Receipts: [file('a.txt'), file('b <ü>.txt', '')] })
      .press('save');
    page = await page.reload();
    expect([page.status, keptOn(page)]).toEqual([200, ['a.txt', 'b <ü>.txt']]);
    expect([dir, join(dir, stored()[0])].map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);
    expect((await client.open('/session')).json()).toEqual([]);
    await save(page);
    expect(saved).toEqual([['Taxi', 'a.txt: content of a.txt', 'b <ü>.txt: ']]);
  });

  test('are not copied when their own request finishes with them, or fails', async () => {
    const { client, saved, stored } = claims();
    const page = (await client.open('/claim')).fill({ Receipts: file('a.txt') });
    expect((await page.press('fail')).status).toBe(500);
    await save(page);
    expect([saved.length, stored()]).toEqual([1, []]);
  });

  test('are kept once, however often they are sent', async () => {
    const { client, stored } = claims();
    const page = (await client.open('/claim')).fill({ Receipts: file('a.txt') });
    expect(keptOn(await page.doublePress('stay'))).toEqual(['a.txt']);
    await page.fill({ Purpose: 'Changed after Back' }).press('stay');
    expect(stored()).toHaveLength(1);
  });

  test('come back with Back after they were replaced', async () => {
    const { attach, saved } = claims();
    const first = await attach(file('a.txt', 'old'));
    await (await first.reload()).fill({ Receipts: file('a.txt', 'new') }).press('stay');
    await save(first);
    expect(saved).toEqual([['Taxi', 'a.txt: old']]);
  });

  test('can be sent back, and held by ctx.session', async () => {
    const { client } = claims();
    await (await client.open('/claim')).fill({ Receipts: file('a.txt') }).press('share');
    expect((await (await client.open('/claim')).press('send')).html).toBe('content of a.txt');
  });

  test('are seen by another application over the same sessionDir', async () => {
    const sessionDir = createTempDirectory();
    const both = [0, 1].map(() => claims({ sessionDir, uploads: { dir: undefined } }));
    let at = 0;
    const page = await both[0].attach(
      file('a.txt'),
      new TestClient({ fetch: (...args) => both[at].app.fetch(...args) }),
    );
    at = 1;
    await save(page);
    expect(both[1].saved).toEqual([['Taxi', 'a.txt: content of a.txt']]);
    expect(readdirSync(join(sessionDir, '.uploads'))).toHaveLength(1);
  });
});

describe('a session', () => {
  test('keeps its files through sign-in, and deletes them at sign-out', async () => {
    const { attach, stored } = claims();
    const page = await (await attach(file('a.txt'))).press('signIn');
    expect((await page.press('send')).html).toBe('content of a.txt');
    await page.press('signOut');
    expect([stored(), (await page.press('send')).status]).toEqual([[], 410]);
  });

  test('shares no file with another, not even one of the same content', async () => {
    const { app, attach, stored } = claims();
    const other = new TestClient(app);
    const [mine, theirs] = [await attach(file('a.txt')), await attach(file('a.txt'), other)];
    expect(keptOn(await other.open(mine.url.href))).toEqual([]);
    await theirs.press('signOut');
    expect([stored().length, (await mine.press('send')).html]).toEqual([1, 'content of a.txt']);
  });

  test('cannot read a file that the program has moved into it from another', async () => {
    const { app, client, attach, saved } = claims();
    const moved = {};
    app.page('/take', { template: 'done.html', data: (ctx) => Object.assign(moved, ctx.session) });
    app.page('/give', { template: 'done.html', data: (ctx) => Object.assign(ctx.session, moved) });
    await (await client.open('/claim')).fill({ Receipts: file('a.txt') }).press('share');
    await client.open('/take');
    const other = new TestClient(app);
    await attach(file('own.txt'), other);
    await other.open('/give');
    const page = await other.open('/claim');
    await save(page);
    expect([getUploadNotices(page), saved]).toEqual([[gone('a.txt')], [['Taxi']]]);
  });
});

describe('the quota', () => {
  test.each([{ maxBytes: 10 }, { maxFiles: 1 }])('%o stops the action and loses nothing else', async (uploads) => {
    const { attach, saved, stored } = claims({ uploads });
    await attach(sized('a', 6));
    let page = await attach([]);
    page = await save(page.fill({ Receipts: sized('<b>', 6) }));
    expect(getUploadNotices(page)).toEqual([expect.stringMatching(/^"<b>" was not kept, because there is no room/)]);
    expect([page.values('Purpose'), keptOn(page), saved, stored().length]).toEqual([['Taxi'], [], [], 1]);
    expect(getUploadNotices(await page.press('stay'))).toEqual([]);
  });

  test('leaves the earlier file in place, and speaks the language of the page', async () => {
    const { attach } = claims({ uploads: { maxBytes: 10 }, language: 'de-CH' });
    const page = await (await attach(sized('a', 6))).fill({ Receipts: sized('b', 11) }).press('stay');
    expect([keptOn(page), getUploadNotices(page)]).toEqual([
      ['a'],
      [expect.stringContaining('Für „b“ ist kein Platz')],
    ]);
  });

  test('is freed by replacing, removing and finishing', async () => {
    const { attach, saved, stored } = claims({ uploads: { maxBytes: 10 } });
    const first = await attach(sized('a', 8));
    await (await (await first.reload()).fill({ Receipts: sized('b', 8) }).press('stay')).press('clear');
    await save(await attach(sized('c', 8)));
    await save(await attach(sized('d', 8)));
    expect([saved.map(([, each]) => each), stored().length]).toEqual([['c: cccccccc', 'd: dddddddd'], 1]);
    expect(getUploadNotices(await first.reload())).toEqual([gone('a')]);
  });

  test('holds, and a file that is shown is whole or said to be gone, whatever three tabs do', async () => {
    const { attach, stored, dir } = claims({ uploads: { maxBytes: 20, maxFiles: 4 } });
    let seed = 7;
    const below = (limit) => {
      seed = (seed * 48_271) % 2_147_483_647;
      return seed % limit;
    };
    const tabs = [await attach([]), await attach([]), await attach([])];
    let read = 0;
    for (let step = 0; step < 50; step++) {
      const [at, size] = [below(3), 1 + below(9)];
      const page = await tabs[at].reload();
      const [shown] = keptOn(page);
      // Otherwise a second download from one version would be a double click.
      advanceSeconds(3);
      if (shown) expect((await page.press('send')).html).toBe(shown[0].repeat(shown[1]));
      read += Number(shown !== undefined);
      const next = below(4)
        ? page.fill({ Receipts: sized('abc'[below(3)] + size, size) }).press('stay')
        : page.press('clear');
      // Sometimes the visitor goes back.
      tabs[at] = [await next, page][Number(below(5) === 0)];
      expect(stored().length).toBeLessThanOrEqual(4);
      expect(stored().reduce((sum, name) => sum + statSync(join(dir, name)).size, 0)).toBeLessThanOrEqual(20);
    }
    expect(read).toBeGreaterThan(5);
  });
});

describe('a file that is gone', () => {
  test.each([
    ['has expired', () => advanceSeconds(61)],
    ['was deleted', (path) => rmSync(path)],
    ['was cut short', (path) => truncateSync(path, 3)],
  ])('because it %s is asked for again', async (_, lose) => {
    const { attach, saved, dir, stored } = claims({ uploads: { age: 60 } });
    let page = await attach(file('a.txt'));
    lose(join(dir, stored()[0]));
    page = await save(page);
    expect([getUploadNotices(page), keptOn(page), page.values('Purpose'), saved]).toEqual([
      [gone('a.txt')],
      [],
      ['Taxi'],
      [],
    ]);
    await save(page.fill({ Receipts: file('a.txt') }));
    expect(saved).toEqual([['Taxi', 'a.txt: content of a.txt']]);
  });

  test('is not missed when another takes its place', async () => {
    const { attach, saved } = claims({ uploads: { age: 60 } });
    const page = await attach(file('a.txt'));
    advanceSeconds(61);
    await save(page.fill({ Receipts: file('b.txt') }));
    expect(saved).toEqual([['Taxi', 'b.txt: content of b.txt']]);
  });

  test('and stands alone stops only the actions that read it', async () => {
    const buttons = ['take', 'read', 'leave'].map((name) => `<button name="${name}">${name}</button>`).join('');
    const template = `<al-form><al-input type="file" name="chosen">${buttons}</al-form>`;
    const { app, client } = createUploadApp({ 'page.html': template }, { uploads: { age: 60 } });
    app.page('/', {
      template: 'page.html',
      state: () => ({ chosen: [], photo: null }),
      actions: {
        take: ({ state }) => Object.assign(state, { photo: state.chosen.pop() }),
        read: async ({ state }) => new Response(await state.photo.text()),
        leave: () => new Response('left'),
      },
    });
    let page = await (await client.open()).fill({ chosen: file('a.txt') }).press('take');
    advanceSeconds(61);
    page = await (await page.press('read')).press('read');
    expect([getUploadNotices(page), (await page.press('leave')).html]).toEqual([[gone('a.txt')], 'left']);
  });
});

describe('stores', () => {
  function mapStore() {
    const contents = new Map();
    return {
      contents,
      async write(key, content) {
        const pieces = [];
        for await (const piece of content) pieces.push(piece);
        contents.set(key, pieces);
      },
      read: async (key) => contents.get(key),
      has: async (key) => contents.has(key),
      delete: async (key) => void contents.delete(key),
    };
  }

  test("one of the application's own is used in place of the disk", async () => {
    const store = mapStore();
    const page = await claims({ uploads: { store } }).attach(file('a.txt'));
    expect([...store.contents.keys()]).toEqual([expect.stringMatching(/^[0-9a-f]{64}$/)]);
    expect((await page.press('send')).html).toBe('content of a.txt');
    await page.press('signOut');
    expect(store.contents.size).toBe(0);
  });

  test('one that cannot write costs the file and nothing else', async () => {
    const store = { ...mapStore(), write: () => Promise.reject(new Error('No space left')) };
    const { app, client } = claims({ uploads: { store } });
    const page = await (await client.open('/claim')).fill({ Purpose: 'Taxi', Receipts: file('a.txt') }).press('stay');
    expect([getUploadNotices(page), page.values('Purpose')]).toEqual([[gone('a.txt')], ['Taxi']]);
    expect(app.logged).toMatchObject([{ message: 'An upload could not be kept' }]);
  });

  test('a folder in a public place is refused if others can open it', async () => {
    const uploadDir = createTempDirectory();
    const folder = join(uploadDir, `albatross-kept-${process.getuid()}`);
    mkdirSync(folder);
    chmodSync(folder, 0o755);
    const { app, attach } = claims({ uploadDir, uploads: { dir: undefined } });
    await attach(file('a.txt'));
    expect([readdirSync(folder), app.logged[0].error.message]).toEqual([[], expect.stringContaining('not a private')]);
  });

  test('the folder is swept without further requests, of our own old files only', async () => {
    const [oldDraft, newDraft] = ['a', 'b'].map((digit) => `${digit.repeat(64)}.${digit.repeat(32)}`);
    const dir = createTempDirectory({ 'notes.txt': '', [oldDraft]: '', [newDraft]: '' });
    for (const name of ['notes.txt', oldDraft]) utimesSync(join(dir, name), 1, 1);
    const lasting = await claims({ uploads: { dir } }).attach(file('a.txt'));
    writeFileSync(join(dir, 'c'.repeat(64)), 'expires as it is written');
    const { attach, stored } = claims({ uploads: { dir, age: 0.05 } });
    await attach(file('b.txt'));
    await expect.poll(stored).toHaveLength(3);
    expect(stored()).toEqual(expect.arrayContaining(['notes.txt', newDraft]));
    expect((await lasting.press('send')).html).toBe('content of a.txt');
  });
});

test.each([
  ['uploads', 'is an object'],
  [{ maxByte: 1 }, 'did you mean "maxBytes"'],
  [{ age: '1h' }, 'a number above 0 for "age"'],
  [{ store: {} }, 'without the method "write"'],
  [{ dir: 'kept', store: {} }, 'not both'],
])('the option uploads: %o is refused', (uploads, message) => {
  expect(() => createApp({ templatePath: '.', secret, uploads })).toThrow(message);
});
