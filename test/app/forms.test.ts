import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { SimpleApp } from 'albatross-ts';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { CookieClient, createAppWithPages, createSinglePageApp, sendRawRequest, served } from './support.js';

const form = (inputs) => `<al-form method="post">${inputs}</al-form>`;

/** The context as pageProcess sees it after the form has been submitted. */
async function submitted(inputs, fields, { hooks, options, headers, inspect } = {}) {
  let seen = null;
  const pageProcess = async (ctx) => {
    seen = inspect && ctx.request.getMethod() === 'POST' ? await inspect(ctx) : ctx;
  };
  const visitor = new CookieClient(createSinglePageApp(form(inputs), { pageProcess, ...hooks }, options, SimpleApp));
  const page = await visitor.submit(await visitor.get(), fields, headers);
  expect(page.status).toBe(200);
  return seen;
}

describe('merging', () => {
  test('sets every field that the form drew, by its kind, and no other', async () => {
    const inputs = `<al-input name="text"><al-input name="blank"><al-input type="checkbox" name="box">
      <al-input type="checkbox" name="one" value="a" list><al-input type="checkbox" name="none" list>
      <al-select name="many" multiple optionexpr="[1, 2]"/><al-input type="image" name="map">
      <al-input type="image" name="unpressed"><al-input name="twice"><input name="plain">`;
    const fields = new URLSearchParams(
      'text=é+%26+1&blank=&one=a&many=1&many=2&map.x=3&map.y=4&twice=a&twice=b&plain=p&admin=1',
    );
    const ctx = await submitted(inputs, [...fields]);
    const { __page__, __pages__, ...merged } = ctx.locals;
    expect(merged).toEqual({
      ...{ text: 'é & 1', blank: '', box: null, one: ['a'], none: [], many: ['1', '2'] },
      ...{ map: { x: 3, y: 4 }, unpressed: null, twice: 'b' },
    });
    expect([ctx.request.fieldValue('plain'), ctx.request.fieldValue('many')]).toEqual(['p', ['1', '2']]);
    expect(['map', 'plain', 'blank', 'box'].map((name) => ctx.reqEquals(name))).toEqual([true, true, false, false]);
  });

  test('follows paths into session values', async () => {
    const pageEnter = (ctx) => ctx.defaultSessionVar('report', { cases: [{ sex: 'F' }, { sex: 'F' }] });
    const name = 'report.cases[1].sex';
    const ctx = await submitted(`<al-input name="${name}">`, { [name]: 'M' }, { hooks: { pageEnter } });
    expect(ctx.locals.report).toEqual({ cases: [{ sex: 'F' }, { sex: 'M' }] });
  });

  test('merges nothing without a record', async () => {
    const ctx = await submitted('<al-input name="text">', { text: 'x', __albform__: undefined });
    expect(ctx.hasValue('text')).toBe(false);
  });

  test('gives the argument of a button', async () => {
    const inputs = '<al-input type="submit" name="delete:42"><al-input type="image" name="edit:a.b">';
    const pressed = await submitted(inputs, { 'delete:42': 'Delete' });
    expect([pressed.reqArgument('delete'), pressed.reqArgument('edit')]).toEqual(['42', undefined]);
    expect((await submitted(inputs, { 'edit:a.b.x': '0', 'edit:a.b.y': '0' })).reqArgument('edit')).toBe('a.b');
  });

  test.each([
    ['<al-input name="a"><al-input name="a">', /more than once/],
    ['<al-input name="a" list><al-input name="a">', /with and without/],
    ['<al-input type="radio" name="a" value="1"><al-input name="a">', /radio/],
  ])('refuses to draw %s', async (inputs, reason) => {
    const app = createSinglePageApp(form(inputs));
    expect((await new CookieClient(app).get()).status).toBe(500);
    expect(app.logged[0].error.message).toMatch(reason);
    expect(app.logged[0].error.message).toMatch(/start\.html:1:\d+/);
  });

  test('radio and submit inputs may share a name, and so may inputs of two forms', async () => {
    const inputs = '<al-input type="radio" name="r" value="1"><al-input type="submit" name="s">'.repeat(2);
    expect(
      (await new CookieClient(createSinglePageApp(form(`${inputs}<al-input name="t">`).repeat(2))).get()).status,
    ).toBe(200);
  });

  test('paging links work without a record, and stale ones do nothing', async () => {
    const list = '<al-for iter="i" expr="range(9)" pagesize="3"><al-value expr="i.value()"></al-for>';
    const visitor = new CookieClient(createSinglePageApp(list));
    expect((await visitor.get('?nextpage,i=1')).text).toBe('012');
    expect((await visitor.get('?nextpage,i=1')).text).toBe('345');
    expect((await visitor.get('?nextpage,gone=1&treefold,i,x=1&nextpage,__page__=1')).text).toBe('345');
  });

  test('a Cheetah page can draw a form that merges, and escapes by default', async () => {
    const template = `<p>$getVar('title', '') $getVar('tags', '')</p>
      <form method="post" action="$__ctx__.currentUrl()">$__ctx__.formFields('title', lists=['tags'])</form>`;
    const start = { pageDisplay: (ctx) => ctx.runTemplate('start.tmpl') };
    const visitor = new CookieClient(createAppWithPages({ 'start.tmpl': template }, { start }));
    const page = await visitor.submit(await visitor.get(), { title: '<b>', tags: 'a' });
    expect(page.shown).toBe('&lt;b&gt; [&#39;a&#39;]');
  });

  test('mergeVars takes chosen query fields', async () => {
    const pageDisplay = (ctx) => {
      ctx.locals.user = {};
      ctx.mergeVars('q', 'user', 'sort_', 'absent');
      const { __page__, __pages__, ...merged } = ctx.locals;
      ctx.writeContent(JSON.stringify(merged));
    };
    const visitor = new CookieClient(createSinglePageApp('', { pageDisplay }));
    const page = await visitor.get('?q=1&user.name=Ann&user_is_admin=1&sort_by=a&other=1');
    expect(JSON.parse(page.text)).toEqual({ user: { name: 'Ann' }, q: '1', sort_by: 'a' });
    for (const name of ['user.a.b', 'user[100001]', 'user.__proto__.x', 'user.constructor.prototype.x']) {
      expect([name, (await visitor.get(`?${name}=1`)).status]).toEqual([name, 400]);
    }
  });

  test('no field name causes a server error or reaches a prototype', async () => {
    const pageProcess = (ctx) => {
      Object.assign(ctx.locals, { a: { list: [{}], map: new Map(), text: 'x', date: new Date(), set: new Set() } });
      ctx.mergeVars('a');
      ctx.reqArgument('a');
    };
    const app = createSinglePageApp('', { pageProcess });
    const prototypes = [Object, Array, Map, Set, Date, Function, String].map(({ prototype }) => prototype);
    const before = prototypes.map(Reflect.ownKeys);
    const words = '__proto__ constructor prototype length toString size list map text date set x'.split(' ');
    const marks = ['[0]', '[-1]', '[9999999999]', '[', ']', '.', ',a', ':', '%', '\0'];
    const step = fc.oneof(fc.constantFrom(...words.map((word) => `.${word}`), ...marks), fc.string({ maxLength: 2 }));
    const name = fc.tuple(fc.constantFrom('a', 'a', 'nextpage,a', 'treefold,a'), fc.array(step, { maxLength: 4 }));
    const property = fc.property(name, async (parts) => {
      const { status } = await new CookieClient(app).get(`?${new URLSearchParams([[parts.flat().join(''), 'v']])}`);
      expect([200, 400]).toContain(status);
    });
    await fc.assert(property, { seed: 4, numRuns: Number(process.env.FUZZ_RUNS ?? 500) });
    expect(prototypes.map(Reflect.ownKeys)).toEqual(before);
  });

  test('any urlencoded text is read as URLSearchParams reads it', async () => {
    const requests = [];
    const app = createSinglePageApp('', { pageProcess: (ctx) => requests.push(ctx.request) });
    const piece = fc.constantFrom('a', 'b', '=', '&', '+', '%', '%41', '%C3%A9', '%ff', '%2', '%26', ';', '__proto__');
    const property = fc.property(fc.string({ unit: piece }), async (body) => {
      const headers = { 'content-type': 'application/x-www-form-urlencoded' };
      await new CookieClient(app).get('', { method: 'POST', body, headers });
      const request = requests.pop();
      const expected = new URLSearchParams(body);
      expect(request.fieldNames()).toEqual([...new Set(expected.keys())]);
      for (const name of expected.keys()) expect([request.fieldValue(name)].flat()).toEqual(expected.getAll(name));
    });
    await fc.assert(property, { seed: 4, numRuns: 200 });
  });
});

