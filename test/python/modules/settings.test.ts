// The modules that keep settings, and values that leave a template.
import { spawnSync } from 'node:child_process';
import { compile, decodeState, encodeState } from 'albatross-ts';
import { Catalogue } from 'albatross-ts/cheetah';
import { describe, expect, test, vi } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { findProgram } from '../../support/programs.js';
import { evaluator } from './support.js';

const cheetah = (source, options = {}) => compile(source, { syntax: 'cheetah', ...options });

describe('locale', () => {
  const SAMPLE = `(locale.format_string('%.2f|%12d|%-12d|%s', (-1234567.891, 1234567, 1234567, '1.5'), True),
    locale.currency(-1234.5, grouping=True), locale.currency(3, international=True), locale.str(0.5),
    locale.atof(locale.format_string('%.1f', 1234.5, True)), locale.localeconv()['grouping'],
    sorted(['z', 'Ä', 'b', 'a'], key=locale.strxfrm), locale.nl_langinfo(locale.MON_3), locale.getlocale())`;

  // Recorded from Python 3.11 on the GNU C library 2.36.
  test.each([
    [
      'en_US',
      "('-1,234,567.89|   1,234,567|1,234,567   |1.5', '-$1,234.50', 'USD 3.00', '0.5', 1234.5, [3, 3, 0], ['a', 'Ä', 'b', 'z'], 'March', ('en_US', 'UTF-8'))",
    ],
    [
      'de_DE',
      "('-1.234.567,89|   1.234.567|1.234.567   |1.5', '-1.234,50 €', '3,00 EUR', '0,5', 1234.5, [3, 3, 0], ['a', 'Ä', 'b', 'z'], 'März', ('de_DE', 'UTF-8'))",
    ],
    [
      'en_GB',
      "('-1,234,567.89|   1,234,567|1,234,567   |1.5', '-£1,234.50', 'GBP 3.00', '0.5', 1234.5, [3, 3, 0], ['a', 'Ä', 'b', 'z'], 'March', ('en_GB', 'UTF-8'))",
    ],
    [
      'pt_BR',
      "('-1.234.567,89|   1.234.567|1.234.567   |1.5', '-R$ 1.234,50', 'BRL  3,00', '0,5', 1234.5, [3, 3, 0], ['a', 'Ä', 'b', 'z'], 'março', ('pt_BR', 'UTF-8'))",
    ],
  ])('%s', (name, expected) => {
    const evaluate = evaluator();
    expect(evaluate(`locale.setlocale(locale.LC_ALL, '${name}.UTF-8') and ${SAMPLE}`)).toBe(expected);
    expect(evaluate('locale.str(0.5)')).toBe("'0.5'");
  });

  test('the empty name is the environment, and mixed settings can be put back', (context) => {
    context.onTestFinished(() => vi.unstubAllEnvs());
    for (const [name, value] of Object.entries({ LC_ALL: '', LANG: 'C', LC_NUMERIC: 'en_IN' })) vi.stubEnv(name, value);
    const source = `#import locale\n#set saved = locale.setlocale(locale.LC_ALL, '')
#silent locale.setlocale(locale.LC_ALL, ('de_DE', 'UTF-8'))\n#silent locale.setlocale(locale.LC_ALL, saved)
$locale.format_string('%d', 12345678, True)`;
    expect(cheetah(source).render({})).toBe('1,23,45,678');
  });
});

describe('decimal', () => {
  test('a context belongs to its render, and a local one ends with its block', () => {
    const source = `<%
from decimal import *
getcontext().prec = 4
with localcontext() as inner:
    inner.rounding = ROUND_DOWN
    write(str(Decimal(2) / 3))
%> <%= Decimal(2) / 3 %>`;
    expect(compile(source, { syntax: 'psp' }).render({})).toBe('0.6666 0.6667');
    expect(evaluator()('D(2) / 3')).toBe("Decimal('0.6666666666666666666666666667')");
  });

  test('a setting that would be ignored is refused', () => {
    expect(evaluator()("setattr(decimal.getcontext(), 'Emax', 9)")).toMatch(/^!AttributeError: .*'Emax' cannot be set/);
  });

  test.each(['ZeroDivisionError', 'decimal.DecimalException'])('division by zero is a %s', (name) => {
    const source = `#import decimal\n#try\n\${decimal.Decimal(1) / 0}\n#except ${name}\ncaught#slurp\n#end try`;
    expect(cheetah(source).render({})).toBe('caught');
  });
});

describe('gettext', () => {
  const po = (entries) => `msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n${entries}`;

  test('the translations option serves it', () => {
    const translations = new Catalogue(po('msgid "Boat"\nmsgstr "Boot"'));
    expect(cheetah("#from gettext import gettext as t\n$t('Boat')", { translations }).render({})).toBe('Boot');
  });

  const msgfmt = findProgram('msgfmt', 'gettext');
  test.skipIf(!msgfmt)('it finds catalogues, and falls back from a region to its language', () => {
    const root = createTempDirectory({
      'de/LC_MESSAGES/shop.po': po('msgid "January"\nmsgstr "Januar"\nmsgid "Boat"\nmsgstr "Boot"'),
      'de_AT/LC_MESSAGES/shop.po': po('msgid "January"\nmsgstr "Jänner"'),
    });
    for (const name of ['de', 'de_AT'])
      spawnSync(msgfmt, ['-o', 'shop.mo', 'shop.po'], { cwd: `${root}/${name}/LC_MESSAGES` });
    const evaluate = (source) => evaluator({ system: true })(source, { root });
    const words = "map(gettext.translation('shop', root, ['de_AT.UTF-8']).gettext, ['January', 'Boat', 'Oar'])";
    expect(evaluate(`list(${words})`)).toBe("['Jänner', 'Boot', 'Oar']");
    expect(evaluate("gettext.translation('shop', root, ['fr'])")).toMatch(/^!FileNotFoundError/);
    expect(evaluate("gettext.translation('shop', root, ['fr'], fallback=True).gettext('Boat')")).toBe("'Boat'");
  });
});

test('decimals, ids and paths reach the host as text', () => {
  const show = (...values) => JSON.stringify(values.map((value) => typeof value === 'string' && value));
  expect(evaluator()("show(D('1.10'), uuid.UUID(int=1), P('a/b'))", { show })).toBe(
    `'["1.10","00000000-0000-0000-0000-000000000001","a/b"]'`,
  );
});

test('decimals and ids can be stored', () => {
  const kept = {};
  evaluator()("kept.update(price=D('1.10'), key=uuid.NAMESPACE_DNS)", { kept });
  expect(evaluator()('price * 2, key == uuid.NAMESPACE_DNS', decodeState(encodeState(kept)))).toBe(
    "(Decimal('2.20'), True)",
  );
});

test("a project's own template wins over a module that was added later", () => {
  const path = createTempDirectory({ 'locale.tmpl': '#attr town = "Kiel"', 'xml/Head.tmpl': 'head' });
  const source = '#from locale import locale\n#import xml.Head\n$locale.town $xml.Head.Head()';
  expect(cheetah(source, { path }).render({})).toBe('Kiel head');
});
