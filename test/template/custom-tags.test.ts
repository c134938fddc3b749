import { Content, compile, EmptyTag, EnclosingTag } from 'albatross-ts';
import { expect, test } from 'vitest';
import { captureError, render } from '../support/templates.js';

class Badge extends EmptyTag {
  static name = 'alx-badge';
  constructor(ctx, filename, lineNum, attribs) {
    super(ctx, filename, lineNum, attribs);
    this.assertHasAttrib('expr');
  }
  toHtml(ctx) {
    ctx.writeContent('<a');
    this.writeAttribsExcept(ctx, 'expr');
    ctx.writeContent(`>${Number(ctx.evalExpr(this.getAttrib('expr')))}@${this.lineNum}</a>`);
  }
}

class Shout extends EnclosingTag {
  static name = 'alx-shout';
  toHtml(ctx) {
    ctx.pushContentTrap();
    this.content.toHtml(ctx);
    ctx.writeContent(ctx.popContentTrap().toUpperCase());
  }
}

class Otherwise extends EmptyTag {
  static name = 'alx-otherwise';
}

class Unless extends EnclosingTag {
  static name = 'alx-unless';
  branches = [new Content()];
  append(item) {
    if (item instanceof Otherwise) this.branches.push(new Content());
    else this.branches.at(-1).append(item);
  }
  toHtml(ctx) {
    this.branches[ctx.locals[this.getAttrib('name')] ? 1 : 0].toHtml(ctx);
  }
}

class Plain extends EnclosingTag {
  static name = 'alx-plain';
}

class Slow extends EnclosingTag {
  static name = 'alx-slow';
  async toHtml(ctx) {
    ctx.writeContent(await Promise.resolve('('));
    await this.content.toHtmlAsync(ctx);
    ctx.writeContent(')');
  }
}

const tags = [Badge, Shout, Otherwise, Unless, Plain, Slow];

test.each([
  [
    'a\n<ALX-Badge expr="n + 1" id=\'x\' titleexpr="s" hiddenbool="not n" download>b',
    'a\n<a id="x" title="&lt;" download>3@2</a>b',
  ],
  ['<alx-badge expr="1" hrefexpr="\'/a?b&c\'">', '<a href="/a?b&amp;c">1@1</a>'],
  ['a<alx-shout>b<al-for vars="c" expr="\'xy\'"><al-value expr="c"></al-for></alx-shout>c', 'aBXYc'],
  ['<al-macro name="m"><alx-shout><al-usearg></alx-shout></al-macro><al-expand name="m">hi</al-expand>', 'HI'],
  ['<alx-unless name="n">no<alx-otherwise>yes <al-value expr="n"></alx-unless>', 'yes 2'],
  ['<al-for vars="n" expr="0, 1"><alx-unless name="n">no<alx-otherwise>yes</alx-unless></al-for>', 'noyes'],
  ['<alx-plain><i title="<al-value expr="s">"></alx-plain>', '<i title="&lt;">'],
])('%s', (source, expected) => expect(render(source, { n: 2, s: '<' }, { tags })).toBe(expected));

test('tags and their content can await', async () => {
  const page = compile('a<alx-slow><alx-plain><al-value expr="n"></alx-plain></alx-slow>b', { tags });
  expect(await page.renderAsync({ n: Promise.resolve(1) })).toBe('a(1)b');
  expect(captureError(() => page.render({ n: 1 })).code).toBe('unexpected-promise');
});

test('faults name the place of the tag', () => {
  expect(captureError(() => compile('\n <alx-badge>', { tags }))).toMatchObject({
    line: 2,
    column: 2,
    reason: '<alx-badge>: the attribute "expr" is needed',
  });
  expect(captureError(() => render('\n<alx-badge expr="gone">', {}, { tags }))).toMatchObject({
    code: 'undefined-name',
    line: 2,
    column: 18,
    chain: [],
  });
  expect(captureError(() => compile('<alx-badeg>', { tags })).reason).toContain('did you mean "alx-badge"?');
});

test('a class needs a tag name', () => {
  expect(captureError(() => compile('', { tags: [class Nameless extends EmptyTag {}] })).message).toContain(
    'static name',
  );
});
