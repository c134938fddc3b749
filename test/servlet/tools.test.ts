import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { compile, markup } from 'albatross-ts';
import { Hierarchy, MondoReport, RecursiveNull, SkeletonPage } from 'albatross-ts/servlet';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { runCommand } from '../support/programs.js';
import { createProject } from '../support/project.js';

const cheetah = (source, options = {}) => compile(source, { syntax: 'cheetah', ...options });
const fill = (source, data, options) => cheetah(source, options).render(data);

describe('SkeletonPage', () => {
  const PAGE = '#extends Cheetah.Templates.SkeletonPage\n';

  test('wraps the body, and escapes the title as the template would', async () => {
    const source = `${PAGE}#attr docType = '<!doctype html>'\n#def title: $name\n<p>$name</p>\n`;
    expect(await cheetah(source, { escape: 'context' }).renderAsync({ name: Promise.resolve('<') })).toBe(
      `<!doctype html>
<html>
<head>
<title>&lt;</title>
<meta http-equiv="Content-Type" content="text/html; charset=utf-8" />
</head>
<body>
<p>&lt;</p>
</body>
</html>
`,
    );
    expect(fill(PAGE, { title: 'a &amp; b' })).toContain('<title>a &amp; b</title>');
    expect(fill(PAGE, { title: '</title>' }, { escape: 'context' })).toContain('<title>&lt;/title&gt;</title>');
  });

  test('makes tags from its attributes', () => {
    const html = fill(`${PAGE}#attr _metaTags = {'NAME': {'kw': 'a"b'}}
#attr _stylesheetLibs = {'t': 'a.css'}
#attr _stylesheets = {'p': {'a': 'b', 'c': 1}, 'unused': {}}
#attr _stylesheetsOrder = ['p']
#attr _javascriptLibs = {'l': ['1.2', 'b.js']}
#attr _javascriptTags = {'l': 'f("</script>")'}
#attr _bodyTagAttribs = {'BGcolor': 'red'}
#attr siteCopyrightName = 'Harbour'
#def writeHeadTag
#super
<!-- more -->
#end def
$spacer(3, 4) $imgTag('a.png', width=3) $formHTMLTag('A', {'HREF': 'x'})`);
    expect(html).toContain(`<!-- Copyright ${new Date().getFullYear()} - Harbour -->`);
    expect(html).toContain(`<meta name="kw" content="a&quot;b" />
<link rel="stylesheet" type="text/css" href="a.css" />
<style type="text/css">
p {a: b; c: 1}
</style>
<script>
f("<\\/script>")
</script>
<script src="b.js"></script>
</head>
<!-- more -->
<body bgcolor="red">
<img src="spacer.gif" width="3" height="4" alt="" /> <img src="a.png" width="3" alt="" border="0" /> <a href="x">`);
  });

  test('can be extended by a class', () => {
    class Site extends SkeletonPage {
      title = 'Tides';
      writeBody() {
        return markup('<hr>');
      }
    }
    expect(String(new Site())).toMatch(/<title>Tides<\/title>.*<body>\n<hr><\/body>/s);
  });
});

test('CGITemplate writes headers and reads fields only as a CGI script', () => {
  const head = '#extends Cheetah.Tools.CGITemplate\n#implements respond\n$cgiHeaders#slurp\n';
  expect(fill(`${head}x`)).toBe('x');
  expect(() => fill('$webInput(["a"])')).toThrow('needs a request');
  const file = join(
    createTempDirectory({ 'a.tmpl': `${head}$webInput(['a', 'h:int', 'n:int', 'q:float'], ['b:int'])` }),
    'a.tmpl',
  );
  const run = (env, input) => runCommand('albatross', ['render', file], { env, input }).stdout;
  expect(run({ REQUEST_METHOD: 'GET', QUERY_STRING: 'a=1&a=2&h=x&n%3Aint=7&n=8&b=+3+' })).toBe(
    "Content-type: text/html\n\n{'a': '1', 'h': 0, 'n': 7, 'q': 0.0, 'b': [3]}",
  );
  expect(run({ REQUEST_METHOD: 'POST', QUERY_STRING: 'n=1', CONTENT_LENGTH: '3' }, 'a=bc')).toContain(
    "'a': 'b', 'h': 0, 'n': 0",
  );
});

test('RecursiveNull is nothing, however it is used', async () => {
  const source =
    '#from Cheetah.Tools.RecursiveNull import RecursiveNull\n#set $r = RecursiveNull()\n[$r.a["b"].c("d", e=1)] $bool($r) ${r == 0}';
  expect([fill(source), await cheetah(source).renderAsync()]).toEqual(['[] False True', '[] False True']);
  expect(fill('$a ($no.such.name)', [{ a: 'x' }, new RecursiveNull()])).toBe('x ()');
});

