// After an update the document equals a plain load of the response, except for what the user has done to it.
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BROWSERS, usePuppeteerTabs } from '../../support/browser.js';
import { createRoutedApp } from '../routed/support.js';
import { createOrderApp } from './order.js';
import { createDriver, expectPlainLoad, poll, renderDocument, serveWithNetwork } from './support.js';

const LEAVES = [
  'text',
  ' ',
  '<!-- comment -->',
  '<input name="a" value="1">',
  '<input name="a" type="checkbox" checked>',
  '<input name="b" type="radio" value="x">',
  '<input name="attributes">',
  '<input name="firstChild" value="2">',
  '<button id="parentNode" type="button">Button</button>',
  '<textarea name="c">one</textarea>',
  '<textarea name="c">&lt;noscript>two</textarea>',
  '<select name="d"><option>1<option selected>2</select>',
  '<select name="d"><option>2<option>3</select>',
  '<noscript><p><input name="e"></noscript>',
  '<template><b>one</b><noscript><i></noscript></template>',
  '<template><b>two</b></template>',
  '<svg><use xlink:href="#one"/></svg>',
  '<svg viewBox="0 0 1 1"><use xlink:href="#two"/></svg>',
  '<script type="application/json">1</script>',
];
const WRAPPERS = ['div', 'div class="x"', 'div id="one"', 'div id="two"', 'section id="one"', 'span hidden', 'details'];
const { markup } = fc.letrec((tie) => ({
  markup: fc
    .array(fc.oneof({ maxDepth: 3 }, fc.constantFrom(...LEAVES), tie('element')), { maxLength: 4 })
    .map((parts) => parts.join('')),
  element: fc
    .tuple(fc.constantFrom(...WRAPPERS), tie('markup'))
    .map(([tag, content]) => `<${tag}>${content}</${tag.split(' ')[0]}>`),
}));

