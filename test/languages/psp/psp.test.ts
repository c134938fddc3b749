import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compile, RandomModularApp, Resources } from 'albatross-ts';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { runCommand } from '../../support/programs.js';
import { createProject } from '../../support/project.js';
import { captureError, collect } from '../../support/templates.js';

const psp = (source, options = {}) => compile(source, { syntax: 'psp', ...options });
const DATA = { a: 1, xs: [1, 2, 3], user: { name: '<Ida>' }, later: () => 'x' };

test.each([
  ['<%= a + 1 %> <%= None %><%= user.name %> <%= 4 / 2 %>', '2 <Ida> 2.0'],
  ['$a #if <%-- <%= no %> --%><\\% %>', '$a #if <% %>'],
  ['<% for x in xs: %>[<%= x %>]<%end%>', '[1][2][3]'],
  ['<% if not a: %>y<%end%>\n<% elif a == 2: %>z<% END %><% else: %>n<%end%>', 'n'],
  ['<% if not a: %>y<% elif a == 2: %>z<% else: %>n<%end%>', 'n'],
  ['<% if a: %><% if not a: %>x<%end%><% else: %>y<%end%><%end%>', 'y'],
  ['<% if not a: %><% if a: %>x<%end%><% else: %>y<%end%>', 'y'],
  ['<% for x in xs:\n  y = x * 2 $%><%= y %><%end%>', '246'],
  ['<%\n  for x in xs:\n    if x > 1:\n%><%= x %><%end%>,<%end%>', ',2,3,'],
  ['<% x = 1\n   y = 2 %><%= x + y %>', '3'],
  ['<% if a:\n     x = 1\n   else:\n     x = 2 %><%= x %>', '1'],
  ['<%\r\nif a: x = {1: 2}[1]\r\nelse: x = 0\r\n%><%= x %>\r\n', '2\r\n'],
  ['<% for x in xs: # why: because\n%><% if x == 2: break %><%= x %><%end%>', '1'],
  ['<% try: %>a<%= 1 / 0 %><% except ZeroDivisionError: %>b<% finally: %>c<%end%>', 'abc'],
  ['<% def cell(x): %>(<%= x %>)<%end%><% for x in xs: cell(x) %>', '(1)(2)(3)'],
  ['a<% res.write("b", 2.0, None) %>c<% w = res.write %>d<% w("e"); self.writeln("f") %>', 'ab2.0cdef\n'],
  ['<% for x in xs: %><<% res.write(x) %>><%end%>', '<1><2><3>'],
  ['a<% return %>b', 'a'],
  ['<%= req %><%= trans is None %>', 'True'],
  ['<%@ page imports="math, os.path:basename" %><%= math.floor(2.5) %><%= basename("a/b") %>', '2b'],
  ["<%@ import='math' isThreadSafe=no %><%= math.ceil(2.5) %>", '3'],
  ['<%@ page extends="Page" method="writeContent" %>x', 'x'],
  ['<psp:method name="add" params="p, q=2">\n  return p + q + a\n</psp:method><%= self.add(1) %>', '4'],
  ['<psp:method name="say" params="self, x">res.write(x)</psp:method>a<% self.say("b") %>c', 'abc'],
  ['<psp:method name="hr">res.write("-")</psp:method>a<% self.hr() %>b<%= self.hr() %>c', 'a-b-c'],
  ['<psp:file>\ndef twice(f):\n  return lambda: f() * 2\n@twice\ndef one():\n  return 1\n</psp:file><%= one() %>', '2'],
  ['<psp:class>\nn = 2\ndef m(self):\n  return self.n\n</psp:class><%= self.m() %>', '2'],
  ['<%= [x * y for x, y in zip(xs, xs)] %><%= eval("1 + 1") %>', '[1, 4, 9]2'],
])('%j', async (source, expected) => {
  expect(psp(source).render(DATA)).toBe(expected);
  expect(await psp(source).renderAsync(DATA)).toBe(expected);
});

test.each([
  ['a\n <% x', 'syntax', 2, 2, 'never closed'],
  ['\n<%= 1 + %>', 'syntax', 2, 9, 'expected'],
  ['a\n<% for x in xs: %>', 'unbalanced-block', 2, 4, '<%end%>'],
  ['<%end%>', 'unbalanced-block', 1, 1, 'no open block'],
  ['<% else: %><%end%>', 'unbalanced-block', 1, 4, 'does not directly follow'],
  ['<% try: %><%end%>', 'unbalanced-block', 1, 4, 'neither'],
  ['<% break %>', 'syntax', 1, 4, 'not inside a loop'],
  ['<% return 1 %>', 'syntax', 1, 4, 'cannot return'],
  ['<%\nif a:\nx = 1\n%>', 'syntax', 3, 1, 'indented'],
  ['<%@ pag %>', 'syntax', 1, 1, 'page'],
  ['<%@ page extend="X" %>', 'bad-attribute', 1, 1, 'extends'],
  ['<%@ page imports="a b" %>', 'bad-attribute', 1, 19, 'module:name'],
  ['<%@ include %>', 'bad-attribute', 1, 1, 'file'],
  ['\n<%= usr.name %>', 'undefined-name', 2, 5, 'user'],
  ['<%@ page extends="Nope" %>', 'expression-failed', 1, 19, 'Nope'],
  ['<%= user.constructor.constructor %>', 'expression-failed', 1, 10, 'constructor'],
])('%j is refused at its place', (source, code, line, column, reason) => {
  const fault = captureError(() => psp(source).render(DATA));
  expect(fault).toMatchObject({ code, line, column, reason: expect.stringContaining(reason) });
});

