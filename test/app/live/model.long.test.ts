// A random user on an unreliable network. MODEL_SEED and MODEL_RUNS choose other and more sequences.
import { setTimeout as sleep } from 'node:timers/promises';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BROWSERS, usePuppeteerTabs } from '../../support/browser.js';
import { createRoutedApp } from '../routed/support.js';
import { createDriver, expectPlainLoad, poll, STRICT_HEADERS, serveWithNetwork } from './support.js';

const FIRST_SEED = Number(process.env.MODEL_SEED ?? 1);
const SEEDS = Array.from({ length: Number(process.env.MODEL_RUNS ?? 2) }, (_, index) => FIRST_SEED + index);
const STEP_COUNT = 50;
const DEBOUNCE_MS = 20;
/** Makes the page and its state long enough for a response to reuse blocks and segments. */
const FILLER = Array.from({ length: 400 }, (_, index) => `item ${index}`);

/** The page's structure varies with `turn`. `data-field` names a control for the test, whatever its row's index. */
const createTemplate = (live) => `<!doctype html>
  <al-if expr="turn % 3"><html lang="en" class="later"><al-else><html lang="en" dir="ltr"></al-if><head>
  <title>Turn <al-value expr="turn"></title><al-if expr="turn % 2"><meta name="robots" content="none"></al-if></head><body>
  <a id="menu" href="/list">List</a><al-for vars="flash" expr="flashes"><p class="flash"><al-value expr="flash.message"></p></al-for>
  <p hidden>${FILLER}</p><al-if expr="turn % 3 == 1"><div>Inserted <noscript><input name="title" value="fallback"></noscript></div></al-if>
  <div><template><p><al-value expr="turn"></p></template></div>
  <al-form ${live}><button name="save">Save</button><button name="add">Add</button>
    <al-if expr="turn % 2"><section><al-input name="title" data-field="title" ${live && `live="input" live-delay="${DEBOUNCE_MS}"`}></section>
    <al-else><div><p><al-input name="title" data-field="title" ${live && `live="input" live-delay="${DEBOUNCE_MS}"`}></p></div></al-if>
    <al-textarea name="attributes" data-field="attributes"/>
    <al-input type="checkbox" name="urgent" data-field="urgent" ${live && 'live="change"'}>
    <table ${live && 'live="blur"'}><al-for iter="i" expr="lines"><tr><td><al-value expr="i.value().key"></td>
      <td><al-input nameexpr="'lines[%d].text' % i.index()" data-fieldexpr="i.value().key"></td>
      <td><al-input type="submit" nameexpr="'remove:%d' % i.index()" value="Remove" data-rowexpr="i.value().key"></td></tr></al-for></table>
  </al-form><p hidden>${FILLER}</p></body></html>`;

function createModelApp(live) {
  const templates = { 'order.html': createTemplate(live), 'list.html': '<!doctype html><p>The list' };
  const app = createRoutedApp(templates, { headers: STRICT_HEADERS });
  const database = { fields: {}, rows: [] };
  let keyCount = 0;
  const createLine = () => ({ key: `row${keyCount++}`, text: '', isStored: false });
  const lines = [createLine(), createLine()];
  app.page('/', {
    template: 'order.html',
    state: () => ({ turn: 0, title: '', attributes: '', urgent: false, filler: FILLER, lines: structuredClone(lines) }),
    changed: ({ state }) => void state.turn++,
    actions: {
      save(ctx) {
        const { title, attributes, urgent, lines } = ctx.state;
        database.fields = { title, attributes, urgent: String(urgent) };
        database.rows = database.rows.filter(({ key }) => lines.some((line) => line.key === key));
        for (const line of lines) {
          if (line.isStored) database.rows.find(({ key }) => key === line.key).text = line.text;
          else database.rows.push({ key: line.key, text: line.text });
          line.isStored = true;
        }
        lines.sort((one, other) => other.text.localeCompare(one.text));
        ctx.state.turn++;
        ctx.flash('Saved.');
      },
      add: ({ state }) => state.lines.push(createLine()),
      remove: ({ state }, index) => state.lines.splice(Number(index), 1),
    },
  });
  app.page('/list', { template: 'list.html' });
  return { app, database };
}

