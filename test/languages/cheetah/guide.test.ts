// What the users' guide has and Cheetah 3 has dropped, and what `exact` means for a program. Cheetah's own results are in exact.long.test.ts.
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from 'albatross-ts';
import { Template } from 'albatross-ts/cheetah';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { captureError, collect, render } from '../../support/templates.js';
import { ALWAYS, asCase, EXACTLY } from './support/exact-cases.js';

const fill = (source, data = { a: '<' }, options = {}) => render(source, data, { syntax: 'cheetah', ...options });

test.each([
  ['#filter WebSafe\n$a\n#filter None\n$a\n', '&lt;\n<\n'],
  ['#if 1\n#filter WebSafe\n$a\n#else\nno\n#end if\n$a', '&lt;\n&lt;'],
  ['#if 0\n#filter WebSafe\n#end if\n$a', '<'],
  ['#def f\n#filter Strip\n$a\n#end def\n$f', '<\n'],
  ["$setting('commentStartToken') $hasSetting('x') $settings().useFilters", '## False True'],
  ["#cache id='a', interval='5m'\nx\n#end cache\n", 'x\n'],
])('%j', (source, expected) => expect(fill(source)).toBe(expected));

test('data comes before the settings methods and the transaction', () => {
  expect(fill("$setting('x') $trans.response", { setting: (name) => name, trans: { response: 1 } })).toBe('x 1');
});

test('a misspelt varyBy is refused, since it would share text between visitors', () => {
  expect(captureError(() => fill('#cache varyby=$a\n$a\n#end cache')).reason).toMatch(/did you mean "varyBy"/);
});

test('the text of a template that a template makes is escaped once', () => {
  expect(fill("$Template('$a', searchList=$searchList)", undefined, { escape: 'context' })).toBe('&lt;');
});

test('a class with a lower-case name is called with new', () => {
  expect(
    fill('$m.head().x', {
      m: {
        head: class {
          x = 1;
        },
      },
    }),
  ).toBe('1');
});

test('a second parent that is a class brings its fields and methods', () => {
  class Extra {
    word = 'tide';
    loud() {
      return this.word.toUpperCase();
    }
  }
  const options = { globals: { Extra, Frame: Template.compile('[$writeBody]') } };
  expect(String(new Template('#extends Frame, Extra\n$loud', options))).toBe('[TIDE]');
  expect(String(new Template('#extends Extra, Frame\n$loud', options))).toBe('[TIDE]');
});

test('an open file, and settings written to one', () => {
  const folder = createTempDirectory({ 'a.tmpl': '@a 5%' });
  const fd = openSync(join(folder, 'a.tmpl'));
  const template = new Template({ file: fd, compilerSettings: { cheetahVarStartToken: '@' }, searchList: [{ a: 1 }] });
  closeSync(fd);
  expect(String(template)).toBe('1 5%');
  template.writeConfigFile(join(folder, 'a.ini'));
  expect(readFileSync(join(folder, 'a.ini'), 'utf8')).toBe(template.getConfigString());
  const other = new Template('@a');
  other.updateSettingsFromConfigFile(join(folder, 'a.ini'));
  expect(other.settings()).toEqual(template.settings());
});

describe('exact', () => {
  const options = { syntax: 'cheetah', exact: true };

  test('render, renderAsync, stream and the Template class agree', async () => {
    for (const { source, data, files, settings } of [...ALWAYS, ...EXACTLY].map(asCase)) {
      const given = { ...options, compilerSettings: settings, path: files && createTempDirectory(files) };
      const expected = String(new Template(source, { ...given, searchList: [data] }));
      expect(compile(source, given).render(data), source).toBe(expected);
      expect(await compile(source, given).renderAsync(data), source).toBe(expected);
      expect((await collect(compile(source, given).stream(data))).join(''), source).toBe(expected);
    }
  });

  test('an item beats an attribute, and a class instance has no camelCase names', () => {
    const o = new (class {
      k = 'attribute';
      bootMode = 1;
      __getitem__ = (key) => (key === 'k' ? 'item' : undefined);
    })();
    expect(fill('$o.k $k $!o.boot_mode $o.bootMode', [o, { o }], options)).toBe('item item  1');
  });

  test('a method that overrides a block writes through the transaction', () => {
    class Page extends Template.compile('[#block b: no\n]', options) {
      b({ trans }) {
        trans.response().write('written');
        return 'dropped';
      }
    }
    expect(String(new Page())).toBe('[written\n]');
  });

  test('text that may stop inside a tag is dropped under context escaping', () => {
    const source = '#try\n#block b\n<a href="$absent">\n#end block\n#except\n$a\n#end try';
    expect(fill(source, undefined, { ...options, escape: 'context' })).toBe('&lt;\n');
  });

  test('the iterators of Albatross keep their names, and data does not', () => {
    const source =
      '<al-for iter="i" expr="l" pagesize="1"><al-value expr="i.has_nextpage(), hasattr(l, \'length\')"></al-for>';
    expect(render(source, { l: [1, 2] }, { exact: true })).toBe('(True, False)');
    const fault = captureError(() => render('\n<al-value expr="l.length">', { l: [] }, { exact: true }));
    expect(fault).toMatchObject({
      line: 2,
      reason: expect.stringContaining("'list' object has no attribute 'length'"),
    });
    expect(captureError(() => render('<al-value expr="a_b">', { aB: 1 }, { exact: true })).code).toBe('undefined-name');
  });
});