test('the limits apply', () => {
  expect(captureError(() => psp('<% if a: %>'.repeat(5000))).code).toBe('limit-exceeded');
  expect(captureError(() => psp('abc', { limits: { templateSize: 2 } })).code).toBe('limit-exceeded');
  const endless = psp('<psp:method name="m">self.m()</psp:method><% self.m() %>');
  expect(captureError(() => endless.render()).code).toBe('limit-exceeded');
});

test('values are escaped by their place', () => {
  const page = psp('<a href="<%= url %>"><%= text %></a><script>f(<%= text %>)</script>', { escape: 'context' });
  const html = page.render({ url: 'javascript:x', text: '</script>' });
  expect(html).toMatch(/^<a href="about:invalid#unsafe-url">&lt;\/script&gt;<\/a><script>f\( ?"[^<]+" ?\)<\/script>$/);
});

test('overlapping renders keep their own output, and res.flush() cuts a stream', async () => {
  const page = psp('<psp:method name="m">res.write(wait(), n)</psp:method>a<% res.flush(); self.m() %>b');
  const data = (n) => ({ n, wait: () => new Promise((done) => setTimeout(done, 9 - n, '.')) });
  expect(await Promise.all([1, 5].map((n) => collect(page.stream(data(n)))))).toEqual([
    ['a', '.1b'],
    ['a', '.5b'],
  ]);
});

describe('several files', () => {
  const FILES = {
    'Site.psp':
      '<h1><%= self.title() %></h1><% self.writeContent() %><hr><psp:method name="title">return "Site"</psp:method>',
    'sub/page.psp':
      '<%@ page extends="Site" method="writeContent" imports="math" %><% n = 2.5 %><%@ include file="part.psp" %><%= m %><%= self.lent() %><psp:insert file="/raw.txt">',
    'sub/part.psp':
      '<% m = math.floor(n); res.write("<i>") %><%= self.title() %><%= who %><psp:method name="lent">return "!"</psp:method>',
    'raw.txt': '<%= raw %>',
    'Frame.tmpl': '[\n#block writeBody\n#end block\n$side]',
    'framed.psp':
      '<%@ page extends="Frame" %><psp:method name="side">res.write("<s>")</psp:method>a<% res.write("b") %><psp:include path="bit.tmpl">',
    'bit.tmpl': '$who',
  };
  const PAGE = '<h1>Site</h1><i>Site&lt;2!<%= raw %><hr>';

  test('pages extend and include PSP and Cheetah files', async () => {
    const templates = new Resources({ path: createTempDirectory(FILES), escape: 'context' });
    for (const how of ['render', 'renderAsync']) {
      expect(await templates.loadTemplate('sub/page.psp')[how]({ who: '<' })).toBe(PAGE);
      expect(await templates.loadTemplate('framed.psp')[how]({ who: '<' })).toBe('[\nab&lt;<s>]');
    }
  });

  test('an include cannot leave the root, and a fault in one names its caller', () => {
    const folder = createTempDirectory({
      'secret.psp': 's',
      'www/out.psp': '<%@ include file="../secret.psp" %>',
      'www/a.psp': '\n<%@ include file="b.psp" %>',
      'www/b.psp': '<%= 1 / 0 %>',
      'www/loop.psp': '<%@ include file="loop.psp" %>',
      'www/Own.psp': '<%@ page extends="Own" %>',
    });
    const templates = new Resources({ path: join(folder, 'www') });
    const fault = (name) => captureError(() => templates.loadTemplate(name).render());
    expect(fault('out.psp').code).toBe('outside-root');
    expect(fault('a.psp')).toMatchObject({ filename: join(folder, 'www/b.psp'), chain: [{ line: 2 }] });
    expect(fault('loop.psp').code).toBe('limit-exceeded');
    expect(fault('Own.psp').message).toContain('extends or imports itself');
  });

  test('the commands render, check and compile them', async () => {
    const cwd = createProject(Object.fromEntries(Object.entries(FILES).map(([name, text]) => [`t/${name}`, text])));
    const run = (...args) => runCommand('albatross', args, { cwd, input: '{"who": "<"}' });
    expect(run('render', 't/sub/page.psp', '--path', 't', '--escape', 'context', '-d', '-').stdout).toBe(PAGE);
    expect(run('check', 't')).toMatchObject({ status: 0 });
    expect(run('compile', 't', '-o', 'out')).toMatchObject({ status: 0 });
    const { default: compiled } = await import(pathToFileURL(join(cwd, 'out/index.js')).href);
    const templates = new Resources({ compiled, path: createTempDirectory({ 'raw.txt': FILES['raw.txt'] }) });
    expect(templates.loadTemplate('sub/page.psp').render({ who: '<' })).toBe(PAGE);

    const broken = runCommand('albatross', [
      'check',
      createTempDirectory({ 'a.psp': '\n<%@ include file="no.psp" %>' }),
    ]);
    expect(broken.stdout + broken.stderr).toMatch(/a\.psp:2:19.*no\.psp/);
  });
});

test('req and res work in any application', async () => {
  const pagePath = createTempDirectory({
    'p.psp': '<% res.setStatus(201) %><%= req.field("q") %><% res.write("<br>") %>',
  });
  const app = new RandomModularApp({ pagePath, startPage: 'p', secret: 's'.repeat(32) });
  const response = await app.fetch(new Request('http://localhost/p?q=%3C'));
  expect([response.status, await response.text()]).toEqual([201, '&lt;<br>']);
});

test('the example prints its letter', () => {
  const letter = execFileSync(process.execPath, ['examples/psp-mail/main.ts'], { encoding: 'utf8' });
  expect(letter).toContain('  Power                  24.50\n  Total                 334.50\n');
});
