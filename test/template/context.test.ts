import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Resources, SecurityError, SimpleContext, Template, TemplateLoadError } from 'albatross-ts';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { captureError } from '../support/templates.js';

class Recording extends SimpleContext {
  sent = [];
  inputs = [];
  sendContent(text) {
    this.sent.push(text);
  }
  inputAdd(...input) {
    this.inputs.push(input);
  }
}

test('SimpleContext writes to standard output', () => {
  const path = createTempDirectory({ 'a.html': '<al-value expr="greeting + name">' });
  const program = `import { SimpleContext } from 'albatross-ts';
    const ctx = new SimpleContext(${JSON.stringify(path)});
    ctx.setGlobals({ greeting: 'Hello, ', name: 'nobody' });
    ctx.locals.name = 'Ida';
    ctx.loadTemplate('a.html').toHtml(ctx);
    ctx.flushContent();`;
  expect(spawnSync(process.execPath, ['--input-type=module', '-e', program], { encoding: 'utf8' }).stdout).toBe(
    'Hello, Ida',
  );
});

test('SimpleContext takes the template options', () => {
  const source = '<al-for iter="r" expr="xrange(len(rows) / 2)"><al-value expr="rows[r.value()].first_name"></al-for>';
  const ctx = new Recording(createTempDirectory({ 'old.html': source }), { python2: true });
  ctx.locals.rows = [{ firstName: 'Ida' }, { firstName: 'Jo' }, { firstName: 'Bo' }];
  ctx.runTemplate('old.html');
  ctx.flushContent();
  expect(ctx.sent).toEqual(['Ida']);
});

test('traps nest and hold back a flush', () => {
  const ctx = new Recording(createTempDirectory({ 'a.html': 'a<al-flush>b' }));
  ctx.writeContent('1');
  ctx.pushContentTrap();
  ctx.runTemplate('a.html');
  ctx.pushContentTrap();
  ctx.writeContent('inner');
  expect([ctx.popContentTrap(), ctx.popContentTrap(), ctx.sent]).toEqual(['inner', 'ab', []]);
  ctx.runTemplate('a.html');
  ctx.flushContent();
  ctx.writeContent('dropped');
  ctx.resetContent();
  ctx.flushHtml();
  expect(ctx.sent).toEqual(['1a', 'b']);
  expect(captureError(() => ctx.popContentTrap()).code).toBe('misuse');
});

test('templates of one context share names and macros, and report their inputs', () => {
  const ctx = new Recording([]);
  const macros = new Template(
    ctx,
    'macros',
    '<al-macro name="m"><al-input type="checkbox" name="c" list valueexpr="n"></al-macro>',
  );
  expect(macros.filename).toBe('macros');
  new Template(ctx, 'one', '<al-exec expr="n = \'<\'">').toHtml(ctx);
  new Template(ctx, 'two', '<al-expand name="m"/><al-select name="s" multiple/><al-input type="file" name="f">').toHtml(
    ctx,
  );
  expect(ctx.inputs).toEqual([
    ['checkbox', 'c', '<', true],
    ['select', 's', null, true],
    ['file', 'f', null, false],
  ]);
  expect(ctx.evalExpr('n * 2')).toBe('<<');
  ctx.clearLocals();
  expect(ctx.hasValue('n')).toBe(false);
});

describe('loaders', () => {
  test.each([
    [{}, ['new', true]],
    [{ reload: false }, ['old', false]],
    [{ cache: false }, ['new', false]],
  ])('%j after a file has changed', (options, [text, givenAgain]) => {
    const path = createTempDirectory({ 'a.html': 'old' });
    const resources = new Resources({ path, ...options });
    expect(resources.loadTemplateOnce('a.html').render()).toBe('old');
    expect(resources.loadTemplateOnce('a.html')).toBeUndefined();
    const first = resources.loadTemplate('a.html');
    expect(resources.loadTemplate('a.html') === first).toBe(options.cache !== false);
    writeFileSync(join(path, 'a.html'), '\nnew');
    expect(resources.loadTemplate('a.html').render()).toBe(text);
    expect(resources.loadTemplateOnce('a.html') !== undefined).toBe(givenAgain);
  });

  test('loading a file registers its macros, and reloading withdraws those that have gone', () => {
    const path = createTempDirectory({
      'm.html': '<al-macro name="a">A</al-macro><al-lookup name="l"/>',
      'page.html': '<al-expand name="b"/>',
    });
    const resources = new Resources({ path });
    resources.loadTemplate('m.html');
    resources.registerMacro('b', resources.getMacro('a'));
    expect(resources.loadTemplate('page.html').render()).toBe('A');
    writeFileSync(join(path, 'm.html'), '');
    resources.loadTemplate('m.html');
    expect([resources.getMacro('a'), resources.getLookup('l')]).toEqual([undefined, undefined]);
  });

  test('a missing file is a TemplateLoadError', () => {
    const resources = new Resources({ path: createTempDirectory() });
    expect(resources.hasTemplate('a.html')).toBe(false);
    expect(() => resources.loadTemplate('a.html')).toThrow(TemplateLoadError);
  });
});

describe('fields', () => {
  const context = () => {
    const ctx = new Recording([]);
    class Guest {
      firstName = 'Ida';
      greet() {}
    }
    Object.assign(ctx.locals, {
      rows: [{ code: 1 }],
      guest: new Guest(),
      byId: new Map([[4, new Map()]]),
      nothing: null,
    });
    return ctx;
  };

  test.each(['rows[0].code', 'rows[0]', 'guest.last', 'guest.first_name', 'byId[4].k', 'fresh', 'edit:42', 'a,b'])(
    '%s can be set',
    (name) => {
      const ctx = context();
      ctx.setValue(name, 'v');
      expect([ctx.getValue(name), ctx.hasValues(name, 'nothing')]).toEqual(['v', true]);
    },
  );

  test('a name in Python spelling sets the member that it reads', () => {
    const ctx = context();
    ctx.setValue('guest.first_name', 'Jo');
    expect({ ...ctx.locals.guest }).toEqual({ firstName: 'Jo' });
  });

  test.each(['_secret', '__proto__', 'guest._role', 'guest.__proto__.x', 'guest.constructor.prototype.x'])(
    '%s is forbidden',
    (name) => {
      expect(() => context().setValue(name, 'v')).toThrow(SecurityError);
    },
  );

  test.each([
    'gone.a',
    'rows[1].code',
    'rows[99999999]',
    'rows.length',
    'nothing.a',
    'guest.greet',
    'guest.greet.x',
    'guest.toString.x',
  ])('%s leads nowhere', (name) => expect(captureError(() => context().setValue(name, 'v')).code).toBe('bad-field'));

  test('no name changes a prototype', async () => {
    const word = fc.constantFrom(
      'rows',
      'guest',
      'byId',
      '.',
      '[0]',
      '[4]',
      '__proto__',
      'constructor',
      'prototype',
      'x',
      ',',
      'greet',
      'valueOf',
    );
    const property = fc.property(fc.array(word, { maxLength: 7 }), (words) => {
      const ctx = context();
      try {
        ctx.setValue(words.join(''), 'v');
      } catch (error) {
        expect(['forbidden', 'bad-field']).toContain(error.code);
      }
      for (const shared of [
        Object.prototype,
        Array.prototype,
        Map.prototype,
        Object.getPrototypeOf(ctx.locals.guest),
      ]) {
        expect(Object.keys(shared)).toEqual([]);
      }
    });
    await fc.assert(property, { seed: 3, numRuns: 2000 });
  });
});
