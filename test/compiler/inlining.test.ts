// A loop holds a copy of the macro or #def that it calls. A routine that can watch its output holds none, so each
// template is compared with itself followed by something that watches.
import { utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile, Resources } from 'albatross-ts';
import { Template } from 'albatross-ts/cheetah';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { collect } from '../support/templates.js';

const WATCHER = { albatross: '<al-exec expr="__ctx__">', cheetah: '#try##pass##except##pass##end try#' };

async function outcomes(source, data, options) {
  const template = compile(source, { escape: 'context', ...options });
  const ways = [
    () => template.render(data),
    () => template.renderAsync(data),
    async () => (await collect(template.stream(data))).join(''),
  ];
  const told = ({ code, reason, line, column, chain }) => ({
    code,
    reason,
    line,
    column,
    chain: chain.map(({ excerpt, ...link }) => link),
  });
  return Promise.all(ways.map((way) => Promise.resolve().then(way).catch(told)));
}

async function agreed(source, data = {}, options = {}) {
  const found = await outcomes(source, data, options);
  expect(found).toEqual(await outcomes(source + WATCHER[options.syntax ?? 'albatross'], data, options));
  expect(found).toEqual(Array(3).fill(found[0]));
  return found[0];
}

const joined = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 4 }).map((parts) => parts.join(''));

describe('a macro in a loop', () => {
  const macro = (body) => `<al-macro name="m">${body}</al-macro>`;
  const cell = macro('[<al-value expr="6 // n">]');
  const loop = (body) => `<al-for vars="n" expr="numbers">${body}</al-for>`;
  const expand = '<al-expand name="m"/>';
  const onSecond = (body) => `<al-if expr="n == 2">${body}</al-if>`;
  const withOther = () => ({ path: createTempDirectory({ 'other.html': macro('(<al-value expr="n">)') }) });
  const numbers = [1, 2, 3];

  test('gives way to one that an include defines meanwhile', async () => {
    const source = cell + loop(onSecond('<al-include name="other.html">') + expand);
    expect(await agreed(source, { numbers }, withOther())).toBe('[6](2)(3)');
  });

  test('gives way to a second definition in its own file', async () => {
    expect(await agreed(cell + loop(expand + onSecond(macro('!'))), { numbers })).toBe('[6][3]!');
  });

  test('gives way in the middle of a loop whose text is carried', async () => {
    let context = null;
    function* changing() {
      yield* [1, 2];
      context.runTemplate('other.html');
      yield 3;
    }
    const start = `<al-macro name="start"><al-exec expr="keep(__ctx__)"></al-macro><al-expand name="start"/>`;
    const data = { numbers: changing(), keep: (given) => (context = given) };
    expect(compile(start + cell + loop(expand), withOther()).render(data)).toBe('[6][3](3)');
  });

  test('is the new one once its file has been reloaded', () => {
    const folder = createTempDirectory({ 'page.html': cell + loop(expand) });
    const resources = new Resources({ path: folder });
    const old = resources.loadTemplate('page.html');
    expect(old.render({ numbers })).toBe('[6][3][2]');
    writeFileSync(join(folder, 'page.html'), macro('<b>!</b>') + loop(expand));
    utimesSync(join(folder, 'page.html'), 1, 1);
    expect(resources.loadTemplate('page.html').render({ numbers })).toBe('<b>!</b>'.repeat(3));
    expect(old.render({ numbers })).toBe('[6][3][2]');
  });

  test('keeps its link in the chain of an error, and counts towards the depth', async () => {
    const fault = await agreed(`${cell}\n${loop(expand)}`, { numbers: [1, 0] });
    expect(fault).toMatchObject({ line: 1, chain: [{ line: 2, entered: 'macro "m"' }] });
    expect(await agreed(cell + loop(expand), { numbers }, { limits: { depth: 1 } })).toMatchObject({
      code: 'limit-exceeded',
    });
  });

  test('is escaped for the script that it lands in', async () => {
    const source = `${macro('<al-value expr="n">,')}<script>[${loop(expand)}]</script>`;
    expect(await agreed(source, { numbers: ['a'] })).toBe('<script>["a",]</script>');
  });

  test('is no fault until it is expanded', async () => {
    expect(await agreed(macro('<a href="') + loop(expand), { numbers: [] })).toBe('');
  });

  test('agrees with a call, whatever it holds', () => {
    const body = joined('a', '<i>', '<al-value expr="6 // n">', onSecond('b'), '<al-flush>', '<al-exec expr="n -= 1">');
    const pass = joined(
      expand,
      expand,
      'c',
      onSecond(expand),
      onSecond('<al-include name="other.html">'),
      loop(expand),
    );
    const agrees = async (one, other, numbers) =>
      void (await agreed(macro(one) + loop(other), { numbers }, withOther()));
    return fc.assert(fc.property(body, pass, fc.array(fc.nat(3), { maxLength: 4 }), agrees), {
      seed: 3,
      numRuns: 60,
    });
  });
});

