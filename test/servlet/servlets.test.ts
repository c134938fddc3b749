import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serve } from 'albatross-ts/node';
import { Servlet, ServletApp } from 'albatross-ts/servlet';
import { TestClient } from 'albatross-ts/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import example from '../../examples/servlets/app.js';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { createTempDirectory } from '../support/files.js';

const secret = 's'.repeat(32);
const pause = (ms) => new Promise((done) => setTimeout(done, ms));

function site(files, options = {}) {
  const folder = createTempDirectory(files);
  const app = new ServletApp({ servletPath: folder, secret, logger: false, development: true, ...options });
  const ask = (path, init) => app.fetch(new Request(`http://localhost${path}`, init));
  return { app, folder, ask, text: async (path, init) => (await ask(path, init)).text() };
}

const post = (body, headers) => ({ method: 'POST', body: new URLSearchParams(body), headers });

describe('finding the servlet', () => {
  const WHERE = '$request.urlPath|$request.urlPathDir|$request.extraURLPath';
  const FILES = { 'index.tmpl': 'home', 'a.tmpl': WHERE, 'b.psp': 'psp', 'sub/index.tmpl': WHERE, 'é x.tmpl': 'odd' };

  test.each([
    ['/app/', 'home'],
    ['/app/a', '/app/a|/app/|'],
    ['/app/a.tmpl', '/app/a.tmpl|/app/|'],
    ['/app/a.py/x%20y/z', '/app/a.py|/app/|/x y/z'],
    ['/app/b', 'psp'],
    ['/app/sub/', '/app/sub/|/app/sub/|'],
    ['/app/%C3%A9%20x', 'odd'],
  ])('%s', async (path, expected) => {
    expect(await site(FILES, { baseUrl: '/app' }).text(path)).toBe(expected);
  });

  test('a folder gets its slash', async () => {
    const { ask } = site(FILES, { baseUrl: '/app' });
    expect((await ask('/app/sub?x=1')).headers.get('location')).toBe('/app/sub/?x=1');
    expect((await ask('/app')).headers.get('location')).toBe('/app/');
    expect((await ask('/other/a')).status).toBe(404);
    expect((await site(FILES, { extraPathInfo: false }).ask('/a/x')).status).toBe(404);
  });

  test('parents, includes and whatever lies outside are not served', async () => {
    const names = 'out lib/Far www/_Base www/_parts/x www/.git/x www/Site www/parts/x www/inner/x'.split(' ');
    const root = createTempDirectory({
      ...Object.fromEntries(names.map((name) => [`${name}.tmpl`, 'secret'])),
      'www/notes.txt': 'secret',
      'www/page.tmpl': '#include "_Base.tmpl"\n#include "Far.tmpl"\n#include "parts/x.tmpl"',
    });
    symlinkSync(join(root, 'out.tmpl'), join(root, 'www/link.tmpl'));
    symlinkSync(join(root, 'lib'), join(root, 'www/linked'));
    const libraryPath = [join(root, 'lib'), join(root, 'www/inner')];
    const { ask, text } = site({}, { servletPath: join(root, 'www'), libraryPath, hidden: ['Site.tmpl', 'parts/'] });
    expect(await text('/page')).toBe('secret'.repeat(3));
    const paths = `_Base %5FBase _Base.tmpl/x _parts/x .git/x Site Site.py Site/x parts/x parts%2Fx parts//x inner/x Far link
      linked/Far ..%2Fout %2e%2e%2fout ..%5Cout notes.txt page%00 %ff nothing ${'x/'.repeat(3000)}`;
    for (const path of paths.split(/\s+/)) expect((await ask(`/${path}`)).status, path).toBe(404);
  });

  test('a changed parent is read again, and a missing folder is refused', async () => {
    const { folder, text } = site({ 'Site.psp': 'one', 'a.psp': '<%@ page extends="Site" method="m" %>' });
    expect(await text('/a')).toBe('one');
    writeFileSync(join(folder, 'Site.psp'), 'three');
    expect(await text('/a')).toBe('three');
    expect(() => site({}, { servletPath: join(folder, 'no') })).toThrow('does not exist');
  });
});

