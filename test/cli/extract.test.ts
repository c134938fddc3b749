import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { Catalogue } from 'albatross-ts';
import { po } from 'gettext-parser';
import { expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { findProgram, runCommand } from '../support/programs.js';

const FILES = {
  'views/a.html': `\ufeff<al-macro name="m"><al-input name="x" valueexpr="_('Größe')"></al-macro>\r
<al-comment>Translators: a verb</al-comment>\r
<al-value expr="pgettext('menu', 'Open')"> _('only text') <al-value expr="_(variable), _(f'Hi {x}')">\r
<alx-mine><al-if expr="n"><al-value expr="ngettext('%d oar', '%d oars', n) % n"></al-if></alx-mine>\r
<alx-calendar monthexpr="_('In a tag')">`,
  'views/b.tmpl': `#def title: $_('Open') #echo _("100% " + 'sure')
#i18n plural='$n berths', n=$n, context='harbour': $n berth
#i18n
  Two
  lines
#end i18n
## $_('A comment')`,
  'src/page.ts': String.raw`// ctx._('A comment')
const quote = /['"]/; const half = total! / 2, text = "_('A string')";
// Translators: shown after saving
ctx.flash(ctx._('Say "hi"\n\u00e9\\' + ${'`'}!${'`'}));
const page = ${'`${ctx.ngettext("%d oar", "%d oars", count(a, b))} ${_(`Hi ${name}`)}`'};
_('Open'); _('__proto__'); _(''); _('12');`,
  'src/view.tsx': `const view = <p title={_('Title')}>It's {N_('Later')}</p>;`,
  'src/node_modules/x/index.js': "_('A package')",
};

function extract(files, ...args) {
  const cwd = createTempDirectory(files);
  return { cwd, ...runCommand('albatross', ['extract', ...args], { cwd }) };
}

test('it finds the messages of templates and code, with their places', () => {
  const { stdout, stderr, status } = extract(FILES, 'views', 'src');
  const entries = Object.values(po.parse(stdout).translations).flatMap(Object.values);
  const shown = entries
    .filter(({ msgid }) => msgid !== '')
    .map(({ msgctxt, msgid, msgid_plural, comments }) =>
      [msgctxt, msgid, msgid_plural, comments.reference, comments.extracted, comments.flag].filter(Boolean).join(' | '),
    );
  expect(shown.sort()).toEqual(
    [
      'Größe | views/a.html:1',
      'menu | Open | views/a.html:3 | Translators: a verb',
      '%d oar | %d oars | views/a.html:4\nsrc/page.ts:5 | python-format',
      'In a tag | views/a.html:5',
      'Open | views/b.tmpl:1\nsrc/page.ts:6',
      '100% sure | views/b.tmpl:1',
      'harbour | $n berth | $n berths | views/b.tmpl:2',
      'Two\n  lines | views/b.tmpl:4',
      'Say "hi"\né\\! | src/page.ts:4 | Translators: shown after saving',
      '__proto__ | src/page.ts:6',
      '12 | src/page.ts:6',
      'Title | src/view.tsx:1',
      'Later | src/view.tsx:1',
    ].sort(),
  );
  expect(stderr.match(/^\S+ warning/gm)).toEqual([
    'views/a.html:3: warning',
    'src/page.ts:5: warning',
    'src/page.ts:6: warning',
  ]);
  expect(status).toBe(0);
});

test('a template that cannot be parsed is named, and nothing is written', () => {
  const { cwd, status, stderr } = extract({ ...FILES, 'views/c.tmpl': '\n#if' }, 'views', '-o', 'out.pot');
  expect([status, existsSync(`${cwd}/out.pot`)]).toEqual([1, false]);
  expect(stderr).toMatch(/^views\/c\.tmpl:2:/m);
});

test.skipIf(!findProgram('msgmerge', 'gettext'))("GNU gettext's tools take the file", () => {
  const old = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n\nmsgid "Größe"\nmsgstr "Taille"\n';
  const { cwd } = extract({ ...FILES, 'fr.po': old }, 'views', 'src', '-o', 'all.pot');
  for (const command of [
    'msgfmt --check -o all.mo all.pot',
    'msginit --no-translator -i all.pot -o pl.po -l pl_PL.UTF-8',
    'msgfmt --check -o pl.mo pl.po',
    'msgmerge --update fr.po all.pot',
    'msgfmt -o fr.mo fr.po',
  ]) {
    const [program, ...args] = command.split(' ');
    expect(spawnSync(program, args, { cwd, encoding: 'utf8' }), command).toMatchObject({ status: 0 });
  }
  expect(readFileSync(`${cwd}/pl.po`, 'utf8')).toContain('msgstr[2]');
  expect(Catalogue.load(`${cwd}/fr.mo`).gettext('Größe')).toBe('Taille');
});

test.each(['.', 'PAGE.TS'])('code is read whatever the case of its ending, given as %s', (path) => {
  const cwd = createTempDirectory({ 'PAGE.TS': "ctx._('Saved')" });
  expect(runCommand('albatross', ['extract', path], { cwd }).stdout).toContain('msgid "Saved"');
});

const listMessages = (pot) =>
  Object.values(po.parse(pot).translations)
    .flatMap(Object.values)
    .flatMap(({ msgid }) => msgid || []);

test('every call is found, whatever syntax surrounds it', () => {
  const samples = [
    ['ts', "const x = { a: n! / 2, b: ctx._('§'), c: n! / 3 };"],
    ['ts', "const x = (f<number>) / _('§') / 2;"],
    ['ts', "ctx?._?.('§')"],
    ['ts', "ctx!._!('§' as const)"],
    ['ts', "ctx['gettext'](('§') satisfies string)"],
    ['ts', "_<string>(<string>'§')"],
    ['ts', "@page(_('§')) export class A { @x accessor y = 1; constructor(@inject() private z: Z) {} }"],
    ['ts', "enum A { B = 1 } namespace C { export const d = _('§') } import e = require('e');"],
    ['mts', "import defer * as a from 'a'; await using b = await c(_(`§`));"],
    ['cts', "export = _('§');"],
    ['js', "#!/usr/bin/env node\nif (a) /'/.test(b); _('§'); if (a) /'/.test(b);"],
    ['js', "function f() {} /`/.test(a); _('§');"],
    ['js', "const a = <p>It's {_('§')}, isn't it</p>;"],
    ['cjs', "with (a) { return (0, i18n._)('§', 010); }"],
    ['tsx', "const f = <T,>(x: T) => <p a='\\'>Don't // {_('§')}</p>;"],
    ['tsx', "const a = <List<Row> title={_('§')} />;"],
  ];
  const files = samples.map(([extension, code], index) => [
    `${index + 10}.${extension}`,
    code.replace('§', `message ${index}`),
  ]);
  const { stdout, stderr } = extract(Object.fromEntries(files), '.');
  expect([stderr, listMessages(stdout)]).toEqual(['', samples.map((_, index) => `message ${index}`)]);
});

test('each branch of a conditional is a message', () => {
  const files = {
    'a.ts': "_(isNew ? 'Create' : (label ?? 'Save'));",
    'b.tmpl': "$_('Add' if $isNew else $label or 'Edit')",
  };
  expect(listMessages(extract(files, '.').stdout)).toEqual(['Create', 'Save', 'Add', 'Edit']);
});

test('an empty context is distinct from none', () => {
  const { stdout } = extract({ 'a.ts': "_('Open'); pgettext('', 'Open');" }, '.');
  expect(stdout.match(/^(?:msgctxt ""\n)?msgid "Open"/gm)).toEqual(['msgid "Open"', 'msgctxt ""\nmsgid "Open"']);
});

test('a syntax error in code with messages is reported with its position, and nothing is written', () => {
  const files = { 'a.ts': "_('One');\nconst = _('Two');", 'no-messages.js': 'const = 1;' };
  const { cwd, status, stderr } = extract(files, '.', '-o', 'out.pot');
  expect([status, existsSync(`${cwd}/out.pot`)]).toEqual([1, false]);
  expect(stderr.match(/^\S+:\d+:\d+/gm)).toEqual(['a.ts:2:7']);
});
