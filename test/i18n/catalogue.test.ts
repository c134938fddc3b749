import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Catalogue, compile } from 'albatross-ts';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { findProgram } from '../support/programs.js';

const createHeader = ({ charset = 'UTF-8', language = '', rule = 'nplurals=2; plural=n != 1;' } = {}) =>
  `msgid ""\nmsgstr ""\n"Language: ${language}\\n"\n"Content-Type: text/plain; charset=${charset}\\n"\n"Plural-Forms: ${rule}\\n"\n\n`;

const createPluralEntry = (...forms) =>
  `msgid "hour"\nmsgid_plural "hours"\n${forms.map((form, index) => `msgstr[${index}] "${form}"\n`).join('')}`;

const RUSSIAN_RULE =
  'nplurals=3; plural=n%10==1 && n%100!=11 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2;';

describe('a .po file', () => {
  test.each([
    ['UTF-8', String.raw`"caf\303\251"`, 'café'],
    ['UTF-8', String.raw`"é\xc3" "\xa9é\1011"`, 'éééA1'],
    ['UTF-8', String.raw`"\a\b\f\v\\303\""`, '\x07\b\f\v\\303"'],
    ['UTF-8', '"one \\\ntwo"', 'one two'],
    ['ISO-8859-2', String.raw`"Bia\263ystok"`, 'Białystok'],
    ['Shift_JIS', String.raw`"\203A\203\134"`, 'アソ'],
  ])('in %s reads %s', (charset, string, expected) => {
    expect(new Catalogue(`${createHeader({ charset })}msgid "a"\nmsgstr ${string}`).gettext('a')).toBe(expected);
  });

  test('has an empty context that is distinct from none', () => {
    const catalogue = new Catalogue('msgid "a" msgstr "none"\nmsgctxt "" msgid "a" msgstr "empty"');
    expect([undefined, '', 'other'].map((context) => catalogue.gettext('a', context))).toEqual(['none', 'empty', 'a']);
  });

  test('may wrap its charset declaration', () => {
    const text = 'msgid ""\nmsgstr "Content-Type: text/plain; "\n"charset=ISO-8859-2\\n"\nmsgid "a"\nmsgstr "\xb1"';
    expect(new Catalogue(Buffer.from(text, 'latin1')).gettext('a')).toBe('ą');
  });

  test.each([
    ['msgid "a"\nmsgstr "b\nmsgid "c"', 'line 2: unterminated string'],
    ['msgid "a"\nmsgstr "say "hi""', 'line 2: expected msgid, found hi'],
    ['msgid "a"\nmsgstr "C:\\data"', 'line 2: invalid escape sequence'],
    ['msgid "a"\nmsgstr "\\351"', 'line 2: the escaped bytes are not valid UTF-8'],
    ['msgid "a"\n\nmsgid "b"\nmsgstr "c"', 'line 3: expected msgstr, found msgid'],
    ['msgid "a"\nmsgid_plural "b"\nmsgstr[1] "c"', 'line 3: expected msgstr[0], found msgstr[1]'],
    ['msgid "a"\nmsgstr "b"\nmsgid "a"\nmsgstr "c"', 'line 3: msgid "a" is defined twice'],
    ['msgid "a"\nmsgstr', 'line 2: expected a string'],
  ])('%j is rejected', (text, reason) => {
    expect(() => new Catalogue(text, 'de.po')).toThrow(`de.po is not a .po or .mo catalogue: ${reason}`);
  });
});

test('a fallback whose translation equals the source ends the search', () => {
  const [same, different] = ['Status', 'Estado'].map((text) => new Catalogue(`msgid "Status" msgstr "${text}"`));
  expect(new Catalogue().orElse(same).orElse(different).gettext('Status')).toBe('Status');
});

describe('a fractional count', () => {
  test.each([
    ['de', undefined, ['Stunde', 'Stunden'], 'Stunden Stunden Stunden'],
    ['', undefined, ['Stunde', 'Stunden'], 'Stunden Stunden Stunden'],
    ['fr_FR', 'nplurals=2; plural=n > 1;', ['heure', 'heures'], 'heure heure heures'],
    ['ru', RUSSIAN_RULE, ['час', 'часа', 'часов'], 'часа часа часа'],
    ['ja', 'nplurals=1; plural=0;', ['時間'], '時間 時間 時間'],
  ])('selects the form of the language "%s"', (language, rule, forms, expected) => {
    const catalogue = new Catalogue(createHeader({ language, rule }) + createPluralEntry(...forms));
    expect([0.5, 1.5, 21.5].map((count) => catalogue.ngettext('hour', 'hours', count)).join(' ')).toBe(expected);
  });

  test.each([
    ['albatross', `<al-value expr="ngettext('hour', 'hours', 1.5)">`, 'Stunden'],
    ['albatross', `<al-value expr="ngettext('hour', 'hours', 1.0)">`, 'Stunde'],
    ['albatross', `<al-value expr="npgettext('other', 'hour', 'hours', 1.5)">`, 'hours'],
    ['cheetah', "#from decimal import Decimal\n$ngettext('hour', 'hours', Decimal('1.5'))", 'Stunden'],
    ['cheetah', "#i18n plural='hours', n=1.5: hour", 'Stunden'],
  ])('works in %s: %s', (syntax, source, expected) => {
    const translations = new Catalogue(createPluralEntry('Stunde', 'Stunden'));
    expect(compile(source, { syntax, translations }).render({}).trim()).toBe(expected);
  });
});