test.each([
  ["$request.field('a') $request.field('q') $request.field('no', 'x') $request.field('no', None)", 'post 1 x '],
  ['$request.fields.q $request.field.q $len($request.field("m"))', '1 1 2'],
  ['$request.hasField.q $request.hasField.no $request.hasField("a")', 'True False True'],
  ['$request.cookie.c $request.cookies.q $request.hasCookie.c $request.hasCookie("z")', '&lt; 2 True False'],
  ['$request.value.q $request.value.c $request.hasValue.c $request.value("z", 0)', '1 &lt; True 0'],
  ['#try\n$request.field("no")\n#except KeyError\nmissing#slurp\n#end try', 'missing'],
  ['$request.method $request.serverDictionary.QUERY_STRING $request.environ["HTTP_X_Y"]', 'POST q=1&amp;a=get z'],
  ['$request.serverURL $request.serverURLDir [$request.remoteUser]', 'localhost/p localhost/ []'],
  ['${abs($request.time - $time.time()) < 60} $len($request.timeStamp)', 'True 24'],
  [
    '$request.serverSidePath.endswith("p.tmpl") $serverSidePath("x").endswith("/x") $isControlledByWebKit',
    'True True True',
  ],
  [
    '#silent $webInput(["q:int", "a", "z", "a2:float"], ["m:int", "n"])\n${q + 1} $a [$z] $a2 $m $n',
    '2 post [] 0.0 [3, 0] []',
  ],
  ['#silent $webInput(["a:int", "z:int"], badInt=-1, defaultInt=None)\n$a [$z]', '-1 []'],
  ['#silent $webInput(["q"], src="c")\n$q $webInput(["q", "c"], src="v").c', '2 &lt;'],
  [
    '#try\n$webInput(["a:int"], badInt=$NonNumericInputError)\n#except $NonNumericInputError\nbad#slurp\n#end try',
    'bad',
  ],
  ['#silent $webInput(["c"], src="c", debug=1)\n', '<PRE>\n{&#39;c&#39;: &#39;&lt;&#39;}\n</PRE>\n'],
])('%j', async (source, expected) => {
  const init = post('a=post&m=3&m=x', { cookie: 'c=%3C; q=2', 'x-y': 'z', host: 'localhost' });
  expect(await site({ 'p.tmpl': source }).text('/p?q=1&a=get', init)).toBe(expected);
});

test('uploads are fields, and log reaches the logger', async () => {
  const logged = [];
  const logger = { info: (message) => logged.push(message), warn() {}, error() {} };
  const body = new FormData();
  body.append('f', new Blob(['tide']), 'a.txt');
  const { text } = site({ 'p.tmpl': '$request.field("f").text()$log("seen")' }, { logger });
  expect(await text('/p', { method: 'POST', body })).toBe('tide');
  expect(logged).toContain('seen');
});

test('the response takes a status, headers, cookies and redirects', async () => {
  const { ask } = site({
    'p.tmpl': '$response.setStatus(201)$response.setHeader("X-A", "b")$response.setCookie("c", 1, maxAge=60)',
    'go.psp': 'dropped<% trans.session()["a"] = 1; res.sendRedirect("p?x=1") %>',
    'late.tmpl': 'a$response.write("b")',
  });
  const { status, headers } = await ask('/p');
  expect([status, headers.get('x-a'), headers.getSetCookie()]).toEqual([
    201,
    'b',
    [expect.stringMatching(/^c=1; Max-Age=60/)],
  ]);
  const moved = await ask('/go');
  expect([moved.status, moved.headers.get('location'), await moved.text()]).toEqual([303, 'p?x=1', '']);
  expect(moved.headers.getSetCookie()).toHaveLength(1);
  expect(await (await ask('/late')).text()).toMatch(/late\.tmpl:1:\d+.*write with a placeholder/);
});

test('awake, respond and sleep run in order, in templates and in classes', async () => {
  const calls = [];
  class Logic extends Servlet {
    async awake(transaction) {
      await pause(1);
      this.id = this.webInput(['id:int'], { badInt: -1 }).get('id');
      calls.push(`awake ${transaction.request().method()}`);
    }
    sleep() {
      calls.push('sleep');
    }
  }
  class Plain extends Servlet {
    respond(transaction) {
      transaction.response().write('by ');
      return 'hand';
    }
  }
  const { ask, text } = site(
    {
      'a.tmpl':
        '#extends Logic\n#implements respond\n#def awake($trans)\n#super($trans)\n#set global $more = $self.id * 2\n#end def\n$id $more',
      'fails.psp': '<%@ page extends="Logic" %><%= 1 / 0 %>',
      'own.tmpl': '#def awake\n#set self.n = 3\n#end def\n$n',
      'plain.tmpl': '#extends Plain',
    },
    { globals: { Logic, Plain } },
  );
  expect(await text('/a?id=x')).toBe('-1 -2');
  expect((await ask('/fails')).status).toBe(500);
  expect(calls).toEqual(['awake GET', 'sleep', 'awake GET', 'sleep']);
  expect([await text('/own'), await text('/plain')]).toEqual(['3', 'by hand']);
});

