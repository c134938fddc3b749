import { TestClient } from 'albatross-ts/testing';
import * as fc from 'fast-check';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { freezeClock } from '../../support/clock.js';
import { CookieClient } from '../support.js';
import { ask, createRoutedApp, shown } from './support.js';

const ECHO = { 'echo.html': '<p id="shown"><al-value expr="name"></p>' };

function echoing(patterns, options) {
  const app = createRoutedApp(ECHO, options);
  for (const pattern of patterns) {
    app.page(pattern, { template: 'echo.html', data: (ctx) => Response.json([pattern, ctx.params, ctx.query]) });
  }
  return Object.assign(app, { at: async (path) => (await ask(app, path)).json() });
}

describe('patterns', () => {
  test('a literal beats a parameter, and a parameter the rest, in any order of registering', async () => {
    const patterns = ['/a/*rest', '/a/:id', '/a/new', '/a/:id/edit', '/:kind/new/list'];
    for (const app of [echoing(patterns), echoing(patterns.toReversed())]) {
      expect(await app.at('/a/new')).toEqual(['/a/new', {}, {}]);
      expect(await app.at('/a/7')).toEqual(['/a/:id', { id: '7' }, {}]);
      expect(await app.at('/a/new/edit')).toEqual(['/a/:id/edit', { id: 'new' }, {}]);
      expect(await app.at('/a/7/x%20y/z')).toEqual(['/a/*rest', { rest: '7/x y/z' }, {}]);
      expect(await app.at('/b/new/list')).toEqual(['/:kind/new/list', { kind: 'b' }, {}]);
    }
  });

  test('whatever url() is given comes back as the same parameter and query', async () => {
    const app = echoing(['/räume/:id', '/files/*path']);
    const text = fc.string({ unit: fc.constantFrom(...'a/?#%&=+ .\\:é😀"<'), minLength: 1 });
    await fc.assert(
      fc.property(text, text, async (id, q) => {
        fc.pre(!/^\.\.?$/.test(id));
        expect(await app.at(app.url('/räume/:id', { id, q }))).toEqual(['/räume/:id', { id }, { q }]);
      }),
      { seed: 15, numRuns: 150 },
    );
    expect(app.url('/files/*path', { path: 'a b/c', tag: ['x', 'y'], none: null })).toBe('/files/a%20b/c?tag=x&tag=y');
    expect(app.url('/*path', { path: '/evil.example' })).toBe('/%2Fevil.example');
    expect(app.url('/räume/:id#plan', { id: 3, n: 0 })).toBe('/r%C3%A4ume/3?n=0#plan');
    expect(() => app.url('/räume/:id', {})).toThrow('needs a value for "id"');
    expect(() => app.url('/räume/:id', { id: '..' })).toThrow('a browser would go elsewhere');
  });

  test('faults in a pattern or a page are errors at the start', () => {
    const app = echoing(['/a/:id']);
    const page = { template: 'echo.html' };
    expect(() => app.page('/a/:other', page)).toThrow('GET "/a/:other" has been registered already, as "/a/:id"');
    expect(() => app.route('POST', '/a/:id', () => new Response())).toThrow('registered already');
    expect(() => app.page('a', page)).toThrow('must start with one "/"');
    expect(() => app.page('/*a/b', page)).toThrow('goes on after "*a"');
    expect(() => app.page('/b/:id.json', page)).toThrow('a parameter is a whole segment');
    expect(() => app.page('/b/:id/:id', page)).toThrow('two parameters named "id"');
    expect(() => app.page('/b', { ...page, action: {} })).toThrow('did you mean "actions"');
    expect(() => app.page('/b', {})).toThrow('needs a "template"');
  });

  test('a malformed address is refused, a wrong method is 405, and a stray slash redirects', async () => {
    const app = echoing(['/a/:id', '/f/*path']);
    for (const path of ['/a/%E0%A4', '/a/%', '/a/x%00', '/f/x/..%2F..%2Fy', '/f/..%5Cy']) {
      expect((await ask(app, path)).status, path).toBe(400);
    }
    expect((await ask(app, '/a')).status).toBe(404);
    const wrong = await ask(app, '/a/1', { method: 'DELETE' });
    expect([wrong.status, wrong.headers.get('allow')]).toEqual([405, 'GET, HEAD, POST']);
    expect((await ask(app, '/a/1', { method: 'POST' })).status).toBe(405);
    const slash = await ask(app, '/a/1/?q=2');
    expect([slash.status, slash.headers.get('location')]).toEqual([308, '/a/1?q=2']);
    expect(app.logged.filter(({ level }) => level === 'error')).toEqual([]);
  });

  test('addresses follow baseUrl', async () => {
    const app = echoing(['/', '/a'], { baseUrl: 'https://example.com/office' });
    expect(app.url('/a')).toBe('https://example.com/office/a');
    expect([(await app.at('/office'))[0], (await app.at('/office/a'))[0]]).toEqual(['/', '/a']);
    expect((await ask(app, '/a')).status).toBe(404);
  });
});