test('a template reaches the stock classes from a TypeScript program, and when compiled ahead of time', () => {
  const source =
    '#extends Cheetah.Templates.SkeletonPage\n#from Cheetah.Tools.MondoReport import MondoReport\n$MondoReport((1.0, 2)).summary.sum';
  const main = `import { compile } from 'albatross-ts'; console.log(compile(${JSON.stringify(source)}, { syntax: 'cheetah' }).render());`;
  const cwd = createProject({ 'main.mts': main, 'page.tmpl': source });
  const node = (...args) => execFileSync(process.execPath, args, { encoding: 'utf8' });
  expect(node(join(cwd, 'main.mts'))).toContain('<body>\n3.0</body>');
  runCommand('cheetah', ['compile', 'page.tmpl'], { cwd });
  expect(node('--disallow-code-generation-from-strings', join(cwd, 'page.js'))).toContain('<body>\n3.0</body>');
});

describe('SiteHierarchy', () => {
  const SITE =
    "[('/', 'home'), ('/about', 'About'), [('/s', 'Serv'), [('/s/p', 'Prod'), ('/s/p/w', 'W')], ('/s/r', 'Rep')]]";
  const show = (args, call) =>
    fill(
      `#import Cheetah.Tools.SiteHierarchy\n$Cheetah.Tools.SiteHierarchy.Hierarchy(${SITE}, ${args}).${call}`,
      {},
      { escape: 'context' },
    );

  // Recorded from Cheetah 3.3.1.
  test.each([
    ["'/'", 'menuList', '<A HREF="/about">About</A> <BR>\n<A HREF="/s">Serv</A> <BR>\n'],
    ["'/'", 'crumbs', ''],
    ["'/nope'", 'crumbs', ''],
    [
      "'/s/p/w'",
      'menuList',
      '<A HREF="/about">About</A> <BR>\n<A HREF="/s">Serv</A> <BR>\n&nbsp;&nbsp;<A HREF="/s/p">Prod</A> <BR>\n&nbsp;&nbsp;&nbsp;&nbsp;<B>W</B> <BR>\n&nbsp;&nbsp;<A HREF="/s/r">Rep</A> <BR>\n',
    ],
    [
      "'/s', '/pre', crumbCSSClass='cc'",
      'crumbs',
      '<A HREF="/pre/" class="cc">home</A>&nbsp;&gt;&nbsp;<B class="cc">Serv</B>',
    ],
  ])('%s %s', (args, call, expected) => expect(show(args, call)).toBe(expected));

  test('escapes text and addresses', () => {
    const crumbs = new Hierarchy(
      [
        ['/"', '<'],
        ['/a', '&'],
      ],
      '/a',
    ).crumbs();
    expect(String(crumbs)).toBe('<A HREF="/&quot;">&lt;</A>&nbsp;&gt;&nbsp;<B>&amp;</B>');
  });
});

describe('MondoReport', () => {
  const rows = [3, 1, null, 8, 4].map((n, index) => ({ n, g: 'aabbc'[index] }));
  const report = (source) =>
    fill(`#from Cheetah.Tools.MondoReport import MondoReport\n#set $m = MondoReport($rows)\n${source}`, { rows });

  test('gives row facts and statistics', () => {
    const facts =
      "$a.number$a.Letter$a.roman $b.index $a.even $b.last $a.firstValue('g') $a.percentOfTotal('n') $b.percentOfTotal('n', decimals=0)";
    expect(report(`#for $r, $a, $b in $m.page(3, '1')\n${facts}\n#end for`)).toBe(
      '2Bii 0 True False False 6.25% 11%\n3Ciii 1 False False True N/A N/A\n4Div 2 True True False 50.0% 88%\n',
    );
    const statistics = 'sum count min max mean median variance_n'.split(' ').map((name) => `$m.summary.${name}('n')`);
    expect(report(statistics.join(' '))).toBe('16 4 1 8 4.0 4 6.5');
  });

  test('knows the pages around, and sorts', () => {
    const around =
      '#set $b = $m.page(2, 2)[0][2]\n$b.prev.start $b.prev.end.number $b.next.start() $b.next.length $b.next.end.item("g")';
    expect(report(around)).toBe('0 2 4 1 c');
    expect(report("${[r['n'] for r, a, b in $m.all(sort='n:desc')]}")).toBe('[8, 4, 3, 1, None]');
    expect(report("$len($m.page(2, 'junk')) $len($m.page(2, 99)) $len($m.batch(2, 2, orphan=1))")).toBe('2 0 3');
    expect(new MondoReport(Array(28).keys()).all()[27][1].letter()).toBe('ab');
  });

  test('following the pages reaches every record, in order', async () => {
    const property = fc.property(
      fc.integer({ min: 1, max: 40 }),
      fc.nat(5),
      fc.nat(3),
      fc.nat(3),
      (count, more, overlap, orphan) => {
        const list = new MondoReport(Array(count).keys());
        const page = (start) => list.page(overlap + more + 1, start, overlap, orphan);
        const starts = [
          0,
          ...page(0)[0][1]
            .nextPages()
            .map(({ start }) => start.index()),
        ];
        const seen = starts.flatMap((start, index) => page(start).slice(index && overlap)).map(([record]) => record);
        expect(seen).toEqual([...Array(count).keys()]);
        expect(
          page(starts.at(-1))[0][1]
            .prevPages()
            .map(({ start }) => start.index()),
        ).toEqual(starts.slice(0, -1));
      },
    );
    await fc.assert(property, { seed: 4 });
  });
});
