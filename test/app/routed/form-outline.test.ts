// A page's buttons come from its compiled templates, unless it writes raw HTML. Both ways must give the same form.
import { markup } from 'albatross-ts';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { ask, createRoutedApp } from './support.js';

const ACTION_NAMES = ['a', 'b', 'c'];
const RAW_WRITE = `<al-if expr="isRaw"><al-value expr="''" noescape></al-if>`;
const MACROS =
  '<al-macro name="box"><div><al-usearg></div></al-macro>' +
  '<al-macro name="locked"><fieldset disabled><al-usearg></fieldset></al-macro>';
const DATA = { yes: true, no: false, text: 'b', html: markup('<button name="c">C</button>'), none: [], two: [1, 2] };

const LEAVES = [
  ...ACTION_NAMES.map((name) => `<button name="${name}">x</button>`),
  '<BUTTON NAME=a VALUE=1 class="x">x</BUTTON>',
  `<button name='b' disabled>x</button>`,
  '<button type="button" name="c">x</button>',
  '<button name="a" confirm="Sure &amp; certain?">x</button>',
  '<button name="b" formaction="/other" formmethod="post">x</button>',
  '<button name="c" form="main">x</button>',
  '<button name="a" title="a > b">x</button>',
  '<button name="a" class="<al-value expr="text"> <al-if expr="yes">on</al-if>">x</button>',
  '<button name="<al-value expr="text">">x</button>',
  '<button name="b"<al-if expr="yes"> disabled</al-if>>x</button>',
  '<button name="b" <al-if expr="no">disabled</al-if>>x</button>',
  '<al-button name="c" disabledbool="yes">x</al-button>',
  '<al-button name="c" valueexpr="text">x</al-button>',
  '<input type="submit" name="a">',
  '<input type=IMAGE name="b" />',
  '<al-input type="submit" name="c" value="C">',
  `<al-input typeexpr="'submit'" name="a" value="A">`,
  '<input name="plain" value="submit">',
  '<al-value expr="text">',
  '<al-value expr="html">',
  `<al-value expr="'<button name=a>'" noescape>`,
  `<al-value expr="'<button name=a>'">`,
  `<al-exec expr="__ctx__.writeContent('<button name=b>')">`,
  '<al-include name="button.html">',
  '<al-include name="button.tmpl">',
  '<!-- <button name="a"> -->',
  '<!-- note -->',
  `<script>if (1 < 2) alert('<button name="b">')</script>`,
  '<textarea><button name="c"></textarea>',
  '<al-if expr="yes"><fieldset disabled></al-if>',
  '</fieldset>',
  '</form>',
  '<form action="/search">',
  '1 < 2',
];
const WRAPPERS = [
  ['<div>', '</div>'],
  ['<fieldset>', '</fieldset>'],
  ['<fieldset disabled>', '</fieldset>'],
  ['<al-fieldset disabledbool="yes">', '</al-fieldset>'],
  ['<legend>', '</legend>'],
  ['<template>', '</template>'],
  ['<title><al-expand name="box">', '</al-expand></title>'],
  ['<!-- <al-expand name="box">', '</al-expand> -->'],
  ['<al-if expr="yes">', '</al-if>'],
  ['<al-if expr="no">', '</al-if>'],
  ['<al-for vars="item" expr="none">', '</al-for>'],
  ['<al-for vars="item" expr="two">', '</al-for>'],
  ['<al-expand name="box">', '</al-expand>'],
  ['<al-expand name="locked">', '</al-expand>'],
];
const FORM_TAGS = ['<al-form>', '<al-form id="main">', '<al-form method="get">', '<al-form title="<form x">'];

const wrap = (content) => fc.tuple(fc.constantFrom(...WRAPPERS), content).map(([tags, inner]) => tags.join(inner));
const join = (item, maxLength) => fc.array(item, { maxLength }).map((items) => items.join(''));
const leaf = fc.constantFrom(...LEAVES);
const fragment = fc.oneof(leaf, wrap(join(leaf, 2)), wrap(wrap(leaf)));
const form = fc
  .tuple(fc.constantFrom(...FORM_TAGS), join(fragment, 3))
  .map((parts) => `${parts.join('')}<button name="a">x</button></al-form>`);
const page = fc.tuple(join(fragment, 1), fc.oneof(form, wrap(form)), join(fc.oneof(form, fragment), 1));

function createPageApp(templates, options) {
  const app = createRoutedApp(
    { 'button.html': '<button name="b">B</button>', 'button.tmpl': '<button name="c">C</button>', ...templates },
    options,
  );
  const page = { template: undefined, isRaw: false, actionNames: [] };
  app.page('/', {
    template: () => page.template,
    data: () => ({ ...DATA, isRaw: page.isRaw }),
    actions: Object.fromEntries(ACTION_NAMES.map((name) => [name, () => void page.actionNames.push(name)])),
  });

  /** Returns the HTML without its random parts, and for each form the actions that it can run. */
  return async (template, isRaw) => {
    Object.assign(page, { template, isRaw });
    const response = await ask(app, '/');
    const [html, cookie] = [await response.text(), response.headers.get('set-cookie')?.split(';')[0] ?? ''];
    const actionsByForm = [];
    for (const [, record] of html.matchAll(/name="__albform__" value="([^"]*)"/g)) {
      page.actionNames = [];
      for (const name of ACTION_NAMES) {
        const body = new URLSearchParams({ __albform__: record, [name]: '' });
        await ask(app, '/', { method: 'POST', body, headers: { cookie } });
      }
      actionsByForm.push(page.actionNames);
    }
    // The constant part of a record is sealed once, so equal buttons give equal text.
    const stableHtml = html.replace(/(value="3\.1\.[\w-]+)\.[^"]*|<script src[^>]*>/g, '$1');
    return { status: response.status, html: stableHtml, actionsByForm };
  };
}

test.each(['context', 'html'])(
  'raw HTML elsewhere on a page does not change its forms, with escape %s',
  async (escapeMode) => {
    const sources = (await fc.sample(page, { seed: 27, numRuns: 100 })).map((parts) => parts.join(''));
    const templates = Object.fromEntries(
      sources.map((source, index) => [`${index}.html`, MACROS + RAW_WRITE + source]),
    );
    const describePage = createPageApp(templates, { escape: escapeMode });
    let actionCount = 0;
    for (const [index, source] of sources.entries()) {
      const scanned = await describePage(`${index}.html`, true);
      if (scanned.status !== 200) continue;
      expect(await describePage(`${index}.html`, false), source).toEqual(scanned);
      actionCount += scanned.actionsByForm.flat().length;
    }
    expect(actionCount).toBeGreaterThan(30);
  },
);

test.each([
  ['<al-form><button name="a"></button><al-if expr="no"><button name="b"></button></al-if></al-form>', [['a']]],
  ['<al-form><al-expand name="locked"><button name="a"></al-expand><button name="b"></al-form>', [['b']]],
  ['<al-expand name="locked"><al-form><button name="a"></al-form></al-expand>', [[]]],
  ['<al-form><fieldset disabled><legend><button name="a"></legend><button name="b"></fieldset></al-form>', [['a']]],
  ['<al-form><fieldset disabled><div><legend><button name="a"></legend></div></fieldset></al-form>', [[]]],
  ['<al-form><al-include name="button.html"></al-form><al-form><al-value expr="html"></al-form>', [['b'], ['c']]],
])('%s runs only its enabled buttons', async (source, expected) => {
  const describePage = createPageApp({ 'page.html': MACROS + source });
  expect((await describePage('page.html', false)).actionsByForm).toEqual(expected);
});