describe('the query', () => {
  test.each([
    z.object({ page: z.coerce.number().min(1).default(1), tag: z.array(z.string()).default([]) }).strict(),
    v.strictObject({
      page: v.optional(v.pipe(v.string(), v.transform(Number), v.minValue(1)), '1'),
      tag: v.optional(v.array(v.string()), []),
    }),
  ])('is checked by a schema, and a fault names its key', async (query) => {
    const app = createRoutedApp(ECHO);
    app.page('/', { template: 'echo.html', query, data: (ctx) => ({ name: JSON.stringify(ctx.query) }) });
    const client = new TestClient(app);
    expect(shown(await client.open('/?page=2&tag=a&tag=b&_v=1'))).toBe('{"page":2,"tag":["a","b"]}');
    expect(shown(await client.open('/?page=&tag=a'))).toBe('{"page":1,"tag":["a"]}');
    const refused = await client.open('/?page=0&tag=a');
    expect([refused.status, refused.text]).toEqual([
      400,
      expect.stringContaining('"page" in this address is not valid'),
    ]);
    expect((await refused.follow('Continue')).status).toBe(200);
  });

  test('an absent key of the query or the session is None in both languages', async () => {
    const app = createRoutedApp({
      'a.html': `<p id="shown"><al-value expr="repr([query.q, session.user, params.id, url('/x/:id', id=1, q=query.q)])"></p>`,
      'a.tmpl': `<p id="shown">$repr([$query.q, $session.user, $params.id, $url('/x/:id', id=1, q=$query.q)])</p>`,
    });
    app.page('/:id', { template: (ctx) => `a.${ctx.params.id}` });
    const client = new TestClient(app);
    expect(shown(await client.open('/html'))).toBe("[None, None, 'html', '/x/1']");
    expect(shown(await client.open('/tmpl?q=a'))).toBe("['a', None, 'tmpl', '/x/1?q=a']");
  });
});

describe('routes', () => {
  test('get a Fetch request and the parameters, from any site, and read no session', async () => {
    const app = createRoutedApp({});
    app.route('POST', '/hooks/:name', async (request, { name }) =>
      Response.json([name, request.url, request.headers.get('x-signature'), await request.json()], { status: 201 }),
    );
    const headers = { 'x-signature': 'abc', 'sec-fetch-site': 'cross-site' };
    const answer = await ask(app, '/hooks/pay?a=1', { method: 'POST', body: '{"n":1}', headers });
    expect([answer.status, await answer.json()]).toEqual([
      201,
      ['pay', 'http://localhost/hooks/pay?a=1', 'abc', { n: 1 }],
    ]);
    expect([answer.headers.get('content-length'), answer.headers.has('set-cookie')]).toEqual(['54', false]);
    expect((await new TestClient(app).json('/hooks/x', { body: [2] })).json().at(-1)).toEqual([2]);
  });

  test('stream, answer HEAD, and keep to the limit on bodies', async () => {
    const app = createRoutedApp({}, { limits: { bodyBytes: 10 } });
    const parts = async function* () {
      for (const part of 'abc') yield await new Promise((done) => setTimeout(done, 2, Buffer.from(part)));
    };
    app.route('GET', '/feed', () => new Response(ReadableStream.from(parts())));
    app.route('PUT', '/feed', () => new Response(null, { status: 204 }));
    app.route('GET', '/wrong', () => ({ ok: true }));
    expect(await (await ask(app, '/feed')).text()).toBe('abc');
    expect(await (await ask(app, '/feed', { method: 'HEAD' })).text()).toBe('');
    expect((await ask(app, '/feed', { method: 'PUT', body: 'x' })).status).toBe(204);
    expect((await ask(app, '/feed', { method: 'PUT', body: 'x'.repeat(11) })).status).toBe(413);
    expect((await ask(app, '/wrong')).status).toBe(500);
    expect(app.logged.at(-1).message).toContain('must give a Response');
  });
});

