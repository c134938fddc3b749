// Nothing that one request or render sets may reach another.
import { promisify } from 'node:util';
import { compile, createApp, Resources, SimpleApp, SimpleSessionApp } from 'albatross-ts';
import { Template } from 'albatross-ts/cheetah';
import { viewEngine } from 'albatross-ts/express';
import { ServletApp } from 'albatross-ts/servlet';
import { TestClient } from 'albatross-ts/testing';
import express from 'express';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';

const secret = 'thirty-two or more bytes, for tests only';
const cheetah = (source, options = {}) => compile(source, { syntax: 'cheetah', ...options });
const getText = async (client, url) => (await client.open(url)).html.trim();
const fetchText = async (app, url, headers = {}) =>
  (await (await app.fetch(new Request(`http://localhost${url}`, { headers }))).text()).trim();

/** Serves each file at its name without the extension. */
function createSite(files, pages = {}, options = {}) {
  const app = createApp({ templatePath: createTempDirectory(files), secret, ...options });
  for (const template of Object.keys(files)) {
    const name = template.replace(/\.\w+$/, '');
    app.page(`/${name}`, { template, ...pages[name] });
  }
  app.page('/as/:name', {
    data(ctx) {
      ctx.session.user = ctx.params.name;
      return new Response('ok');
    },
  });
  return app;
}

async function signIn(app, name) {
  const client = new TestClient(app);
  await client.open(`/as/${name}`);
  return client;
}

function createCounter() {
  let count = 0;
  return () => ++count;
}

