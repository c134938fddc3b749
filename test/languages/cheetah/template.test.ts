import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from 'albatross-ts';
import { Catalogue, ErrorCatcher, Filter, ListErrors, NotFound, Template, WebSafe } from 'albatross-ts/cheetah';
import { mo, po } from 'gettext-parser';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { hasCheetah, ourOutcome, theirOutcomes } from './support/oracle.js';

afterEach(() => vi.useRealTimers());

describe('the Template class', () => {
  test('fills from a search list that may change, and from its own members', () => {
    const data = { name: 'Kea' };
    const template = new Template('$name of $place\n#def title(a, b=2): $a$b\n#attr year = 1999', {
      searchList: [data],
    });
    template.place = 'Otago';
    expect(template.respond()).toBe('Kea of Otago\n');
    data.name = 'Tui';
    template.searchList().unshift({ place: 'Nelson' });
    expect([`${template}`, template.title(1), template.year]).toEqual(['Tui of Nelson\n', '12', 1999]);
    expect(template).toBeInstanceOf(Template);
  });

  test('getVar, varExists and getFileContents', () => {
    const folder = createTempDirectory({ 'a.tmpl': '', 'note.txt': '\ufeff$raw' });
    const template = new Template({ file: join(folder, 'a.tmpl'), searchList: [{ a: { b: () => 1 } }] });
    expect([template.getVar('a.b'), template.getVar('a.c', null), typeof template.getVar('a.b', 0, false)]).toEqual([
      1,
      null,
      'function',
    ]);
    expect([template.varExists('a.b'), template.hasVar('b'), template.getFileContents('note.txt')]).toEqual([
      true,
      false,
      '$raw',
    ]);
    expect(() => template.getVar('a.c')).toThrow(NotFound);
  });

  test('needs a source or a file, and not both', () => {
    expect(() => new Template({ source: 'a', file: 'a' })).toThrow('not both');
    expect(() => new Template().respond()).toThrow('has no text');
    expect(() => new Template({ file: join(createTempDirectory(), 'none.tmpl') })).toThrow(
      expect.objectContaining({ code: 'template-not-found' }),
    );
  });

  test('#implements renames the main method', () => {
    const template = new Template('#implements send\nx');
    expect([template.send(), String(template)]).toEqual(['x', 'x']);
    expect(() => template.respond()).toThrow('implements send()');
  });

  test('a main method with #yield gives its pieces', () => {
    expect([...new Template('#for i in range(2)\n$i#yield#\n#end for').respond()]).toEqual(['0', '\n1']);
  });

  test('respondAsync and stream await, one fill at a time', async () => {
    const template = new Template('$a', { searchList: [{ a: Promise.resolve(1) }] });
    const first = template.respondAsync();
    await expect(template.respondAsync()).rejects.toThrow('being filled already');
    expect(await first).toBe('1');
    for await (const piece of template.stream()) expect(piece).toBe('1');
  });

  test('files are read in the encoding that they name, and a byte order mark hides no directive', () => {
    const folder = createTempDirectory({
      'greek.tmpl': Buffer.from('#encoding iso-8859-7\n\xe1', 'latin1'),
      'old.tmpl': Buffer.from('#unicode latin-1\n\xe9', 'latin1'),
      'comment.tmpl': Buffer.from('## -*- coding: koi8-r -*-\n\xc1', 'latin1'),
      'wide.tmpl': Buffer.from('\ufeff#set a = "é"\r\n$a#include "marked.inc"', 'utf16le'),
      'marked.inc': '\ufeff#if 1: !',
    });
    const texts = ['greek', 'old', 'comment', 'wide'].map((name) =>
      String(new Template({ file: join(folder, `${name}.tmpl`) })),
    );
    expect(texts).toEqual(['α', 'é', 'а', 'é!']);
  });

  test('generatedModuleCode holds the doc comments', () => {
    const code = new Template(
      '##header: Made here\n##doc-module: About */ it\n#shBang #!/opt/node\nx',
    ).generatedModuleCode();
    expect(code).toMatch(/^#!\/opt\/node\n\/\/ Made here\n\/\*\*\n \* About \*\\\/ it/);
    expect(code).toContain("from 'albatross-ts/runtime'");
    expect(new Template().generatedModuleCode()).toBeUndefined();
  });

  test('generatedClassCode holds the methods and exports nothing', () => {
    const code = new Template('##header: Made here\n#def tide: High water').generatedClassCode();
    expect(code).toContain('High water');
    expect(code).not.toMatch(/^(?:export|#!|\/\/ Made here)/m);
    expect(new Template().generatedClassCode()).toBeUndefined();
  });
});

describe('settings', () => {
  test('changing them compiles the template again', () => {
    const folder = createTempDirectory({
      'a.ini': '[globals]\n; note\ncheetahVarStartToken: ~\ncount = 2',
      'a.py': 'cheetahVarStartToken = "@" * 1',
    });
    const template = new Template('$a @a ~a', {
      searchList: [{ a: 1 }],
      compilerSettings: { cheetahVarStartToken: '@' },
    });
    const texts = [String(template)];
    template.updateSettingsFromConfigFile(join(folder, 'a.ini'));
    texts.push(String(template));
    expect([template.setting('count'), template.setting('other', 3), template.hasSetting('other')]).toEqual([
      2,
      3,
      false,
    ]);
    template.updateSettingsFromPySrcFile(join(folder, 'a.py'));
    texts.push(String(template));
    template.updateSettings({}, false);
    expect([...texts, String(template)]).toEqual(['$a 1 ~a', '$a @a 1', '$a 1 ~a', '1 @a ~a']);
    expect(() => template.setSetting('directiveStartToken', 3)).toThrow('must be some text');
  });

  test('they reach includes, and data named like a method is not hidden', () => {
    const compilerSettings = { directiveStartToken: '<!--#', directiveEndToken: '#-->' };
    const searchList = [{ settings: 'mine', inner: '<!--#if 1#-->$settings<!--#end if#-->' }];
    expect(String(new Template('<!--#include source=$inner#-->', { compilerSettings, searchList }))).toBe('mine');
  });

  test('prioritizeSearchListOverSelf', () => {
    const options = { searchList: [{ a: 'data' }], compilerSettings: { prioritizeSearchListOverSelf: true } };
    expect(String(new Template('#attr a = 1\n#attr b = 2\n$a $b', options))).toBe('data 2');
  });
});

describe('inheritance', () => {
  const files = {
    'Base.tmpl':
      '#attr site = "S"\n#def title: none\n#def pair(a, b=0): $a/$b\n<$title|$site>\n#block body\nbase $x\n#end block\n$writeBody\n#def writeBody: -\n',
    'Middle.tmpl': '#extends Base\n#attr site = "M"\n#def body\n(\n#super\n)\n#end def\nmiddle text\n',
    'Library.tmpl': '#set module K = 5\n#def twice(v)\n#return v * 2\n#end def\nlibrary text\n',
  };
  const cases = [
    ['#extends Base\n#def title: T\nchild text\n', '<T|S>\nbase 1\nchild text\n\n'],
    [
      '#from Middle import Middle\n#extends Middle\n#block body\n[\n#super\n]\n#end block',
      '<none|M>\n[\n(\nbase 1\n)\n]\n[\n(\nbase 1\n)\n]\n\n',
    ],
    ['#extends Middle\n#implements respond\n#def pair(a)\n#super($a, b=2)\n#end def\n$pair(1) $site', '1/2 M'],
    ['#extends Library\n#implements respond\n$twice(2)\n#super\n', '4\nlibrary text\n'],
    ['#import Library\n#from Library import K\n$K $Library.Library().twice(4)', '5 8'],
    ['#import Base\n#extends Base.Base\n#def title: $x\n', '<1|S>\nbase 1\n\n'],
  ].map(([source, text]) => ({ source, text, files, data: { x: 1 } }));

  test.each(cases)('$source', (each) =>
    expect(ourOutcome(each, createTempDirectory(files))).toEqual({ text: each.text }),
  );

  test.skipIf(!hasCheetah)('is as in real Cheetah', () => {
    expect(theirOutcomes(cases)).toEqual(cases.map(({ text }) => ({ text })));
  });

  test('a parent in a subfolder, which is read again when it changes', () => {
    const path = createTempDirectory({
      'site/Frame.tmpl': 'one #block b: x',
      'Page.tmpl': '#extends site.Frame\n#def b: y',
    });
    const template = compile('#extends Page', { syntax: 'cheetah', path, reload: true });
    expect(template.render()).toBe('one y');
    writeFileSync(join(path, 'site/Frame.tmpl'), 'another #block b: x');
    expect(template.render()).toBe('another y');
  });

  test('a class extends a template, and a template extends that class', () => {
    const path = createTempDirectory(files);
    class Logic extends Template.compile({ file: join(path, 'Base.tmpl') }) {
      #count = 0;
      title() {
        return `${super.title()} ${++this.#count}`;
      }
      body() {
        return '<from code>';
      }
    }
    expect(String(new Logic())).toBe('<none 1|S>\n<from code>-\n');
    const source = '#extends Logic\n#attr site = "P"\ntext';
    const expected = '<none 1|P>\n<from code>text\n';
    expect(String(new Template(source, { modules: { Logic } }))).toBe(expected);
    expect(compile(source, { syntax: 'cheetah', modules: { Logic: { Logic } } }).render()).toBe(expected);
  });

  test('a block that a class overrides is a value, and so is escaped', () => {
    class Page extends Template.compile('<p>#block b: x', { escape: 'context' }) {
      b() {
        return '<script>';
      }
    }
    expect(String(new Page())).toBe('<p>&lt;script&gt;');
  });

  test('a subclass can be given a source, and a parent need not be a Template', () => {
    class Titled extends Template {
      title = 'T';
    }
    class Plain {
      greet(name) {
        return `hello ${name}`;
      }
    }
    expect(String(new Titled('$title'))).toBe('T');
    expect(compile('#extends Plain\n$greet($a)', { syntax: 'cheetah', globals: { Plain } }).render({ a: 1 })).toBe(
      'hello 1',
    );
  });
});

describe('caching', () => {
  const refills = [
    { data: { v: 2 } },
    { data: { v: 3, stale: true } },
    { data: { v: 4, stale: false }, refresh: 'a' },
    { data: { v: 5 }, refresh: null },
  ];
  const cases = [
    ['$*v $v', '1 1|1 2|1 3|1 4|5 5'],
    ["#cache id='a'\n$v#end cache#,$*v", '1,1|1,1|1,1|4,1|5,5'],
    ['#cache test=$stale\n$v $*v#end cache', '1 1|1 1|3 1|3 1|5 5'],
    ['#cache varyBy=$v % 2\n$v#end cache', '1|2|1|2|5'],
    ['#for i in range(2)\n$*i#slurp\n#end for', '00|00|00|00|00'],
  ].map(([source, text]) => ({ source, text: text.replaceAll('|', '\f'), data: { v: 1, stale: false }, refills }));

  test.each(cases)('$source', (each) => expect(ourOutcome(each)).toEqual({ text: each.text }));

  test.skipIf(!hasCheetah)('is as in real Cheetah', () => {
    expect(theirOutcomes(cases)).toEqual(cases.map(({ text }) => ({ text })));
  });

  test('timers count in minutes unless they name a unit, and last from render to render', () => {
    vi.useFakeTimers();
    const template = compile("$*30s*v $*2*v #cache timer=$hours#$v#end cache# #cache timer='1d'#$v#end cache", {
      syntax: 'cheetah',
    });
    const texts = [0, 31, 90, 3600].map((seconds, v) => {
      vi.advanceTimersByTime(seconds * 1000);
      return template.render({ v, hours: '1h' });
    });
    expect(texts).toEqual(['0 0 0 0', '1 0 0 0', '2 2 0 0', '3 3 3 0']);
  });
});

describe('filters and error catchers', () => {
  test('a filter of our own gets the keywords and the source', () => {
    class Shout extends Filter {
      filter(value, { rawExpr, end = '' }) {
        return `${super.filter(value).toUpperCase()}${end}(${rawExpr})`;
      }
    }
    const options = { searchList: [{ a: 'x', Shout }], filtersLib: { Shout }, filter: WebSafe };
    expect(String(new Template('#filter Shout: ${a, end="!"}$None\n#filter $Shout: ${2 / 1}\n${"<"}', options))).toBe(
      'X!(${a, end="!"})\n2.0(${2 / 1})\n&lt;',
    );
  });

  test('Pager', () => {
    const page = (number) =>
      String(
        new Template(`\${text, page=${number}, pageSize=2, href="/?a&p="}`, {
          filter: 'Pager',
          searchList: [{ text: '1\n2\n<3\n4\n5' }],
        }),
      );
    expect(page('"2"')).toBe(
      '&lt;3\n4\n<p class="pager"><a href="/?a&amp;p=1" rel="prev">Previous page</a> <a href="/?a&amp;p=3" rel="next">Next page</a></p>',
    );
    expect(page(99)).toBe('5<p class="pager"><a href="/?a&amp;p=2" rel="prev">Previous page</a></p>');
  });

  test('ListErrors, given to the constructor, covers methods and includes', () => {
    const template = new Template('#def f: $a.b\n$f\n #include source="$c"#.', { errorCatcher: ListErrors });
    expect(String(template)).toBe('$a.b\n $c.');
    expect(template.errorCatcher().listErrors()).toMatchObject([
      { rawCode: '$a.b', line: 1, column: 9 },
      { rawCode: '$c' },
    ]);
  });

  test('a catcher chooses what to catch', () => {
    class Lenient extends ErrorCatcher {
      exceptions() {
        return [RangeError];
      }
      warn({ error }) {
        return error.message;
      }
    }
    const fail = () => {
      throw new RangeError('too far');
    };
    expect(String(new Template('$fail', { errorCatcher: Lenient, searchList: [{ fail }] }))).toBe('too far');
    expect(() => String(new Template('$a', { errorCatcher: 'KeyError' }))).toThrow('KeyError');
  });
});

describe('translation', () => {
  const polish = `msgid ""
msgstr ""
"Content-Type: text/plain; charset=UTF-8\\n"
"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);\\n"

msgid "Hello, $name!"
msgstr "<b>Cześć</b>, $name!"

msgid "May"
msgstr "Może"

msgctxt "month"
msgid "May"
msgstr "Maj"

msgid "$n file"
msgid_plural "$n files"
msgstr[0] "$n plik"
msgstr[1] "$n pliki"
msgstr[2] "$n plików"
`;
  const source = [
    "#set name = '<Ola>'",
    '#i18n',
    '  Hello, $name!',
    '#end i18n',
    "#for n in [1, 22, 12]\n#i18n plural='$n files', n=$n: $n file\n#end for",
    "$_('May') #i18n context='month'#May#end i18n# ${'' + ngettext('a', 'b', 2)} $_('other')",
  ].join('\n');
  const expected = '  <b>Cześć</b>, &lt;Ola&gt;!\n1 plik\n22 pliki\n12 plików\nMoże Maj b other';

  test.each([
    ['.po', polish],
    ['.po with a byte order mark and CRLF', Buffer.from(`\ufeff${polish.replaceAll('\n', '\r\n')}`)],
    ['.po in UTF-16', Buffer.from(`\ufeff${polish}`, 'utf16le')],
    ['.mo', mo.compile(po.parse(polish))],
  ])('from a %s', (_, content) => {
    const translations = Catalogue.load(join(createTempDirectory({ pl: content }), 'pl'));
    expect(String(new Template(source, { translations, escape: 'context' }))).toBe(expected);
    expect(compile(source, { syntax: 'cheetah', translations, filter: 'WebSafe' }).render()).toBe(expected);
  });

  test('fuzzy and legacy entries', () => {
    const text =
      'msgid ""\nmsgstr "Content-Type: text/plain; charset=ISO-8859-2\\n"\n\nmsgid "a"\nmsgstr "\xb1"\n\n#, fuzzy\nmsgid "b"\nmsgstr "c"\n';
    const catalogue = new Catalogue(Buffer.from(text, 'latin1'));
    expect([catalogue.gettext('a'), catalogue.gettext('b'), new Catalogue().ngettext('a', 'b', 1)]).toEqual([
      'ą',
      'b',
      'a',
    ]);
  });

  test.each([
    '<html>not a catalogue</html>',
    polish.replace('n==1 ?', 'process.exit() ?'),
    mo.compile(po.parse(polish)).subarray(0, 90),
  ])('a damaged catalogue is refused (%#)', (content) =>
    expect(() => new Catalogue(content, 'pl.po')).toThrow(expect.objectContaining({ code: 'bad-data' })),
  );
});

test.each(['stream', 'respondAsync', 'respond_async', 'toString', 'settings', 'setting', 'search_list'])(
  'a template does not take the member behind $%s for data',
  async (name) => {
    const source = `$varExists('${name}') $getVar('${name}', 'none')`;
    expect(String(new Template(source))).toBe('False none');
    expect(await new Template(source).respondAsync()).toBe('False none');
    expect(String(new Template(source, { searchList: [{ [name]: 1 }] }))).toBe('True 1');
    expect(() => String(new Template(`$${name}`))).toThrow(`cannot find '${name}'`);
  },
);

describe.each([{}, { exact: true }])('under compile with %o', (options) => {
  const fill = (source, more) => compile(source, { syntax: 'cheetah', ...options, ...more }).render();

  test('the keys of an imported module are attributes', () => {
    const modules = { config: { X: 5, limits: { size: 1 } }, 'shop.tax': { rate: 20 } };
    const source = `#import config\n#from shop import tax
$getattr($config, 'X', 0) $getattr($config, 'Y', 0) $hasattr($config, 'limits') $getattr($tax, 'rate')`;
    expect(fill(source, { modules })).toBe('5 0 True 20');
  });

  test('self has the methods that read settings', () => {
    const source = "$self.setting('commentStartToken') $self.setting('none', default=1) $self.hasSetting('useFilters')";
    expect(fill(source, { compilerSettings: { commentStartToken: '//' } })).toBe('// 1 True');
  });
});
