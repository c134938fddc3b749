import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { compile, TemplateError, TemplateLoadError } from 'albatross-ts';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { captureError, render } from '../../support/templates.js';

describe('T1: positions', () => {
  const files = {
    'layout.html': '<al-macro name="page">\n<main><al-usearg></main>\n</al-macro>',
    'row.html': 'first\n  <td><al-value expr="room.seats // per_table"></td>',
  };

  test('a fault deep inside names each step that led there', () => {
    const path = createTempDirectory(files);
    const source =
      '<al-include name="layout.html">\n<al-expand name="page">\n <al-include name="row.html">\n</al-expand>';
    const fault = captureError(() =>
      render(source, { room: { seats: 4 }, per_table: 0 }, { path, filename: 'page.html' }),
    );
    expect(fault).toBeInstanceOf(TemplateError);
    expect(fault.message.replaceAll(`${path}/`, '').split('\n')).toEqual([
      'row.html:2:34: ZeroDivisionError: integer division or modulo by zero',
      '    2 |   <td><al-value expr="room.seats // per_table"></td>',
      '      |                                  ^',
      '  in "row.html", from page.html:3:2',
      '    3 |  <al-include name="row.html">',
      '      |  ^',
      '  in the unnamed argument, from layout.html:2:7',
      '    2 | <main><al-usearg></main>',
      '      |       ^',
      '  in macro "page", from page.html:2:1',
      '    2 | <al-expand name="page">',
      '      | ^',
    ]);
    expect(fault.stack).toContain('in macro "page"');
    expect(JSON.parse(JSON.stringify(fault))).toMatchObject({
      code: 'expression-failed',
      line: 2,
      chain: { length: 3 },
    });
  });

  test('a fault just after an include or macro belongs to the outer template', () => {
    const source = '<al-include name="layout.html"><al-expand name="page"/>\n\n<al-value expr="gone">';
    const fault = captureError(() => render(source, {}, { path: createTempDirectory(files), filename: 'page.html' }));
    expect(fault).toMatchObject({ filename: 'page.html', line: 3, column: 17, chain: [] });
  });

  test('a syntax error in an include names the includer too', () => {
    const fault = captureError(() =>
      render('\n<al-include name="a.html">', {}, { path: createTempDirectory({ 'a.html': '<al-value expr="1 +">' }) }),
    );
    expect(fault).toMatchObject({ code: 'syntax', line: 1, chain: [{ line: 2 }] });
  });

  test("a host function's error is the cause", () => {
    const cause = new RangeError('no such floor');
    const fault = captureError(() =>
      render('<al-value expr="1 + f(a.b)">', {
        a: { b: 1 },
        f: () => {
          throw cause;
        },
      }),
    );
    expect(fault).toMatchObject({ cause, column: 21, reason: expect.stringContaining('no such floor') });
  });

  test('columns allow for escaped quotes and count characters', () => {
    expect(captureError(() => render('😀<al-value expr="\\"a\\" + gone">')).column).toBe(26);
  });
});

describe('T2: what is missing', () => {
  test('a name, with its whole path and a near match', () => {
    const fault = captureError(() => render('<al-value expr="bokking.room.name">', { booking: {} }));
    expect(fault.code).toBe('undefined-name');
    expect(fault.reason).toBe(
      `NameError: name 'bokking' is not defined (in bokking.room.name); did you mean "booking"?`,
    );
  });

  test('an attribute', () => {
    const fault = captureError(() => render('<al-value expr="booking.rom.name">', { booking: { room: {} } }));
    expect(fault.column).toBe(25);
    expect(fault.reason).toMatch(/booking\.rom\.name.*did you mean "room"/);
  });

  test('a file, with the paths tried', () => {
    const path = [createTempDirectory(), createTempDirectory()];
    const fault = captureError(() => render('a\n<al-include name="gone.html">', {}, { path }));
    expect(fault).toMatchObject({ code: 'template-not-found', line: 2, cause: expect.any(TemplateLoadError) });
    expect(fault.reason).toContain(`tried ${path[0]}/gone.html, ${path[1]}/gone.html`);
  });

  test.each([
    ['<al-macro name="frame"/><al-expand name="fraem"/>', 'macro "fraem" is not defined; did you mean "frame"?'],
    ['<al-value expr="1" lookup="x">', 'lookup "x" is not defined'],
    ['<al-macro name="m"><al-usearg name="x"></al-macro><al-expand name="m"/>', 'macro argument "x" is not defined'],
    ['<al-usearg>', '<al-usearg> stands outside any macro'],
  ])('%s', (source, reason) =>
    expect(captureError(() => render(source))).toMatchObject({ code: 'undefined-definition', reason }),
  );

  test('a module, and only when the import runs', () => {
    const page = compile('<al-if expr="wanted"><al-exec expr="import ledger"></al-if>.');
    expect(page.render({ wanted: false })).toBe('.');
    expect(captureError(() => page.render({ wanted: true })).reason).toContain('ledger');
  });
});