describe('headers', () => {
  test('go with every answer, and carry the nonce that the template sees', async () => {
    const headers = (nonce) => ({ 'Content-Security-Policy': `default-src 'self' 'nonce-${nonce}'` });
    const app = createRoutedApp({ 'a.html': '<al-value expr="nonce">' }, { headers });
    app.page('/', { template: 'a.html' });
    app.page('/fails', { template: 'missing.html' });
    app.page('/leaves', { template: 'a.html', guard: (ctx) => ctx.redirect('/') });
    app.route('GET', '/route', () => new Response('ok'));
    const nonces = new Set();
    for (const path of ['/', '/fails', '/leaves', '/route', '/none', '/%']) {
      const answer = await ask(app, path);
      const [, nonce] = /'nonce-(\w+)'/.exec(answer.headers.get('content-security-policy'));
      nonces.add(nonce);
      if (path === '/' || answer.status >= 400) expect(await answer.text()).toContain(nonce);
      expect(answer.headers.get('cache-control')).toBe(path === '/route' ? null : 'no-store');
    }
    expect(nonces.size).toBe(6);
  });

  test('may allow caching', async () => {
    const app = createRoutedApp({ 'a.html': '' }, { headers: { 'cache-control': 'private, max-age=60' } });
    app.page('/', { template: 'a.html' });
    expect((await ask(app, '/')).headers.get('cache-control')).toBe('private, max-age=60');
  });
});

describe('hooks', () => {
  test('a page can answer with JSON or a download', async () => {
    const app = createRoutedApp({
      'a.html': '<al-form><button name="json">J</button><button name="file">F</button></al-form>',
    });
    freezeClock();
    let runs = 0;
    app.page('/', {
      template: 'a.html',
      actions: {
        json: () => Response.json(++runs),
        file: (ctx) => ctx.sendDownload(`run ${++runs}`, { filename: 'a.txt' }),
      },
    });
    app.page('/file', {
      data: () => new Response('text', { headers: { 'content-disposition': 'attachment' } }),
    });
    const client = new TestClient(app);
    const page = await client.open('/');
    expect([(await page.press('J')).json(), (await page.press('J')).json()]).toEqual([1, 1]);
    expect([(await page.press('F')).html, (await page.press('F')).html]).toEqual(['run 2', 'run 2']);
    expect((await client.open('/file')).html).toBe('text');
  });

  test('a layout knows the path, the language and the locale', async () => {
    const app = createRoutedApp(
      { 'a.html': '<al-value expr="path"> <al-value expr="language"> <al-value expr="locale is None">' },
      { language: (ctx) => ctx.query.in },
    );
    app.page('/a', { template: 'a.html' });
    expect(await (await ask(app, '/a?in=de')).text()).toBe('/a de True');
  });

  test('a guard that returns false fails, and does not let the visitor in', async () => {
    const app = createRoutedApp({ 'a.html': 'secret' });
    app.page('/', { template: 'a.html', guard: () => false });
    expect((await ask(app, '/')).status).toBe(500);
    expect(app.logged[0].message).toContain('To deny access, call ctx.redirect or ctx.notFound');
  });

  test('the 404 page sees the session, and its forms work', async () => {
    const app = createRoutedApp({
      'a.html': '<p id="shown"><al-value expr="session.n"></p>',
      'not_found.html': `<p id="shown"><al-value expr="session.n"></p><al-form action="/"><button name="add">Add</button></al-form>`,
    });
    app.page('/', { template: 'a.html', actions: { add: (ctx) => (ctx.session.n = (ctx.session.n ?? 0) + 1) } });
    const client = new TestClient(app);
    expect(shown(await (await client.open('/none')).press('Add'))).toBe('1');
    const lost = await client.open('/none');
    expect([lost.status, shown(lost)]).toEqual([404, '1']);
  });

  test('a template can be chosen by the state, in either language', async () => {
    const app = createRoutedApp({
      'step1.html': '<al-form><al-input name="name"><button name="next">Next</button></al-form>',
      'step2.tmpl': `<p id="shown">$name $age</p><form><input name="age" type="number" value="$age">
        $__ctx__.formFields('age', types={'age': 'number'})<button name="older">Older</button></form>`,
    });
    app.page('/', {
      state: () => ({ step: 'step1.html', name: '', age: 1 }),
      template: (ctx) => ctx.state.step,
      actions: { next: (ctx) => (ctx.state.step = 'step2.tmpl'), older: (ctx) => (ctx.state.age += 1) },
    });
    const second = await (await new TestClient(app).open('/')).fill({ name: '<Ida>' }).press('Next');
    expect(shown(await second.fill({ age: 40 }).press('Older'))).toBe('<Ida> 41');
  });

  test('lists are paged by links and by buttons', async () => {
    const app = createRoutedApp({
      'a.html': `<p id="shown"><al-for iter="i" expr="range(9)" pagesize="3"><al-value expr="i.value()"></al-for></p>
        <al-a nextpage="i">On</al-a><al-form><al-input type="submit" nextpage="i" value="More"></al-form>`,
    });
    app.page('/', { template: 'a.html' });
    const first = await new TestClient(app).open('/');
    const second = await first.follow('On');
    expect([second, await second.reload(), await second.follow('On')].map(shown)).toEqual(['345', '345', '678']);
    expect([await first.press('More'), await second.press('More')].map(shown)).toEqual(['345', '678']);
  });

  test("the toolkit's own tags need no registering", async () => {
    const app = createRoutedApp(
      { 'a.html': '<alx-calendar year="2027" month="2">' },
      { locale: (ctx) => ctx.query.in },
    );
    app.page('/', { template: 'a.html' });
    expect(await (await ask(app, '/')).text()).toContain('February');
    expect(await (await ask(app, '/?in=fr')).text()).toContain('février');
  });
});