describe('a cached region', () => {
  test.each([
    ['in the region', '#cache\n$session.user $count\n#end cache', {}],
    ['in a cached placeholder', '$*session.user $*count', {}],
    ['in an inner region', '#cache\n$*session.user $count\n#end cache', {}],
    ['before the region', '#set user = $session.user\n#cache id="a"\n$user $count\n#end cache', {}],
    ['in data', '$*user $*count', { data: (ctx) => ({ user: ctx.session.user }) }],
    ['in a guard', '$*user $*count', { guard: (ctx) => ({ user: ctx.session.user }) }],
    ['in state', '$*user $*count', { state: (ctx) => ({ user: ctx.session.user }) }],
  ])('is per session when that is read %s', async (_, source, page) => {
    const app = createSite({ 'page.tmpl': source }, { page }, { globals: { count: createCounter() } });
    const [ida, jo] = [await signIn(app, 'Ida'), await signIn(app, 'Jo')];
    const texts = [];
    for (const client of [ida, jo, new TestClient(app), ida, jo]) texts.push(await getText(client, '/page'));
    expect(texts).toEqual(['Ida 1', 'Jo 2', '3', 'Ida 1', 'Jo 2']);
  });

  test.each([
    ['the session is not read', '$*count'],
    ['it has varyBy', '#silent $session.user\n#cache varyBy=1\n$count\n#end cache'],
  ])('is shared when %s', async (_, source) => {
    const app = createSite({ 'page.tmpl': source }, {}, { globals: { count: createCounter() } });
    for (const name of ['Ida', 'Jo']) expect(await getText(await signIn(app, name), '/page')).toBe('1');
  });

  test('is not shared by a request that empties its session', async () => {
    const data = (ctx) => {
      const { user = 'nobody' } = ctx.session;
      delete ctx.session.user;
      return { user };
    };
    const app = createSite({ 'bye.tmpl': '$*user' }, { bye: { data } });
    expect(await getText(await signIn(app, 'Ida'), '/bye')).toBe('Ida');
    expect(await fetchText(app, '/bye')).toBe('nobody');
  });

  test.each([
    ['guard', 'x-user'],
    ['data', 'authorization'],
    ['data', 'X-Forwarded-User'],
    ['state', 'x-tenant'],
  ])('is not shared when %s identifies the user by the header %s', async (hook, header) => {
    const page = { [hook]: (ctx) => ({ user: ctx.request.getHeader(header) }) };
    const app = createSite({ 'page.tmpl': '$*user' }, { page });
    for (const user of ['Ida', 'Jo']) expect(await fetchText(app, '/page', { [header]: user })).toBe(user);
  });

  test.each([["$__ctx__.request.getHeader('x-user')"], ["$__ctx__.request.getParam('HTTP_X_USER')"]])(
    'is not shared when its own body reads %s',
    async (read) => {
      const app = createSite({ 'page.tmpl': `#cache\n[${read}]\n#end cache` }, { page: {} });
      expect(await fetchText(app, '/page')).toBe('[]');
      for (const user of ['Ida', 'Jo', 'Ida'])
        expect(await fetchText(app, '/page', { 'x-user': user })).toBe(`[${user}]`);
    },
  );

  test.each([SimpleApp, SimpleSessionApp])('is per session under %o', async (App) => {
    const templatePath = createTempDirectory({
      'page.html':
        '<al-form method="post"><al-input name="typed"><al-input type="submit" name="go" value="Go"></al-form><al-include name="user.tmpl">',
      'user.tmpl': '[$*user]',
    });
    const app = new App({ templatePath, secret, startPage: 'start', baseUrl: '/' });
    app.registerPage('start', {
      pageEnter: (ctx) => ctx.defaultSessionVar('user', ''),
      pageProcess(ctx) {
        ctx.locals.user ||= ctx.locals.typed ?? '';
      },
      pageDisplay: (ctx) => ctx.runTemplate('page.html'),
    });
    const clients = { Ida: new TestClient(app), Jo: new TestClient(app) };
    for (const [name, client] of Object.entries(clients)) {
      const first = await client.open('/');
      expect(first.html).toContain('[]');
      const second = await first.fill({ typed: name }).press('Go');
      expect(second.html).not.toContain(name === 'Jo' ? '[Ida]' : '[Jo]');
      if (App === SimpleApp) expect(second.html).toContain(`[${name}]`);
    }
  });

  test('is per session in a servlet', async () => {
    const servletPath = createTempDirectory({
      'as.tmpl': "#silent $session.setValue('user', $request.extraURLPath[1:])",
      'page.tmpl': "#cache\n$session.value('user', '') $count\n#end cache",
    });
    const app = new ServletApp({ servletPath, secret, globals: { count: createCounter() } });
    const [ida, jo] = [await signIn(app, 'Ida'), await signIn(app, 'Jo')];
    const texts = [];
    for (const client of [new TestClient(app), ida, jo, ida, new TestClient(app)])
      texts.push(await getText(client, '/page'));
    expect(texts).toEqual(['1', 'Ida 2', 'Jo 3', 'Ida 2', '1']);
  });

  test('is evicted when the texts of all sessions exceed their limit', async () => {
    const source = "#cache\n$session.user $count ${'x' * 6000000}\n#end cache";
    const app = createSite({ 'page.tmpl': source }, {}, { globals: { count: createCounter() } });
    const clients = [await signIn(app, 'A'), await signIn(app, 'B'), await signIn(app, 'C')];
    const starts = [];
    for (const index of [0, 1, 2, 2, 0]) starts.push((await getText(clients[index], '/page')).slice(0, 3));
    expect(starts).toEqual(['A 1', 'B 2', 'C 3', 'C 3', 'A 4']);
  });

  test("varies with a cookie of the application's own", async () => {
    const data = (ctx) => ({ user: ctx.request.getCookie('user') ?? 'nobody' });
    const servletPath = createTempDirectory({ 'page.tmpl': "$*request.cookie('user', 'nobody')" });
    for (const app of [
      createSite({ 'page.tmpl': '$*user' }, { page: { data } }),
      new ServletApp({ servletPath, secret }),
    ]) {
      const texts = [];
      for (const cookie of ['other=1', 'user=Ida', 'user=Jo', 'other=1'])
        texts.push(await fetchText(app, '/page', { cookie }));
      expect(texts).toEqual(['nobody', 'Ida', 'Jo', 'nobody']);
    }
  });

  test('is cached by a view engine only if it has varyBy', async () => {
    const views = createTempDirectory({ 'page.tmpl': '$*user\n#cache varyBy=1\n$count#slurp\n#end cache' });
    const server = express()
      .engine('tmpl', viewEngine({ globals: { count: createCounter() } }))
      .set('views', views);
    const render = promisify(server.render.bind(server));
    for (const user of ['Ida', 'Jo']) expect(await render('page.tmpl', { user })).toBe(`${user}\n1`);
  });

  test('is not cached by a varyBy whose repr hides its contents', () => {
    class User {
      name;
      constructor(name) {
        this.name = name;
      }
    }
    const page = cheetah('#cache varyBy=[$user]\n$user.name#slurp\n#end cache');
    expect(['Ida', 'Jo'].map((name) => page.render({ user: new User(name) }))).toEqual(['Ida', 'Jo']);
  });
});