describe('T11: roots', () => {
  const tree = () => {
    const top = createTempDirectory({
      'views/a/in.html': 'in',
      'views-old/out.html': 'out',
      'more/extra.html': 'extra',
    });
    symlinkSync(join(top, 'views-old/out.html'), join(top, 'views/leaves.html'));
    symlinkSync(join(top, 'more/extra.html'), join(top, 'views/stays.html'));
    const include = (name) =>
      render('<al-include expr="name">', { name }, { path: [join(top, 'views'), join(top, 'more')] });
    return { top, include };
  };

  test('a real path inside any root is allowed', () => {
    const { top, include } = tree();
    const names = ['a/../a/in.html', join(top, 'views/a/in.html'), 'extra.html', 'stays.html', '../more/extra.html'];
    expect(names.map(include)).toEqual(['in', 'in', 'extra', 'extra', 'extra']);
  });

  test('one outside is refused', () => {
    const { top, include } = tree();
    for (const name of ['../views-old/out.html', join(top, 'views-old/out.html'), 'leaves.html']) {
      expect(captureError(() => include(name)).code).toBe('outside-root');
    }
    for (const name of ['a', '', 'a\0b']) expect(captureError(() => include(name)).code).toBe('template-not-found');
  });

  test('without a path nothing can be included', () => {
    expect(captureError(() => render('<al-include name="package.json">')).reason).toContain('"path" option');
  });
});

test.each([
  [
    '<al-if expr="1">\n<al-for vars="a" expr="b"></al-if>',
    'unbalanced-block',
    'found </al-if>, but expected </al-for> for the tag on line 2',
  ],
  ['<al-if expr="1">', 'unbalanced-block', '<al-if> is never closed; expected </al-if>'],
  ['</al-for>', 'unbalanced-block', 'found </al-for>, but no tag is open'],
  ['<al-value expr="1"></al-value>', 'unbalanced-block', '<al-value> has no content, so it takes no closing tag'],
  ['<al-comment><al-if expr="1"></al-comment>', 'unbalanced-block', 'expected </al-if>'],
  ['<al-else>', 'unbalanced-block', '<al-else> must stand directly inside <al-if>'],
  ['<al-if expr="1"><al-else><al-elif expr="2"></al-if>', 'unbalanced-block', 'cannot follow <al-else>'],
  ['<al-for expr="a"/>', 'bad-attribute', '<al-for> needs the attribute "iter" or "vars"'],
  ['<al-value expr>', 'bad-attribute', '"expr" needs a value in quotes'],
  ['<al-for iter="i" expr="a" cols="0"/>', 'bad-attribute', 'cols="0" must be a whole number from 1 up'],
  ['<al-for iter="i" expr="a" flow="up"/>', 'bad-attribute', 'must be "down" or "across"'],
  ['<al-input type="chekbox" name="a">', 'bad-attribute', 'is not a type of input'],
  ['<al-input type="radio" name="a">', 'bad-attribute', '"valueexpr" or "value"'],
  ['<al-input>', 'bad-attribute', '"name"'],
  ['<alx-chart>', 'unknown-tag', '<alx-chart> is not a known tag'],
  ['<alx-form name="f">', 'unknown-tag', 'add FormTag from albatross-ts/forms to the option "tags"'],
  ['<al-require feature="charts">', 'unmet-requirement', '"charts"'],
  ['<al-exec expr="break">', 'syntax', 'outside a loop'],
  ['<al-for vars="a" expr="b"><al-exec expr="break"></al-for>', 'syntax', 'outside a loop'],
  ['<al-exec expr="return 1">', 'syntax', 'outside a function'],
])('%j does not compile', (source, code, reason) => {
  expect(captureError(() => compile(source))).toMatchObject({ code, reason: expect.stringContaining(reason) });
});

test.each([{ syntax: 'jinja' }, { escape: true }, { limits: { depth: 0 } }, { limits: { deep: 3 } }])(
  'the options %j are refused',
  (options) => {
    expect(captureError(() => compile('', options)).code).toBe('bad-argument');
  },
);

describe('limits', () => {
  test.each([
    ['size', 'x'.repeat(101), { templateSize: 100 }],
    ['nested tags', '<al-div>'.repeat(100_000), {}],
    ['nested brackets', `<al-value expr="${'('.repeat(100_000)}">`, {}],
    ['a macro that expands itself', '<al-macro name="m"><al-expand name="m"/></al-macro><al-expand name="m"/>', {}],
    ['a function that calls itself', '<al-exec expr="def f(): f()\nf()">', {}],
  ])('%s', (_, source, limits) => {
    const fault = captureError(() => render(source, {}, { limits }));
    expect(fault.code).toBe('limit-exceeded');
    expect(fault.message.length).toBeLessThan(5000);
  });

  test('a file that includes itself', async () => {
    const page = compile('<al-include name="a.html">', {
      path: createTempDirectory({ 'a.html': '<al-include name="a.html">' }),
    });
    expect(captureError(() => page.render()).code).toBe('limit-exceeded');
    await expect(page.renderAsync()).rejects.toMatchObject({ code: 'limit-exceeded' });
  });

  test('what is just inside them works', async () => {
    const deep = `${'<al-for iter="i" expr="[1]">'.repeat(150)}<al-value expr="${'-('.repeat(70)}1${')'.repeat(70)}">${'</al-for>'.repeat(150)}`;
    expect(await compile(deep).renderAsync()).toBe('1');
    const long = `<al-if expr="0">${Array.from({ length: 20_000 }, (_, n) => `<al-elif expr="n == ${n}">${n}`).join('')}</al-if>`;
    expect(render(long, { n: 19_999 })).toBe('19999');
  });
});