describe.each(BROWSERS)('in $name', (browser) => {
  const newTab = usePuppeteerTabs(browser);

  /** The button `next` counts `turn` up, unless `definition` has other actions. */
  async function open(template, definition = {}, path = '') {
    const app = createRoutedApp({ 'page.html': template });
    const actions = { next: ({ state }) => state.turn++ };
    app.page('/', { template: 'page.html', state: () => ({ turn: 0 }), actions, ...definition });
    const server = await serveWithNetwork(app);
    const tab = createDriver(await newTab());
    await tab.page.goto(server.url + path);
    const submit = async (name = 'next') => {
      await tab.page.$eval(tab.select(name), (button) => button.click());
      await tab.waitUntilIdle();
    };
    return { ...tab, ...server, submit };
  }

  test('turns random markup into other random markup', async () => {
    const bodies = await fc.sample(markup, { seed: 7, numRuns: 31 });
    const template = renderDocument(
      '<al-form live><button name="next">Next</button><al-value expr="body" noescape></al-form>',
    );
    const tab = await open(template, { data: ({ state }) => ({ body: bodies[state.turn] }) });
    for (let turn = 1; turn < bodies.length; turn++) {
      await tab.submit();
      await expectPlainLoad(tab.page);
    }
    expect(tab.page.scriptErrors).toEqual([]);
  });

  test('keeps the nodes of the rows that remain when others are removed or inserted', async () => {
    const pages = ['abcdef', 'acdf', 'xaacyf', 'fa', ''];
    const template = renderDocument(`<al-form live><button name="next">Next</button></al-form>
      <table><al-for vars="row" expr="rows" whitespace><tr><td><al-value expr="row"></td></tr>\n</al-for></table>`);
    const tab = await open(template, { data: ({ state }) => ({ rows: [...pages[state.turn]] }) });
    await tab.page.evaluate('for (const row of document.querySelectorAll("tr")) row.firstText = row.textContent');
    const firstTexts = [];
    for (let turn = 1; turn < pages.length; turn++) {
      await tab.submit();
      await expectPlainLoad(tab.page);
      firstTexts.push(await tab.page.$$eval('tr', (rows) => rows.map(({ firstText }) => firstText ?? '-').join('')));
    }
    expect(firstTexts.slice(0, 2)).toEqual(['acdf', '-a-cdf']);
  });

  test('receives under 5 KB for a change in 200 rows: the first, and one after a lost or damaged response', async () => {
    const { url, network, setNextFate } = await serveWithNetwork(createOrderApp());
    const tab = createDriver(await newTab());
    await tab.page.goto(url);
    const edit = async (name, text) => {
      await tab.page.$eval(
        tab.select(`form.inputs.${name}`),
        (control, value) => {
          control.value = value;
          for (const type of ['input', 'focusout']) control.dispatchEvent(new Event(type, { bubbles: true }));
        },
        text,
      );
      await tab.waitUntilIdle();
    };
    await edit('customer', 'Tern 😀');
    await expectPlainLoad(tab.page);
    setNextFate({ isDropped: true });
    await edit('lines_70_quantity', '70');
    setNextFate({ response: [200, ['Content-Type', 'application/vnd.albatross.delta'], 'damaged'] });
    await edit('lines_70_price', '7');
    expect(await tab.readText('.albatross-notice')).not.toBe('');
    await edit('lines_140_quantity', 'many');
    await expectPlainLoad(tab.page);
    expect(await tab.read('form.inputs.lines_70_quantity', 'form.inputs.lines_70_price')).toEqual(['70', '7']);
    expect(await tab.readText('form')).toContain('Enter a whole number.');
    // Firefox logs the failure to decompress the damaged response, although the script handles it.
    const scriptErrors = tab.page.scriptErrors.filter((message) => !message.includes('incorrect header check'));
    expect([network.bodyLengths.length, scriptErrors]).toEqual([3, []]);
    expect(Math.max(...network.bodyLengths)).toBeLessThan(5000);
  });

  test('updates the root attributes and the head, and keeps what other scripts have added there', async () => {
    const tab = await open(`<!doctype html><al-if expr="turn"><html lang="ar" class="b"><head><title>Two</title>
      <style>p { color: blue }</style><meta name="robots" content="none"><al-else><html lang="en" dir="ltr" class="a"><head><title>One</title>
      <style>p { color: red }</style></al-if><script>document.documentElement.classList.add('js'); document.documentElement.dataset.theme = 'dark'</script>
      </head><body><al-form live><button name="next">Next</button></al-form>`);
    await tab.page.evaluate('document.head.append(Object.assign(document.createElement("style"), { id: "own" }))');
    await tab.submit();
    const read = `[document.documentElement.cloneNode().outerHTML, document.title,
      [...document.querySelectorAll('style,meta')].map((element) => element.id || element.name || element.textContent)]`;
    expect(await tab.page.evaluate(read)).toEqual([
      '<html lang="ar" class="b js" data-theme="dark"></html>',
      'Two',
      ['p { color: blue }', 'robots', 'own'],
    ]);
  });

  test('gives the URL the fragment that a plain submission would', async () => {
    const template = renderDocument(
      '<al-form live><button name="next">Next</button><button name="jump">Jump</button></al-form><p id="end">',
    );
    const actions = { next: ({ state }) => state.turn++, jump: (ctx) => ctx.redirect('/#end') };
    const tab = await open(template, { actions }, '#start');
    const historyLength = await tab.page.evaluate('history.length');
    await tab.submit('jump');
    expect(await tab.page.evaluate('[location.href, document.querySelector(":target").id, history.length]')).toEqual([
      `${tab.url}#end`,
      'end',
      historyLength,
    ]);
    await tab.submit();
    expect(await tab.page.evaluate('[location.hash, document.querySelector(":target")]')).toEqual(['', null]);
  });

  test('keeps a modal dialog and a resized textarea, and frees the page when the server closes the dialog', async () => {
    const tab = await open(
      renderDocument(`<al-form live><textarea name="notes"></textarea><al-if expr="turn == 1"><p>Inserted</p></al-if>
      <al-if expr="turn == 2"><dialog id="box" open><button name="next">Next</button></dialog>
      <al-else><dialog id="box"><button name="next">Next</button></dialog></al-if></al-form>`),
    );
    await tab.page.evaluate('box.showModal(); document.forms[0].notes.style.height = "200px"');
    const states = [];
    for (let turn = 1; turn <= 3; turn++) {
      await tab.submit();
      states.push(
        await tab.page.evaluate('`${box.open} ${box.matches(":modal")} ${document.forms[0].notes.style.height}`'),
      );
    }
    expect(states).toEqual(['true true 200px', 'true true 200px', 'false false 200px']);
  });

  test('closes a dialog by formmethod="dialog", without a request', async () => {
    const tab = await open(
      renderDocument(`<dialog id="box"><al-form live><input type="password" name="key" value="hush">
      <button name="cancel" formmethod="dialog">Cancel</button></al-form></dialog>`),
    );
    const targets = [];
    tab.network.getFate = ({ target }) => void (target.includes('favicon') || targets.push(target));
    await tab.page.evaluate('box.showModal()');
    await tab.submit('cancel');
    expect([await tab.page.evaluate('[box.open, location.search]'), targets]).toEqual([[false, ''], []]);
  });

  test('shows a confirmation that is off screen, and lets the focus follow its row', async () => {
    const template =
      renderDocument(`<div style="height: 2000px"></div><al-form live><table live="blur"><al-for iter="i" expr="rows"><tr>
      <td><al-input nameexpr="'rows[%d].name' % i.index()"></td><td><al-input nameexpr="'rows[%d].city' % i.index()"></td></tr></al-for>
      </table><button name="save">Save</button></al-form>`);
    const tab = await open(template, {
      state: () => ({ rows: ['Ann', 'Bo', 'Cy'].map((name) => ({ name, city: 'Oslo' })) }),
      actions: {
        save(ctx) {
          for (const row of ctx.state.rows) row.name = row.name.toUpperCase();
          ctx.state.rows.sort((one, other) => one.name.localeCompare(other.name));
          ctx.flash('Saved.');
        },
      },
    });
    await tab.type('rows[0].name', 'zed');
    await tab.page.keyboard.press('Enter');
    await poll(() => tab.readText('.albatross-announcer:popover-open')).toBe('Saved.');
    await tab.waitUntilIdle();
    expect(await tab.readText('.flash')).toBe('Saved.');
    expect(
      await tab.page.evaluate('[document.activeElement.name, document.activeElement.value, scrollY > 1000]'),
    ).toEqual(['rows[2].name', 'ZED', true]);
  });
});