describe.skipIf(!findProgram('msgfmt', 'gettext'))('compared with GNU gettext', () => {
  /** Compiles `text` with msgfmt, and returns the locale directory and the catalogues of the .po and the .mo file. */
  function compileCatalogue(text, ...flags) {
    const directory = createTempDirectory({ 'test.po': text });
    const output = join(directory, 'de/LC_MESSAGES/test.mo');
    mkdirSync(join(output, '..'), { recursive: true });
    execFileSync('msgfmt', [...flags, '-o', output, 'test.po'], { cwd: directory, stdio: 'pipe' });
    return { directory, catalogues: [new Catalogue(text), new Catalogue(readFileSync(output))] };
  }

  test.each(['little', 'big'])('a .po file and its %s-endian .mo file have the same messages', async (endianness) => {
    const chunks = [
      'a',
      ' ',
      'é',
      '日',
      '😀',
      '#',
      '" "',
      '"\n"',
      ...String.raw`\n \t \" \\ \a \v \101 \303\251`.split(' '),
    ];
    const string = fc.array(fc.constantFrom(...chunks), { maxLength: 6 }).map((parts) => `"<${parts.join('')}>"`);
    const entry = fc.record({
      comment: fc.constantFrom(
        '',
        '# fuzzy\n',
        '#, fuzzy\n',
        '#, c-format, fuzzy\n',
        '#, fuzzy\n#~ msgid "old§"\n#~ msgstr "x"\n',
      ),
      context: fc.constantFrom('', 'msgctxt ""\n', 'msgctxt "menu"\n'),
      forms: fc.array(fc.oneof(string, string, fc.constant('""')), { minLength: 1, maxLength: 3 }),
    });
    const entries = (await fc.sample(entry, { seed: 7, numRuns: 300 })).map(({ comment, context, forms }, index) => {
      const plurals = forms.map((form, formIndex) => `msgstr[${formIndex}] ${form}\n`).join('');
      const translations = forms.length > 1 ? `msgid_plural "many"\n${plurals}` : `msgstr ${forms[0]}\n`;
      return `${comment.replace('§', index)}${context}msgid "${index}"\n${translations}`;
    });
    const text = `#, fuzzy\n${createHeader({ rule: RUSSIAN_RULE })}${entries.join('\n')}`;
    const [fromPo, fromMo] = compileCatalogue(text, `--endianness=${endianness}`).catalogues.map((catalogue) =>
      entries.flatMap((_, index) =>
        [undefined, '', 'menu'].flatMap((context) => [
          catalogue.gettext(String(index), context),
          ...[1, 2, 5].map((count) => catalogue.ngettext(String(index), 'many', count, context)),
        ]),
      ),
    );
    expect(fromPo).toEqual(fromMo);
    expect(fromPo.filter((translation) => translation.startsWith('<')).length).toBeGreaterThan(300);
  });

  test.each([
    [RUSSIAN_RULE, createPluralEntry('A', 'B', 'C')],
    [RUSSIAN_RULE, createPluralEntry('A', 'B')],
    [RUSSIAN_RULE, createPluralEntry('', 'B', 'C')],
    [RUSSIAN_RULE, 'msgid "hour"\nmsgstr "A"\n'],
    ['nplurals=2; plural=n;', createPluralEntry('A', 'B', 'C')],
    ['nplurals=2; plural=n - 2 < 3', createPluralEntry('A', 'B')],
  ])('ngettext selects the same forms under %s', (rule, entry) => {
    const { directory, catalogues } = compileCatalogue(createHeader({ rule }) + entry);
    // Gettext translates only under an installed locale other than C, so C.UTF-8 is installed under another name.
    symlinkSync('/usr/lib/locale/C.utf8', join(directory, 'de_DE.utf8'));
    const env = { PATH: process.env.PATH, LOCPATH: directory, LC_ALL: 'de_DE.utf8', TEXTDOMAINDIR: directory };
    const counts = [0, 1, 2, 5, 11, 21];
    const expected = counts.map((count) =>
      execFileSync('ngettext', ['-d', 'test', 'hour', 'hours', String(count)], { env, encoding: 'utf8' }),
    );
    for (const catalogue of catalogues) {
      expect(counts.map((count) => catalogue.ngettext('hour', 'hours', count))).toEqual(expected);
    }
  });
});