describe('uploads', () => {
  const FILES = '<al-input type="file" name="doc"><al-input type="file" name="none"><al-input name="note">';

  test('arrive as lists of files that can be read in every way', async () => {
    const large = Buffer.from(Array.from({ length: 300_000 }, (_, at) => at % 251));
    const copy = join(createTempDirectory(), 'copy');
    const fields = [
      ['doc', new File([large], 'C:\\fake\\résumé "1".bin', { type: 'application/pdf' })],
      ['doc', new File([Buffer.from('caf\xe9 \x80', 'latin1')], 'legacy.txt')],
      ['none', new File([], '')],
      ['note', 'naïve'],
    ];
    const inspect = async ({ locals: { doc, none, note } }) => {
      await doc[0].saveTo(copy);
      const streamed = Buffer.concat(await doc[0].file.toArray());
      return { doc, none, note, streamed, bytes: await doc[0].bytes(), text: await doc[1].text('cp1252') };
    };
    const { doc, none, note, streamed, bytes, text } = await submitted(FILES, fields, { inspect });
    expect({ ...doc[0] }).toEqual({ filename: 'résumé "1".bin', type: 'application/pdf', size: 300_000 });
    expect([streamed, bytes, readFileSync(copy)].map((content) => content.equals(large))).toEqual([true, true, true]);
    expect([none, note, text]).toEqual([[], 'naïve', 'café €']);
    await expect(doc[0].bytes()).rejects.toThrow(/only as long as its request/);
  });

  test('that are not text are the fault of the request', async () => {
    const visitor = new CookieClient(
      createSinglePageApp(form(FILES), { pageProcess: (ctx) => ctx.locals.doc?.[0].text() }),
    );
    const page = await visitor.submit(await visitor.get(), { doc: new File([Buffer.from([0x81, 0x8d])], 'a.csv') });
    expect([page.status, page.shown]).toEqual([400, expect.stringContaining('a.csv:1')]);
  });

  test('make the form multipart', async () => {
    expect((await new CookieClient(createSinglePageApp(form(FILES))).get()).text).toContain(
      'enctype="multipart/form-data"',
    );
  });

  const part = (name, content, filename) =>
    `--b\r\nContent-Disposition: form-data; name="${name}"${filename ? `; filename="${filename}"` : ''}\r\n\r\n${content}\r\n`;
  const MULTIPART = { method: 'POST', headers: { 'content-type': 'multipart/form-data; boundary=b' } };

  test.runIf(existsSync('/proc/self/fd'))('leave nothing behind, however the request ends', async () => {
    const uploadDir = createTempDirectory();
    const openFiles = () =>
      readdirSync('/proc/self/fd').filter((fd) => {
        try {
          return readlinkSync(`/proc/self/fd/${fd}`).startsWith(uploadDir);
        } catch {
          return false;
        }
      }).length;
    const pageProcess = (ctx) => ctx.reqEquals('fail') && ctx.setPage('missing');
    const app = createSinglePageApp('', { pageProcess }, { uploadDir, limits: { uploadBytes: 1000 } });
    const { port } = await served(app);
    const file = part('f', 'content', 'f.txt');
    const bodies = [
      `${file}--b--`,
      `${file}${part('fail', 1)}--b--`,
      `${file}${part('f', 'x'.repeat(999), 'g')}--b--`,
      file,
    ];
    const statuses = [];
    for (const body of bodies) statuses.push((await sendRawRequest(port, MULTIPART, body)).status);
    await expect.poll(() => [statuses, openFiles()]).toEqual([[200, 500, 413, 400], 0]);

    let upload = null;
    sendRawRequest(port, MULTIPART, (request) => {
      upload = request;
      request.write(file + file);
    }).catch(() => {});
    // The file is opened first and then unlinked.
    await expect.poll(() => [openFiles(), readdirSync(uploadDir)]).toEqual([1, []]);
    upload.destroy();
    await expect.poll(openFiles).toBe(0);
    expect(app.logged.filter(({ level }) => level === 'error')).toHaveLength(1);
  });

  test('a multipart body that is cut or scrambled anywhere is answered', async () => {
    const app = createSinglePageApp('');
    const whole = `${part('a', 'one')}${part('f', 'content', 'f.txt')}${part('b', 'two')}--b--\r\n`;
    const at = fc.nat(whole.length);
    const property = fc.property(at, at, at, async (end, start, split) => {
      const bytes = Buffer.from(whole.slice(0, end) + whole.slice(start));
      const body = ReadableStream.from([bytes.subarray(0, split), bytes.subarray(split)]);
      expect([200, 400]).toContain(
        (await new CookieClient(app).get('', { ...MULTIPART, body, duplex: 'half' })).status,
      );
    });
    await fc.assert(property, { seed: 4, numRuns: Number(process.env.FUZZ_RUNS ?? 300), timeout: 5000 });
  });

  describe('limits', () => {
    const limits = { bodyBytes: 100, fields: 3, uploadBytes: 1000, uploads: 2 };
    const FORM = { method: 'POST', headers: { 'content-type': 'application/x-www-form-urlencoded' } };
    const chunked = (body) => (request) => request.end('', request.write(body) && undefined);

    test.each([
      ['bodyBytes', FORM, `a=${'x'.repeat(98)}`, `a=${'x'.repeat(99)}`],
      ['bodyBytes', FORM, chunked('x'.repeat(100)), chunked('x'.repeat(101))],
      ['fields', { ...FORM, path: '/?a' }, 'a&a', 'a&a&a'],
      ['bodyBytes', MULTIPART, `${part('a', 'x'.repeat(99))}--b--`, `${part('a', 'x'.repeat(60)).repeat(2)}--b--`],
      ['fields', MULTIPART, `${part('a', 1).repeat(3)}--b--`, `${part('a', 1).repeat(4)}--b--`],
      ['uploads', MULTIPART, `${part('a', 1, 'f').repeat(2)}--b--`, `${part('a', 1, 'f').repeat(3)}--b--`],
      [
        'uploadBytes',
        MULTIPART,
        `${part('a', 'x'.repeat(1000), 'f')}--b--`,
        `${part('a', 'x'.repeat(1001), 'f')}--b--`,
      ],
    ])('%s: at the limit is served and past it is 413', async (name, options, within, past) => {
      const { port } = await served(createSinglePageApp('', {}, { limits }));
      expect((await sendRawRequest(port, options, within)).status).toBe(200);
      expect(await sendRawRequest(port, options, past)).toMatchObject({
        status: 413,
        text: expect.stringContaining(name),
      });
    });

    test('a client that is still sending gets to see the refusal', async () => {
      const { url } = await served(createSinglePageApp('', {}, { limits }));
      expect((await fetch(url, { ...FORM, body: Buffer.alloc(20_000_000) })).status).toBe(413);
    });

    test.each([{ idleMs: 30 }, { bodyMs: 30 }])('a slow body is answered 408 under %o', async (slow) => {
      const { port } = await served(createSinglePageApp('', {}, { limits: slow }));
      expect((await sendRawRequest(port, FORM, (request) => request.write('a='))).status).toBe(408);
    });
  });
});

test('a JSON body is there for pages that want it', async () => {
  const visitor = new CookieClient(
    createSinglePageApp('', { pageDisplay: (ctx) => ctx.writeContent(ctx.request.bodyJson().a) }),
  );
  expect((await visitor.get('', { method: 'PUT', body: '{"a":"é"}' })).text).toBe('é');
  expect((await visitor.get('', { method: 'PUT', body: '{' })).status).toBe(400);
  expect((await visitor.get('', { method: 'PUT', body: Buffer.from('{"a":"é"}', 'latin1') })).status).toBe(400);
});
