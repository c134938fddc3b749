import { compile, EmptyTag } from 'albatross-ts';
import { describe, expect, test } from 'vitest';
import { render } from '../../support/templates.js';

const cheetah = (source, data = {}, options = {}) =>
  render(source, data, { syntax: 'cheetah', escape: 'context', ...options });

describe('attributes of Alpine, Vue and htmx', () => {
  test.each(['x-data', 'x-on:click.once', '@click', ':class', 'v-if', 'hx-on:click', 'hx-on-click', 'DATA-HX-VALS'])(
    '%s is a script',
    (name) => {
      const source = `<p ${name}="f('$v', $v)">`;
      expect(cheetah(source, { v: "'" })).toBe(`<p ${name}="f('\\u0027', &quot;\\u0027&quot;)">`);
    },
  );

  test.each([
    ['<a hx-get="/r/$v?q=$v">', 'a b&', '<a hx-get="/r/a%20b%26?q=a%20b%26">'],
    ['<a hx-post="$v">', 'javascript:x', '<a hx-post="about:invalid#unsafe-url">'],
    ['<img srcset="$v">', 'a.png 1x, b.png 2x', '<img srcset="a.png 1x, b.png 2x">'],
    ['<img srcset="/i?n=$v 1x, $v 2x">', '/a b?c', '<img srcset="/i?n=%2Fa%20b%3Fc 1x, /a%20b?c 2x">'],
    ['<img srcset="a.png ${v}w">', '1w, b.png 2', '<img srcset="a.png 1w%2C%20b.png%202w">'],
    [
      '<p x-ref="$v" x-transition:enter="$v" hx-target="$v">',
      'a',
      '<p x-ref="a" x-transition:enter="a" hx-target="a">',
    ],
    ['<p $v>', 'x-init="go()"', '<p unsafe-name>'],
    ['<p $v>', 'title="x-init"', '<p title="x-init">'],
    ['<p$v>', ' x-init="go()"', '<p unsafe-name>'],
    ['<p hx-$v="1">', 'on:click', '<p hx-unsafe-name="1">'],
    ['<p x-on:$v="f($v)">', 'click', '<p x-on:click="f(&quot;click&quot;)">'],
  ])('%s', (source, v, expected) => expect(cheetah(source, { v })).toBe(expected));

  test('computed attributes of standard and custom tags', () => {
    class Box extends EmptyTag {
      static name = 'alx-box';
      toHtml(ctx) {
        this.writeAttribsExcept(ctx);
      }
    }
    const data = { v: { a: "'" } };
    const attribute = ' x-data="{&quot;a&quot;:&quot;\\u0027&quot;}"';
    expect(render('<al-p x-dataexpr="v"></al-p>', data)).toBe(`<p${attribute}></p>`);
    expect(render('<alx-box x-dataexpr="v">', data, { tags: [Box] })).toBe(attribute);
  });
});

describe('empty elements in SVG', () => {
  const v = 'Ann & Bo';
  test.each([
    '<svg><style/></svg>',
    '<svg viewBox="0 0 $n 1"><title>$n</title><desc>d</desc><g><script href="a.js" /></g></svg>',
    '<svg>\n#for i in [1]\n<path d="$n"/>\n#end for\n<style/><title/></svg>',
  ])('%s is followed by text', (start) => expect(cheetah(`${start}$v`, { v, n: 1 })).toMatch(/>Ann &amp; Bo$/));

  test.each([
    '<script/>',
    '<svg></svg><script/>',
    '<svg/><script/>',
    '<!-- <svg> --><script/>',
    '<svg><foreignObject><script/>',
    '<svg><p><script/>',
    '#if $n\n<svg>\n#end if\n<script/>',
    '<svg>\n#for i in [1]\n</svg>\n#end for\n<script/>',
  ])('%s may be followed by a script', (start) =>
    expect(cheetah(`${start}$v`, { v, n: 1 })).toMatch(/"Ann \\u0026 Bo"$/),
  );
});

describe('what is encoded already', () => {
  const data = { query: new URLSearchParams({ a: 'x y', b: '&' }), d: { a: 'x y', b: '&' }, t: 'a&b' };
  const imports = '#from urllib.parse import quote, urlencode\n#import json\n';
  test.each([
    ['<a href="/l?$query">', '<a href="/l?a=x+y&amp;b=%26">'],
    ['<a href="/l?p=1&amp;$query">', '<a href="/l?p=1&amp;a=x+y&amp;b=%26">'],
    ['<a href="/l?next=$query">', '<a href="/l?next=a%3Dx%2By%26b%3D%2526">'],
    ['<a href="/l?$t">', '<a href="/l?a%26b">'],
    ['#set q = urlencode($d)\n<a href="/l?$q">', '<a href="/l?a=x+y&amp;b=%26">'],
    ['#set global q = urlencode($d)\n<a href="/l?$q">', '<a href="/l?a=x+y&amp;b=%26">'],
    ['#set q = urlencode($d)\n<a href="/l?next=$q">', '<a href="/l?next=a%3Dx%2By%26b%3D%2526">'],
    ["#set q = 'p=1'\n#if $t\n#set q += '&t=' + quote($t)\n#end if\n<a href=\"?$q\">", '<a href="?p=1&amp;t=a%26b">'],
    ['#set q = quote($t)\n#for i in [1]\n<a href="/f/$q?t=$q">#slurp\n#end for', '<a href="/f/a%26b?t=a%26b">'],
    ['#set q = quote($t)\n#set q = $t\n<a href="?t=$q">', '<a href="?t=a%26b">'],
    ['#if not $d\n#set t = quote($t)\n#end if\n<a href="?t=$t">', '<a href="?t=a%26b">'],
    ['#set j = json.dumps([1])\n<script>f($j)</script>', '<script>f([1])</script>'],
  ])('%s', (source, expected) => expect(cheetah(imports + source, data)).toBe(expected));

  test('through al-exec', () => {
    const source = `<al-exec expr="from urllib.parse import urlencode; q = urlencode(d)"><a href="?<al-value expr="q">">`;
    expect(render(source, data)).toBe('<a href="?a=x+y&amp;b=%26">');
  });
});

describe('a #try that can fail inside a tag', () => {
  const source = '[\n#try\n<b>$name</b><img src="/i/$icon">\n#except NotFound\nnone\n#end try\n<p>$name</p>';
  const page = compile(source, { syntax: 'cheetah', escape: 'context' });

  test('is written whole or not at all', async () => {
    expect(page.render({ name: '<', icon: 'a b' })).toBe('[\n<b>&lt;</b><img src="/i/a%20b">\n<p>&lt;</p>');
    expect(page.render({ name: '<' })).toBe('[\nnone\n<p>&lt;</p>');
    expect(await page.renderAsync({ name: '<' })).toBe('[\nnone\n<p>&lt;</p>');
  });

  test('keeps its text when the place is known anyway', () => {
    expect(cheetah('#try\n<b>$absent\n#except\n</b>\n#end try\n$n', { n: 1 })).toBe('<b></b>\n1');
  });
});