describe('module state', () => {
  const IMPORTS = '#import calendar, decimal, gettext, random, locale as pyLocale\n';
  const CHANGES = `#silent pyLocale.setlocale(pyLocale.LC_ALL, 'de_DE')
#silent setattr(decimal.getcontext(), 'prec', 3)
#silent calendar.setfirstweekday(6)
#silent calendar.HTMLCalendar.cssclasses.pop()
#silent gettext.textdomain('shop')
#silent random.seed(1)
`;
  const REPORT = `\${decimal.Decimal('1234.56') + 1} $pyLocale.str(0.5) \${calendar.weekheader(1)[0]} $gettext.textdomain() \
\${random.random() in (0.13436424411240122, 0.8474337369372327)} $len(calendar.HTMLCalendar.cssclasses)`;
  const [CHANGED, DEFAULT] = ['1.24E+3 0,5 S shop True 7', '1235.56 0.5 M messages False 7'];
  const SOURCE = `${IMPORTS}#if $changes\n${CHANGES}#end if\n#silent $pause\n${REPORT}`;

  test('ends with its render', () => {
    const page = cheetah(SOURCE);
    const Page = Template.compile(SOURCE);
    for (const fill of [(data) => page.render(data), (data) => new Page({ searchList: [data] }).respond()])
      expect([true, false].map((changes) => fill({ changes, pause: 0 }))).toEqual([CHANGED, DEFAULT]);
  });

  test('does not reach a concurrent request', async () => {
    const pause = () => new Promise((resolve) => setTimeout(resolve, 5));
    const data = (ctx) => ({ changes: 'changes' in ctx.query, pause });
    const app = createSite({ 'page.tmpl': SOURCE }, { page: { data } });
    const servletPath = createTempDirectory({
      'page.tmpl': SOURCE.replace('$changes', "$request.hasField('changes')"),
    });
    for (const site of [app, new ServletApp({ servletPath, secret, globals: { pause } })]) {
      const texts = await Promise.all(
        ['?changes=1', '', '?changes=1', ''].map((query) => fetchText(site, `/page${query}`)),
      );
      expect(texts).toEqual([CHANGED, DEFAULT, CHANGED, DEFAULT]);
    }
  });

  test('that module-level code sets holds for each render of that template and its children only', () => {
    const path = createTempDirectory({
      'Base.tmpl': `${IMPORTS}#set module ignored = pyLocale.setlocale(pyLocale.LC_ALL, 'de_DE')\n$pyLocale.str(0.5)`,
      'child.tmpl': '#extends Base',
      'other.tmpl': `${IMPORTS}$pyLocale.str(0.5)`,
    });
    const views = new Resources({ path });
    const texts = ['child', 'other', 'child', 'Base'].map((name) => views.loadTemplate(`${name}.tmpl`).render());
    expect(texts).toEqual(['0,5', '0.5', '0,5', '0,5']);
  });

  test("dates are in the request's time zone", async () => {
    const files = { 'page.tmpl': "#silent $pause\n$*time.strftime('%d %H %Z', $when) $when.hour" };
    const data = () => ({ when: new Date('2026-04-02T22:30Z'), pause: Promise.resolve() });
    const app = createSite(files, { page: { data } }, { timeZone: (ctx) => ctx.request.getHeader('x-zone') });
    const texts = ['Europe/Berlin', 'America/New_York'].map((zone) => fetchText(app, '/page', { 'x-zone': zone }));
    expect(await Promise.all(texts)).toEqual(['03 00 CEST 0', '02 18 EDT 18']);
  });
});

test('each render has its own copy of an #attr or a default argument', () => {
  const page = cheetah(`#from collections import defaultdict, deque
#attr errors = {'all': []}
#attr groups = defaultdict(list)
#attr queue = deque()
#def add(name, seen=[])
#silent $seen.append($name)
$seen#slurp
#end def
#silent $errors.all.append($name), $groups[1].append($name), $queue.append($name), $add(0)
$errors.all $groups[1] $list($queue) $add($name)`);
  expect([1, 2].map((name) => page.render({ name }))).toEqual(['[1] [1] [1] [0, 1]', '[2] [2] [2] [0, 2]']);
});