describe('buttons', () => {
  function pressing(form) {
    const app = createRoutedApp({ 'a.html': `<al-form>${form}</al-form>` });
    const ran = [];
    const note = (name) => (_, argument) => ran.push(`${name}(${argument})`);
    const page = { template: 'a.html', state: () => ({ q: '' }), actions: { go: note('go'), remove: note('remove') } };
    app.page('/', page);
    app.page('/other', page);
    return { ran, visitor: new CookieClient(app) };
  }

  test.each([
    ['<al-input type="submit" name="remove:3" value="Remove">', { 'remove:3': 'Remove' }, 'remove(3)'],
    [
      '<button name="remove" value="a:b">x</button><button name="remove" value="c">x</button>',
      { remove: 'c' },
      'remove(c)',
    ],
    ['<button onclick="a>b" name=go>x</button>', { go: '' }, 'go()'],
    ['<input type="image" name="go" alt="">', { 'go.x': '1', 'go.y': '2' }, 'go()'],
    ['<fieldset disabled><legend><button name="go">x</button></legend></fieldset>', { go: '' }, 'go()'],
  ])('%s runs its action', async (form, fields, expected) => {
    const { ran, visitor } = pressing(form);
    expect((await visitor.submit(await visitor.get('/'), fields)).status).toBe(303);
    expect(ran).toEqual([expected]);
  });

  test.each([
    ['<button name="go">x</button>', { remove: '' }],
    ['<button name="remove:1">x</button>', { 'remove:2': '' }],
    ['<button name="remove" value="1">x</button>', { remove: '2' }],
    ['<button name="remove" disabled>x</button>', { remove: '' }],
    ['<button name="remove" type="button">x</button>', { remove: '' }],
    ['<fieldset disabled><al-input type="submit" name="remove" value="x"></fieldset>', { remove: 'x' }],
    ['<!-- <button name="remove">x</button> -->', { remove: '' }],
    ['</form><form method="post"><button name="remove">x</button></form><form>', { remove: '' }],
  ])('%s does not let %j run', async (form, fields) => {
    const { ran, visitor } = pressing(form);
    expect((await visitor.submit(await visitor.get('/'), fields)).status).toBe(400);
    expect(ran).toEqual([]);
  });

  test('nor does a GET, a query, a post without a record, or a form of another page', async () => {
    const { ran, visitor } = pressing('<button name="go">x</button>');
    const page = await visitor.get('/');
    expect((await visitor.get(`/?${new URLSearchParams({ ...page.hidden, go: '' })}`)).status).toBe(200);
    expect((await visitor.submit(await visitor.get('/?go=1'))).status).toBe(303);
    expect((await visitor.submit({ ...page, hidden: {} }, { go: '' })).status).toBe(400);
    expect((await visitor.submit({ ...page, action: '/other' }, { go: '' })).status).toBe(400);
    expect((await visitor.submit(page, { go: '' }, { 'sec-fetch-site': 'cross-site' })).status).toBe(403);
    expect(ran).toEqual([]);
  });

  test('a form that is sent by GET carries no record', async () => {
    const app = createRoutedApp({
      'a.html': '<al-form method="get"><al-input name="q"><button>Find</button></al-form>',
    });
    app.page('/', { template: 'a.html', data: (ctx) => ({ q: ctx.query.q ?? '' }) });
    const found = await (await new TestClient(app).open('/')).fill({ q: 'oak' }).press('Find');
    expect([String(found.url), found.values('q'), found.headers.has('set-cookie')]).toEqual([
      'http://localhost/?q=oak',
      ['oak'],
      false,
    ]);
  });
});