describe('a #def in a loop', () => {
  const syntax = 'cheetah';
  const cell = '#def cell($n): [${6 // $n}]\n';
  const loop = (body) => `#for $n in $numbers#${body}#end for#`;
  const numbers = [1, 2, 3];

  test('is copied there', () => {
    expect(new Template(cell + loop('$cell($n)')).generatedClassCode()).toContain('"]["');
  });

  test('gives way to one that overrides it', async () => {
    const path = createTempDirectory({ 'base.tmpl': cell + loop('$cell($n)') });
    const source = '#extends base\n#def cell($n): ($n)\n';
    expect(compile(source, { syntax, path }).render({ numbers })).toBe('(1)(2)(3)');
    expect(compile('#extends base\n', { syntax, path }).render({ numbers })).toBe('[6][3][2]');
  });

  test('gives way to a member or a global that is set meanwhile', async () => {
    const onSecond = (directive) => loop(`#if $n == 2#${directive}#end if#$cell($n)`);
    expect(await agreed(cell + onSecond('#set global $cell = str#'), { numbers }, { syntax })).toBe('[6]23');
    expect(await agreed(cell + onSecond('#set self.cell = str#'), { numbers }, { syntax })).toBe('[6]23');
  });

  test('gives way in the middle of a loop whose text is carried', () => {
    function* changing() {
      yield 1;
      template.cell = (n) => `(${n})`;
      yield 2;
      delete template.cell;
      yield 3;
    }
    const template = new Template(cell + loop('$cell($n)'), { searchList: [{ numbers: changing() }] });
    expect(String(template)).toBe('[6](2)[2]');
  });

  test('starts each pass with none of its locals, and leaves the caller its own', async () => {
    const source = `#def cell($n)##if $n == 1##set $x = 'set'##end if##set $n = 0#$x,#end def#${loop('$cell($n)$n')}`;
    expect(await agreed(source, { numbers, x: 'data' }, { syntax })).toBe('set,1data,2data,3');
  });

  test('agrees with a call, whatever it holds', () => {
    const signature = fc.constantFrom('$n', '$n', '$n=1', '$n, $m=2', '*$n', '');
    const body = joined(
      'a',
      '<i>',
      '${6 // $n}',
      '#if $n#b#end if#',
      '#set $n = 2#',
      '#filter WebSafe#$s#end filter#',
      '$s',
    );
    const pass = joined(
      '$cell($n)',
      '$cell($n)',
      '${cell}',
      'c',
      '$cell(None)',
      '$cell(1 // $n)',
      '<b id="$cell($n)">',
    );
    const options = fc.record({
      escape: fc.constantFrom('none', 'context'),
      filter: fc.constantFrom(undefined, undefined, 'WebSafe'),
    });
    const agrees = async (parameters, one, other, numbers, more) => {
      await agreed(`#def cell(${parameters})#${one}#end def#${loop(other)}`, { numbers, s: '&' }, { syntax, ...more });
    };
    const cases = fc.property(signature, body, pass, fc.array(fc.nat(3), { maxLength: 3 }), options, agrees);
    return fc.assert(cases, { seed: 3, numRuns: 80 });
  });
});

describe('a long page', () => {
  const rows = Array.from({ length: 400 }, (_, index) => `${index}`.repeat(100));
  const list = rows.map((row) => `<p>${row}</p>`).join('');
  const each = (body) => `<al-for vars="row" expr="rows">${body}</al-for>`;
  const paragraph = '<p><al-value expr="row"></p>';

  test.each([
    ['albatross', `a${each(paragraph)}z`],
    ['albatross', `a${each(`<al-for vars="_" expr="[1]">${paragraph}</al-for>`)}z`],
    ['albatross', `a${each(`${paragraph}<al-if expr="row.startswith('390')"><al-flush></al-if>`)}z`],
    ['albatross', `<al-macro name="m">${paragraph}</al-macro>a${each('<al-expand name="m"/>')}z`],
    ['cheetah', 'a#for $row in $rows + [0]##if not $row##break##end if#<p>$row</p>#end for#z'],
    ['cheetah', 'a#for $row in $rows##call str#<p>$row</p>#end call##end for#z', 'none'],
    ['cheetah', 'a#for $_ in [1]##call str##for $row in $rows#<p>$row</p>#end for##end call##end for#z', 'none'],
    ['cheetah', '#def p($row): <p>$row</p>\na#for $row in $rows#$p($row)#end for#z'],
  ])('keeps its order in %s: %s', async (syntax, source, escaping = 'context') => {
    expect(await agreed(source, { rows }, { syntax, escape: escaping })).toBe(`a${list}z`);
  });

  test('keeps its order when a call that flushes follows copies', async () => {
    const late = `<al-if expr="row.startswith('390')"><al-macro name="m"><al-flush>${paragraph}</al-macro></al-if>`;
    const source = `<al-macro name="m">${paragraph}</al-macro>${each(`<al-expand name="m"/>${late}`)}`;
    expect(await agreed(source, { rows })).toBe(list);
  });
});