describe('macros and lookups', () => {
  const FILES = {
    'a.html': '<al-macro name="row">A</al-macro>',
    'b.html': '<al-macro name="row">B</al-macro>',
    'both.html': '<al-include name="a.html">',
    'page.html': '<al-expand name="row"/>',
  };

  test.each([[['a']], [['b']], [['a', 'b']], [['both']]])('of the earlier requests %o are not used', async (names) => {
    const app = createSite(FILES, {}, { development: true, logger: false });
    for (const name of names) await fetchText(app, `/${name}`);
    expect(await fetchText(app, '/page')).toMatch(/another request loaded it from \S*[ab]\.html/);
  });

  test('runTemplateOnce selects its file in every request', async () => {
    const data = (ctx) => ctx.runTemplateOnce(`${ctx.query.file}.html`);
    const app = createSite(FILES, { page: { data } });
    const texts = [];
    for (const file of ['a', 'b', 'a', 'b']) texts.push(await fetchText(app, `/page?file=${file}`));
    expect(texts).toEqual(['A', 'B', 'A', 'B']);
  });

  test('runTemplateOnce shares what its file includes', async () => {
    const app = createSite(FILES, { page: { data: (ctx) => ctx.runTemplateOnce('both.html') } });
    expect([await fetchText(app, '/page'), await fetchText(app, '/page')]).toEqual(['A', 'A']);
  });

  test('the last file that the program loads wins, unless one of them has been rendered', () => {
    const views = new Resources({ path: createTempDirectory(FILES) });
    const [first, , page] = ['a.html', 'b.html', 'page.html'].map((name) => views.loadTemplate(name));
    expect(page.render()).toBe('B');
    first.render();
    expect(() => page.render()).toThrow(/"row" is defined in \S*a\.html and \S*b\.html; choose one/);
  });

  test.each([
    '<al-lookup expr="owner"><al-item expr="user">mine</al-item>theirs</al-lookup>',
    '<al-value expr="owner" lookup="who"><al-lookup name="who"><al-item expr="user">mine</al-item>theirs</al-lookup>',
    '<al-lookup name="who"><al-item expr="user">mine</al-item>theirs</al-lookup><al-value expr="owner" lookup="who">',
  ])('keys are evaluated in each render of %s', (source) => {
    const page = compile(source);
    expect(['Ida', 'Jo'].map((user) => page.render({ owner: 'Ida', user }))).toEqual(['mine', 'theirs']);
  });

  test('keys that runTemplateOnce has evaluated serve later requests', async () => {
    const files = {
      'codes.html': '<al-exec expr="HELD = 1"><al-lookup name="code"><al-item expr="HELD">held</al-item></al-lookup>',
      'page.html': '<al-value expr="1" lookup="code">',
    };
    const app = createSite(files, { page: { data: (ctx) => ctx.runTemplateOnce('codes.html') } });
    expect([await fetchText(app, '/page'), await fetchText(app, '/page')]).toEqual(['held', 'held']);
  });
});

test.each([
  ['page.tmpl', "1$__ctx__.runTemplate('part.html')3", '123'],
  ['page.tmpl', "1#silent $__ctx__.writeContent('2')#3", '123'],
  ['page.tmpl', "#def part: 1$__ctx__.runTemplate('part.html')3\n0$part.upper#block b#$part#end block#4", '01231234'],
  ['page.tmpl', "#for i in [1, 3]\n$i$__ctx__.streamTemplate('part.html')#slurp\n#end for", '1232'],
  ['page.tmpl', "0#capture text#1$__ctx__.runTemplate('part.html')#end capture#3$text", '0312'],
  ['page.tmpl', "1$transaction.context.runTemplate('part.html')3", '123'],
  ['page.psp', "1<% __ctx__.runTemplate('part.html') %>3", '123'],
])('the context writes in position in %s: %s', async (filename, source, expected) => {
  const files = { [filename]: source, 'part.html': '2' };
  expect(await fetchText(new ServletApp({ servletPath: createTempDirectory(files), secret }), '/page')).toBe(expected);
  if (!source.includes('transaction')) expect(await fetchText(createSite(files), '/page')).toBe(expected);
});
