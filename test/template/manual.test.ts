// What the manuals of the originals describe for programs.
import { readFileSync } from 'node:fs';
import { compile, EmptyTag, EnclosingTag, Resources, TemplateContext, Text, version } from 'albatross-ts';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { captureError, render } from '../support/templates.js';

function textOf(ctx, name) {
  ctx.pushContentTrap();
  ctx.runTemplate(name);
  return ctx.popContentTrap();
}

test('the version is that of the package', () => {
  expect(version).toBe(JSON.parse(readFileSync('package.json', 'utf8')).version);
});

test("includes go through a context's own loadTemplate", () => {
  const path = createTempDirectory({
    'de/page.html': '[<al-include name="foot.html">]',
    'de/foot.html': 'Fuß',
    'foot.html': 'foot',
  });
  class German extends TemplateContext {
    loadTemplate(name) {
      return super.loadTemplate(`de/${name}`);
    }
  }
  expect(textOf(new German(new Resources({ path })), 'page.html')).toBe('[Fuß]');
});

describe('an include that starts with a dot', () => {
  const views = () =>
    new Resources({
      path: `${createTempDirectory({
        'secret.html': 'secret',
        'root/foot.html': 'root',
        'root/a/foot.html': 'a',
        'root/a/b/near.html': 'near',
        'root/a/b/page.html': '<al-include expr="name">',
        'root/a/b/page.tmpl': '#include $name\n#include raw $name',
      })}/root`,
    });

  test.each([
    ['../foot.html', 'a'],
    ['../../foot.html', 'root'],
    ['./near.html', 'near'],
    ['./foot.html', 'root'],
  ])('%s', (name, expected) => {
    expect(views().loadTemplate('a/b/page.html').render({ name })).toBe(expected);
    expect(views().loadTemplate('a/b/page.tmpl').render({ name })).toBe(expected + expected);
  });

  test.each(['../../../secret.html', '../secret.html', 'near.html'])('%s is out of reach', (name) => {
    expect(captureError(() => views().loadTemplate('a/b/page.html').render({ name })).code).toMatch(
      /not-found|outside-root/,
    );
  });
});

test('ctx.globals are searched after the locals', () => {
  const ctx = new TemplateContext(
    new Resources({ path: createTempDirectory({ 'a.html': '<al-value expr="a, b, len">' }) }),
  );
  Object.assign(ctx.globals, { a: 1, b: 2, len: 3 });
  ctx.locals.a = 0;
  expect(textOf(ctx, 'a.html')).toBe('(0, 2, 3)');
  ctx.globals = { b: 5, len: 6 };
  expect(textOf(ctx, 'a.html')).toBe('(0, 5, 6)');
});

describe('<al-namespace>', () => {
  const page = compile(
    '<al-macro name="m"><al-value expr="name"></al-macro><al-namespace expr="ship"><al-expand name="m"/> <al-value expr="port">' +
      '<al-exec expr="crew_size += 1; other = 1"></al-namespace> <al-value expr="name, other">',
  );

  test.each(['render', 'renderAsync'])("reads and assigns the object's names in %s", async (method) => {
    const ship = { name: 'Kea', crewSize: 2 };
    expect(await page[method]({ ship, name: 'outer', port: 'Otago' })).toBe('Kea Otago (&#39;outer&#39;, 1)');
    expect(ship).toEqual({ name: 'Kea', crewSize: 3 });
  });

  test('refuses what is no object', () => {
    expect(captureError(() => page.render({ ship: null })).reason).toMatch(/needs an object or a dict, not 'NoneType'/);
  });
});

describe('the macro arguments of a context', () => {
  class Twice extends EmptyTag {
    static name = 'alx-twice';
    toHtml(ctx) {
      const argument = ctx.getMacroArg(this.getAttrib('name'));
      argument.toHtml(ctx);
      argument.toHtml(ctx);
    }
  }
  class Supply extends EnclosingTag {
    static name = 'alx-supply';
    toHtml(ctx) {
      ctx.pushMacroArgs({ word: new Text('pushed') });
      this.content.toHtml(ctx);
      ctx.popMacroArgs();
    }
  }
  const options = { tags: [Twice, Supply] };

  test('can be read and supplied by custom tags', () => {
    const source =
      '<al-macro name="m"><alx-twice> <alx-supply>(<al-usearg name="word">,<alx-twice name="word">)</alx-supply> <al-usearg name="word"></al-macro>' +
      '<al-expand name="m" wordarg="given"><al-value expr="1"></al-expand>';
    expect(render(source, {}, options)).toBe('11 (pushed,pushedpushed) given');
  });

  test('a missing one is an error', () => {
    expect(captureError(() => render('<alx-twice name="x">', {}, options)).code).toBe('undefined-definition');
    expect(captureError(() => new TemplateContext(new Resources()).popMacroArgs()).code).toBe('misuse');
  });
});

test("PSP's <end> closes a block only where nothing else does", () => {
  expect(render('<% for i in range(2): %><%= i %><end>.', {}, { syntax: 'psp' })).toBe('01.');
  expect(render('<% for i in range(2): %><end><%end%>.', {}, { syntax: 'psp' })).toBe('<end><end>.');
});

test('calendar.Day and calendar.Month have names', () => {
  const source =
    "#from calendar import Day, Month, month_name\n$Day(0).name $Month.MAY $Month['MAY'].value ${[Day.SUNDAY]} $month_name[Month.MAY] ${Day.TUESDAY + 1} $len(list(Month))";
  expect(render(source, {}, { syntax: 'cheetah' })).toBe('MONDAY 5 5 [calendar.SUNDAY] May 2 12');
});