/** Runs in each page. It logs what the user does, with the field's value before and after. */
function installLog() {
  const log = (entry) =>
    sessionStorage.setItem('log', `${sessionStorage.getItem('log') ?? ''}${JSON.stringify(entry)}\n`);
  let before = '';
  addEventListener('beforeinput', ({ target }) => (before = target.value), true);
  addEventListener('input', ({ target, isTrusted }) => {
    const { field } = target.dataset;
    if (!isTrusted) return;
    if (target.type === 'checkbox') log({ field, before: String(!target.checked), after: String(target.checked) });
    else log({ field, before, after: target.value });
  });
  addEventListener('submit', ({ submitter }) => log({ isSubmission: true, removed: submitter.dataset.row }), true);
}

const stepArbitrary = fc.record({
  action: fc.constantFrom(
    ...'type type type type key key Tab Enter check add remove save reload back verify'.split(' '),
  ),
  index: fc.nat(9),
  letter: fc.constantFrom(...'abcdef'),
  pauseMs: fc.constantFrom(0, 0, 10, 40),
});
const fateArbitrary = fc.record({
  latencyMs: fc.constantFrom(0, 0, 30, 150),
  loss: fc.constantFrom('', '', '', '', '', '', 'response', 'request'),
});

describe.each(BROWSERS)('in $name', (browser) => {
  const newTab = usePuppeteerTabs(browser);

  describe.each([
    ['a live form', 'live', SEEDS],
    ['a plain form', '', SEEDS.slice(0, Math.ceil(SEEDS.length / 2))],
  ])('%s', (_, live, seeds) => {
    test.each(seeds)('shows and saves what the user typed, with seed %i', { timeout: 180_000 }, async (seed) => {
      const steps = await fc.sample(stepArbitrary, { seed, numRuns: STEP_COUNT });
      const fates = await fc.sample(fateArbitrary, { seed, numRuns: 500 });
      const { app, database } = createModelApp(live);
      const { url, network } = await serveWithNetwork(app);
      const tab = createDriver(await newTab());
      const { page } = tab;
      await page.evaluateOnNewDocument(installLog);
      await page.goto(url);

      let isReliable = false;
      let hasLostSubmission = false;
      network.getFate = (exchange) => {
        if (exchange.method !== 'POST' && !exchange.header('albatross-live')) return undefined;
        const { latencyMs, loss } = fates.shift();
        if (isReliable || !loss) return { wait: sleep(latencyMs) };
        hasLostSubmission = true;
        // Only the script of a live form can recover a lost response.
        if (loss === 'response' && live) return { wait: sleep(latencyMs), isDropped: true };
        return { response: [502, ['Content-Type', 'text/html'], '<p>Bad gateway'] };
      };

      /** By `data-field`, what the user last saw or typed. */
      const model = { title: '', attributes: '', urgent: 'false', row0: '', row1: '' };
      const removedRows = new Set();
      const history = [];
      let hasSubmitted = false;
      const readLog = async () => {
        const text = await page.evaluate(
          '(log => (sessionStorage.removeItem("log"), log))(sessionStorage.getItem("log") ?? "")',
        );
        for (const { field, before, after, removed, isSubmission } of text
          .split('\n')
          .filter(Boolean)
          .map((line) => JSON.parse(line))) {
          if (isSubmission) {
            hasSubmitted = true;
            removedRows.add(removed);
            continue;
          }
          expect(before, `${field} after ${history}`).toBe(model[field] ?? '');
          model[field] = after;
        }
      };
      const expectModel = async () => {
        await readLog();
        const shown = Object.fromEntries(
          await page.$$eval('[data-field]', (controls) =>
            controls.map(({ dataset, type, checked, value }) => [
              dataset.field,
              type === 'checkbox' ? String(checked) : value,
            ]),
          ),
        );
        for (const field of Object.keys(shown)) model[field] ??= '';
        const expected = Object.entries(model).filter(([field]) => field in shown || !removedRows.has(field));
        expect(shown, `after ${history}`).toEqual(Object.fromEntries(expected));
        return shown;
      };
      const waitUntilQuiet = async () => {
        // A page runs its timers in order, so this one follows the debounce under any load.
        await page.evaluate((delayMs) => new Promise((resolve) => setTimeout(resolve, delayMs)), DEBOUNCE_MS);
        await tab.waitUntilIdle();
      };
      const submit = async (action) => {
        if (live) return action();
        hasLostSubmission = false;
        await tab.waitForLoad(action);
        if (hasLostSubmission) await tab.goBack();
      };
      const saveAndVerify = async () => {
        isReliable = true;
        await waitUntilQuiet();
        await page.focus('[name=save]');
        await waitUntilQuiet();
        await submit(() => page.keyboard.press('Enter'));
        await waitUntilQuiet();
        const { title, attributes, urgent, ...rows } = await expectModel();
        expect([await tab.readText('.flash'), database.fields], `after ${history}`).toEqual([
          'Saved.',
          { title, attributes, urgent },
        ]);
        expect(database.rows.map(({ key, text }) => [key, text]).sort(), `after ${history}`).toEqual(
          Object.entries(rows).sort(),
        );
        if (live) await expectPlainLoad(page);
        [isReliable, hasLostSubmission, hasSubmitted] = [false, false, false];
      };
      // Reload abandons a submission whose result is unknown, and then only the user can tell whether to repeat it.
      const navigate = async (action) => {
        if (hasSubmitted && live) await waitUntilQuiet();
        if (hasSubmitted && hasLostSubmission) await saveAndVerify();
        await action();
        await expectModel();
        hasSubmitted = false;
      };
      const focus = (selector, index) =>
        page.evaluate(
          (query, position) => {
            const controls = document.querySelectorAll(query);
            const control = controls[position % controls.length];
            control?.focus();
            return control !== undefined;
          },
          selector,
          index,
        );
      const isFocused = (selector) => page.evaluate((query) => document.activeElement.matches(query), selector);
      const TEXT_FIELDS = '[data-field]:not([type=checkbox])';
      const typeLetter = async ({ letter }) => (await isFocused(TEXT_FIELDS)) && page.keyboard.type(letter);
      const click = (selector) => submit(() => tab.click(selector));
      const actions = {
        type: async (step) => (await focus(TEXT_FIELDS, step.index)) && typeLetter(step),
        key: typeLetter,
        Tab: async () => (await isFocused('[name=title],textarea,[type=checkbox]')) && page.keyboard.press('Tab'),
        Enter: async () => (await focus('[name=title]', 0)) && submit(() => page.keyboard.press('Enter')),
        check: async () => (await focus('[name=urgent]', 0)) && page.keyboard.press('Space'),
        add: () => click('[name=add]'),
        save: () => click('[name=save]'),
        remove: async ({ index }) => (await focus('[data-row]', index)) && submit(() => page.keyboard.press('Enter')),
        reload: () => navigate(tab.reload),
        back: () => navigate(() => tab.open('/list').then(tab.goBack)),
        verify: saveAndVerify,
      };

      for (const step of steps) {
        history.push(step.action);
        await actions[step.action](step);
        await readLog();
        await sleep(step.pauseMs);
      }
      await saveAndVerify();
      await poll(() => network.activeCount).toBe(0);
      expect([page.scriptErrors, app.logged.filter(({ level }) => level === 'error')]).toEqual([[], []]);
    });
  });
});
