import { compile } from 'albatross-ts';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { chromiumPath, launchBrowser } from '../../support/browser.js';
import { createTempDirectory } from '../../support/files.js';
import { AWKWARD, spell } from './templates.js';

/** In each place `«v»` is written; a script hands it to `got`, and otherwise `read` finds it from the element `e`. */
const PLACES = {
  text: ['<p>«v»</p>', 'e.textContent'],
  title: ['<title>«v»</title>', 'e.textContent'],
  textarea: ['<textarea>«v»</textarea>', 'e.value'],
  comment: ['<p><!--«v»--></p>', 'e.childNodes.length === 1 && decoded(e.firstChild.data)'],
  'double quotes': ['<input title="«v»">', 'e.title'],
  'single quotes': ["<input title='«v»'>", 'e.title'],
  'no quotes': ['<input title=«v» id=k>', 'e.id === "k" && e.title'],
  path: ['<a href="/files/«v»">k</a>', 'decodeURIComponent(e.getAttribute("href").slice(7))'],
  query: ['<a href="https://example.org/?q=«v»&r=1">k</a>', 'new URL(e.href).searchParams.get("q")'],
  'script value': ['<script>got(«v»)</script>'],
  'script string': ['<script>got("«v»")</script>'],
  'single-quoted string': ["<script>got('«v»')</script>"],
  'template literal': ['<script>got(`«v»`)</script>'],
  'regular expression': ['<script>got(/^«v»$/.exec(«v»)[0]) // «v»\n/* «v» */</script>'],
  json: ['<script type="application/json">«v»</script>', 'JSON.parse(e.text)'],
  'template script': ['<script type="text/template"><p>«v»</p></script>', 'decoded(e.text)'],
  'handler value': ['<p onclick="got(«v»)">k</p>', 'e.click()'],
  'handler string': [`<p onclick="got('«v»')">k</p>`, 'e.click()'],
  'javascript URL': [`<a href="javascript:got('«v»')">k</a>`, 'void eval(decodeURIComponent(e.href.slice(11)))'],
  'style string': [`<p style="content: '«v»'">k</p>`, 'e.style.length === 1 && cssText(e.style.content)'],
  'style element': ['<style>q { content: "«v»" }</style>', 'cssText(e.sheet.cssRules[0].style.content)'],
  srcdoc: ['<iframe srcdoc="<p>«v»</p>"></iframe>', 'e.contentDocument.body.textContent'],
};
/** Places where a value may be replaced, so that only its harmlessness can be seen. */
const FILTERED = '<a href="«v»">k</a><a href=«v»>k</a><p style="«v»" «v»>k</p><style>q { color: «v» }</style>';

const PRELUDE = String.raw`<!doctype html><script>
  var runs = 0, seen = [];
  function ran() { runs++ }
  function got(value) { seen.push(value) }
  function decoded(html) { return new DOMParser().parseFromString('<body>' + html, 'text/html').body.textContent }
  function cssText(quoted) {
    return quoted.slice(1, -1).replace(/\\(?:([\da-f]+) |(.))/g, (_, hex, c) => c ?? String.fromCodePoint(parseInt(hex, 16)));
  }
</script><body>`;

const VALUE = '<al-value expr="v">';
/** The ways in which a value reaches a place. Each turns a place into a template. */
const ROUTES = {
  'al-value': (place) => compile(spell(place, 'albatross')),
  'a macro argument': (place) =>
    compile(
      `<al-macro name="m">${place.replaceAll('«v»', '<al-usearg whitespace>')}</al-macro><al-expand name="m">${VALUE}</al-expand>`,
    ),
  'al-include': (place) =>
    compile(place.replaceAll('«v»', '<al-include name="v.html" whitespace/>'), {
      path: createTempDirectory({ 'v.html': VALUE }),
    }),
  'a placeholder': (place) => cheetah(spell(place, 'cheetah')),
  'a #def': (place) => cheetah(`#def show: $v\n${spell(place.replaceAll('«v»', '«show()»'), 'cheetah')}`),
  '#include': (place) =>
    cheetah(spell(place, 'cheetah').replace(/\$\{v\}/g, '#include "v.tmpl"#'), createTempDirectory({ 'v.tmpl': '$v' })),
};

function cheetah(source, path) {
  return compile(source, { syntax: 'cheetah', escape: 'context', path });
}

describe.skipIf(!chromiumPath)('in Chromium', () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  }, 60_000);
  afterAll(() => browser?.close());

  test.each(Object.entries(ROUTES))(
    'awkward values from %s arrive intact and nothing runs',
    async (_, templateOf) => {
      const tab = await browser.newPage();
      const errors = [];
      tab.on('pageerror', (error) => errors.push(error.message));
      await tab.route('**/*', (route) => route.abort());
      const show = (place) => {
        const template = templateOf(place);
        return tab.setContent(PRELUDE + AWKWARD.map((v) => `<div>${template.render({ v })}</div>`).join(''));
      };

      for (const [name, [place, read = 'undefined']] of Object.entries(PLACES)) {
        await show(place);
        const found = await tab.evaluate(`{
          for (const e of document.querySelectorAll('div > *')) { const value = ${read}; if (value !== undefined) got(value) }
          ({ seen, runs })
        }`);
        expect({ name, ...found }).toEqual({ name, seen: AWKWARD, runs: 0 });
      }

      await show(FILTERED);
      const found = await tab.evaluate(`({
        runs,
        elements: document.querySelectorAll('div *').length,
        scriptLinks: [...document.links].filter((link) => link.protocol === 'javascript:').length,
        handlers: document.querySelectorAll('[onfocus], [onerror], [onload]').length,
      })`);
      expect(found).toEqual({ runs: 0, elements: 4 * AWKWARD.length, scriptLinks: 0, handlers: 0 });
      expect(errors).toEqual([]);
      await tab.close();
    },
    120_000,
  );
});