test('nothing passes from one request to another, even when they overlap', async () => {
  const page = `#attr seen = {'all': []}
#set $before = [$getVar('g', '-'), $getVar('own', '-'), $getVar('n', '-')]
#silent $webInput(['n:int'])
#set global $g = $n
#set self.own = $n
#silent $seen.all.append($n)
#silent $pause(20 - $n)
#echo ''.join($before)#$n $g $own $seen.all $request.field.n`;
  const { text } = site({ 'p.tmpl': page }, { globals: { pause } });
  const numbers = [1, 5, 10, 15];
  const expected = numbers.map((n) => `---${n} ${n} ${n} [${n}] ${n}`);
  for (const _ of 'ab') expect(await Promise.all(numbers.map((n) => text(`/p?n=${n}`)))).toEqual(expected);
});

describe('sessions', () => {
  const FILES = {
    'none.tmpl': '$session.value("n", "none")',
    'count.tmpl':
      '#set $n = $session.value("n", 0)\n#silent $pause(3)\n$session.setValue("n", $n + 1)$request.session.n',
    'list.psp': '<% s = trans.session(); d = {}; s["d"] = d; d["x"] = 1.0 %>',
    'show.tmpl': '$session.d.x $webInput(["d"], src="s").d.x',
    'fail.tmpl': '$session.setValue("n", 99)${1 / 0}',
    'out.tmpl': '$session.invalidate',
  };

  test.each([false, true])('start when used, and take one request at a time (files: %s)', async (inFiles) => {
    const sessionDir = inFiles ? join(createTempDirectory(), 'sessions') : undefined;
    const { app } = site(FILES, { globals: { pause }, sessionDir });
    const visitor = new TestClient(app);
    const html = async (path) => (await visitor.open(path)).html;
    expect((await visitor.open('/none')).headers.getSetCookie()).toEqual([]);
    expect(await html('/count')).toBe('1');
    expect((await Promise.all(['/count', '/count', '/count'].map(html))).sort()).toEqual(['2', '3', '4']);
    await html('/fail');
    await html('/list');
    expect([await html('/none'), await html('/show')]).toEqual(['4', '1.0 1.0']);
    expect((await new TestClient(app).open('/none')).html).toBe('none');
    await html('/out');
    expect(await html('/none')).toBe('none');
  });

  test('a POST from another site never reaches the servlet', async () => {
    const { ask, text } = site({ 'p.tmpl': '$request.isCrossSite' });
    const headers = { 'sec-fetch-site': 'cross-site' };
    expect((await ask('/p', post('a=1', headers))).status).toBe(403);
    expect(await text('/p', { headers })).toBe('True');
  });
});

test('the example site greets, pages and counts', async () => {
  const home = await new TestClient(example).open('/');
  expect((await home.fill({ Name: '<Ida>' }).press('Greet')).text).toContain('Hello <Ida>');
  const second = await (await home.follow('Boats')).follow('Next');
  expect(second.text).toMatch(/4\. Kiwi.*6\. Kaka.*Mean length: 9\.0 m/s);
  expect((await second.follow('Previous')).text).toContain('1. Kea');
  await home.follow('Visits');
  const visits = await home.follow('Visits');
  expect([visits.title, visits.text]).toEqual(['Visits', expect.stringContaining('2 time(s)')]);
});

test.skipIf(!chromiumPath)('a greeting form that calls itself works in Chromium', { timeout: 60_000 }, async () => {
  const { app } = site({
    'test.tmpl': `<HTML><HEAD><TITLE>Greeting</TITLE></HEAD><BODY>
#set $name = $request.field('name', None)
#if $name
Hello $name
#else
<FORM ACTION="" METHOD="GET">Who are you? <INPUT TYPE="text" NAME="name"><INPUT TYPE="submit"></FORM>
#end if
</BODY></HTML>`,
  });
  const server = await serve(app, { port: 0, host: '127.0.0.1' });
  const browser = await launchBrowser();
  onTestFinished(() => browser.close().then(() => server.close()));
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.port}/test`);
  await page.fill('[name=name]', '<b>Zoë</b>');
  await Promise.all([page.waitForURL(/name=/), page.click('[type=submit]')]);
  expect(await page.innerText('body')).toBe('Hello <b>Zoë</b>');
});
