import { TestClient } from 'albatross-ts/testing';
import { listFor } from 'albatross-ts/widgets';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ask, createRoutedApp } from '../../app/routed/support.js';
import { column, createSelectionApp, getLoggedError, guests, texts } from './support.js';

const getCount = (page) => texts(page, '.selection .count').join(' | ');
const getNotices = (page) => texts(page, '[role=alert]');
const getName = (id) => `Guest ${String(id).padStart(4, '0')}`;
const check = (page, ...ids) => page.fill(Object.fromEntries(ids.map((id) => [`Select ${getName(id)}`, true])));
const createRange = (length) => Array.from({ length }, (_, index) => index + 1);

/** Posts the first form of `page` with `fields`, as a client other than a browser could. */
function postFields(app, page, fields) {
  const hiddenFields = page.find('input[type=hidden]').map(({ attributes }) => [attributes.name, attributes.value]);
  const headers = { cookie: page.headers.get('set-cookie').split(';')[0] };
  return ask(app, page.url, { method: 'POST', headers, body: new URLSearchParams([...hiddenFields, ...fields]) });
}

describe('a selection', () => {
  test('lasts across a search, and the action receives typed keys once', async () => {
    const { open, calls } = createSelectionApp(guests().options);
    let page = await check(await open(), 1)
      .fill({ Search: '0003' })
      .press('Filter');
    expect([page.url.searchParams.get('q'), getCount(page)]).toEqual(['0003', '1 selected (1 not on this page)']);
    page = await check(page, 3).doublePress('Approve');
    expect(calls).toEqual([[1, 3]]);
    expect([getCount(page), getCount(await page.reload())]).toEqual(['0 selected', '0 selected']);
    expect(column(page, 2)).toEqual(['3']);
  });

  test('is required', async () => {
    const { open, calls } = createSelectionApp(guests().options);
    const page = await (await open()).press('Approve');
    expect([calls, getNotices(page)]).toEqual([[], ['Select at least one row first.']]);
    expect(getNotices(await page.press('Next'))).toEqual([]);
  });

  test('stays after an action that returns false or throws', async () => {
    const outcomes = [() => false, () => Promise.reject(new Error('offline')), () => undefined];
    const { open, calls } = createSelectionApp(guests().options, { run: () => outcomes.shift()() });
    const page = await (await check(await open(), 2).press('Next')).press('Approve');
    expect(getCount(page)).toBe('1 selected (1 not on this page)');
    expect((await page.press('Approve')).status).toBe(500);
    expect(getCount(await page.press('Approve'))).toBe('0 selected');
    expect(calls).toEqual([[2], [2], [2]]);
  });

  test.each([
    [1n, 2n ** 70n],
    ['a\r\nb', 'a\nb'],
    ['"><b>', '\0\ud800'],
    ['', '007'],
    [0, -1.5],
  ])('preserves the keys %o and %o', async (...keys) => {
    const source = keys.map((id, index) => ({ id, name: getName(index + 1) }));
    const { open, calls } = createSelectionApp({ caption: 'Guests', source, columns: ['name'], pageSize: 1 });
    await check(await check(await open(), 1).press('Next'), 2).press('Approve');
    expect(calls).toEqual([keys]);
  });

  test('rejects a key that the page did not offer', async () => {
    const { app, calls } = createSelectionApp(guests().options);
    const page = await app.open('/');
    const post = (key) =>
      postFields(app, page, [
        ['__albrow__', key],
        ['approve:', ''],
      ]);
    expect([(await post('11')).status, calls]).toEqual([400, []]);
    await post('10');
    expect(calls).toEqual([[10]]);
  });

  test('changes only the URL keys that its form rendered, and never for an action', async () => {
    const urls = [];
    const page = { guard: (ctx) => void urls.push([ctx.currentUrl(), ctx.query.q]) };
    const { app } = createSelectionApp(guests().options, { page });
    const opened = await app.open('/?hotel=1');
    const getGuardInput = async (...fields) => {
      urls.length = 0;
      await postFields(app, opened, fields);
      return urls[0];
    };
    expect(await getGuardInput(['__albfilter__q', 'x'], ['__albfilter__hotel', '2'])).toEqual(['/?hotel=1&q=x', 'x']);
    expect(await getGuardInput(['__albnavigate__', '/?hotel=2'])).toEqual(['/?hotel=1', undefined]);
    expect(await getGuardInput(['__albfilter__q', 'x'], ['approve:', ''])).toEqual(['/?hotel=1', undefined]);
  });

  test('is separate for each tab, also for a duplicated one', async () => {
    const { app, calls } = createSelectionApp(guests().options);
    const client = new TestClient(app);
    const first = await (await client.open('/')).change({ 'Select Guest 0001': true });
    const duplicate = await client.open(first.url);
    const other = await (await client.open('/')).change({ 'Select Guest 0005': true });
    const extended = await first.change({ 'Select Guest 0002': true });
    expect([getCount(extended), getCount(await duplicate.reload())]).toEqual(['2 selected', '1 selected']);
    await extended.press('Approve');
    // The duplicate's row has been processed, and must not be again.
    await (await duplicate.reload()).press('Approve');
    await other.press('Approve');
    expect(calls).toEqual([[1, 2], [5]]);
  });

  test.each([
    ['own forms', '<alx-list expr="early"/><alx-list expr="late"/>'],
    ['one form', '<al-form><alx-list expr="early"/><alx-list expr="late"/></al-form>'],
    [
      'a macro',
      '<al-macro name="card"><al-usearg></al-macro><al-expand name="card"><alx-filter expr="early"><alx-list expr="early" nofilter/><alx-list expr="late"/></al-expand>',
    ],
  ])('is separate for two lists in %s', async (_, template) => {
    const calls = [];
    const rows = createRange(8).map((id) => ({ id, name: getName(id) }));
    const loadList = (ctx, name) =>
      listFor(ctx, {
        caption: name,
        name,
        source: name === 'early' ? rows.slice(0, 4) : rows.slice(4),
        columns: ['name'],
        search: `Search ${name}`,
        pageSize: 2,
        key: ({ id }) => id,
        actions: { approve: { label: `Approve ${name}` } },
      });
    const app = createRoutedApp({ 'list.html': template });
    app.page('/', {
      template: 'list.html',
      data: async (ctx) => ({ early: await loadList(ctx, 'early'), late: await loadList(ctx, 'late') }),
      actions: { approve: async (ctx, name) => (await loadList(ctx, name)).withSelection((ids) => calls.push(ids)) },
    });
    let page = await check(await new TestClient(app).open('/'), 1).press('Next');
    page = await (await page.change({ 'Select Guest 0005': true })).change({ 'Search early': '4' });
    expect(getCount(page)).toBe('1 selected (1 not on this page) | 1 selected');
    page = await page.press('Approve late');
    expect(getCount(page)).toBe('1 selected (1 not on this page) | 0 selected');
    await check(page, 4).press('Approve early');
    expect(calls).toEqual([[5], [1, 4]]);
  });

  test("shares an enclosing form with the page's inputs", async () => {
    const template = '<al-form><label>Reason <al-input name="reason"></label><alx-list expr="list"/></al-form>';
    const page = { state: () => ({ reason: '' }) };
    const reasons = [];
    const run = (ctx) => reasons.push(ctx.state.reason);
    const { open, calls } = createSelectionApp(guests().options, { template, page, run });
    await (
      await check(await open(), 1)
        .fill({ Reason: 'Paid' })
        .press('Next')
    ).press('Approve');
    expect([calls, reasons]).toEqual([[[1]], ['Paid']]);
  });

  test('matches a model under any sequence of user input', async () => {
    const { options } = guests(23);
    const { open, calls } = createSelectionApp(options);
    const step = fc.record({
      toggledIndexes: fc.uniqueArray(fc.nat(9), { maxLength: 3 }),
      command: fc.constantFrom(
        ...['Next', 'Previous', 'Owed', 'Show all', 'Clear selection', 'Update selection', 'Approve'],
        ...['search', 'search', 'page', 'matching', 'reload'],
      ),
      search: fc.constantFrom('', '001', '2', 'nobody'),
      isLive: fc.boolean(),
    });
    const property = fc.property(fc.array(step, { minLength: 5, maxLength: 12 }), async (steps) => {
      let page = await open();
      let model = new Set();
      for (const { toggledIndexes, command, search, isLive } of steps) {
        const ids = column(page, 2).filter(Boolean).map(Number);
        const submit = (values) => (isLive ? page.change(values) : page.fill(values).press('Filter'));
        const [matching] = page.find('label:has([data-select=matching]:not([checked]))');
        if (command === 'reload') page = await page.reload();
        else if (command === 'page' && ids.length > 0) {
          const isChecked = !ids.every((id) => model.has(id));
          model = isChecked ? model.union(new Set(ids)) : model.difference(new Set(ids));
          page = await submit({ 'Select all on this page': isChecked });
        } else if (command === 'matching' && matching) {
          const text = page.values('Search')[0];
          model = model.union(new Set(createRange(23).filter((id) => getName(id).includes(text))));
          page = await submit({ [matching.text]: true });
        } else if (command === 'search' || texts(page, 'button').includes(command)) {
          for (const id of toggledIndexes.flatMap((index) => ids[index] ?? [])) {
            if (!model.delete(id)) model.add(id);
            page.fill({ [`Select ${getName(id)}`]: model.has(id) });
          }
          calls.length = 0;
          page = await (command === 'search' ? submit({ Search: search }) : page.press(command));
          const expectedCalls = command === 'Approve' && model.size > 0 ? [[...model].sort()] : [];
          expect(calls.map((keys) => keys.toSorted())).toEqual(expectedCalls);
          if (command === 'Approve' || command === 'Clear selection') model.clear();
        }
        expect(Number.parseInt(getCount(page), 10)).toBe(model.size);
        const expectedValues = column(page, 2).filter((id) => model.has(Number(id)));
        expect(page.find('[data-select=row][checked]').map(({ attributes }) => attributes.value)).toEqual(
          expectedValues,
        );
      }
    });
    await fc.assert(property, { seed: 30, numRuns: 40 });
  }, 60_000);
});

describe('all matching rows', () => {
  const CHANGED = (previous, count) =>
    `The matching rows have changed (before: ${previous}, now: ${count}). Check the selection and try again.`;

  test('are those of the rendered filter, less those that are unchecked afterwards', async () => {
    const { open, calls } = createSelectionApp(guests(36).options);
    let page = await (await open('/?town=Oslo')).change({ 'Select all 12 matching rows': true, Town: 'All' });
    page = await page.change({ 'Select Guest 0003': false, 'Select Guest 0001': true });
    await page.press('Approve');
    expect(calls).toEqual([[6, 9, 12, 15, 18, 21, 24, 27, 30, 33, 36, 1]]);
  });

  test('can be selected and processed in one submission without a count, and deselected', async () => {
    const { open, calls } = createSelectionApp({ ...guests(1200).options, count: undefined });
    let page = await (await open()).fill({ 'Select all matching rows': true }).press('Approve');
    expect(calls).toEqual([createRange(1200)]);
    page = await page.change({ 'Select all matching rows': true });
    expect(getCount(await page.change({ 'Select all matching rows': false }))).toBe('0 selected');
  });

  test('are not selected if their count has changed since rendering', async () => {
    const { options, add } = guests(12);
    const { open, calls } = createSelectionApp(options);
    const opened = await open();
    add('Late');
    const page = await opened.fill({ 'Select all 12 matching rows': true }).press('Approve');
    expect([calls, getNotices(page), getCount(page)]).toEqual([[], [CHANGED(12, 13)], '0 selected']);
  });

  test('exclude rows that start or cease to match after the selection, with a notice', async () => {
    const source = createRange(3).map((id) => ({ id, name: getName(id) }));
    const { open, calls } = createSelectionApp({ caption: 'Guests', source, columns: ['name'], pageSize: 2 });
    let page = await (await open()).change({ 'Select all 3 matching rows': true });
    source.splice(1, 1, { id: 4, name: 'Late' });
    page = await page.press('Approve');
    expect([calls, getNotices(page)]).toEqual([[], [CHANGED(3, 3)]]);
    await page.press('Approve');
    expect(calls).toEqual([[1, 3]]);
  });

  test('may be 10,000 UUIDs, and no more', async () => {
    const source = createRange(10_000).map((number) => ({ id: crypto.randomUUID(), name: getName(number) }));
    const { open, calls } = createSelectionApp({ caption: 'Guests', source, columns: ['name'] });
    let page = await (await open()).fill({ 'Select all 10,000 matching rows': true }).press('Next');
    await (await page.change({ 'Select Guest 0026': false })).press('Approve');
    expect(calls[0]).toEqual(source.toSpliced(25, 1).map(({ id }) => id));
    source.push({ id: 'last', name: 'Last' });
    page = await (await open()).fill({ 'Select all 10,001 matching rows': true }).press('Approve');
    expect([calls.length, getNotices(page)]).toEqual([
      1,
      ['Too many rows match to select them all. Narrow the search.'],
    ]);
  });
});

describe('an action', () => {
  test('with "confirm" runs only for the selection that was confirmed', async () => {
    const actions = { approve: { confirm: 'Approve {count} guests?' } };
    const { open, calls } = createSelectionApp({ ...guests().options, actions });
    let page = await check(await open(), 1, 2).press('Approve');
    expect(texts(page, '.confirmation p')).toEqual(['Approve 2 guests?']);
    page = await (await page.press('Approve')).press('Cancel');
    expect([getNotices(page), getCount(page)]).toEqual([[], '2 selected']);
    page = await check(await page.press('Approve'), 3).press('Confirm');
    expect([calls, texts(page, '.confirmation p')]).toEqual([[], ['Approve 3 guests?']]);
    await page.doublePress('Confirm');
    expect(calls).toEqual([[1, 2, 3]]);
  });

  test.each([false, true])('that has become false is forbidden, with another action: %s', async (archive) => {
    const actions = { approve: true, archive };
    const { open, calls } = createSelectionApp({ ...guests().options, actions });
    const page = check(await open(), 1);
    actions.approve = false;
    expect([(await page.press('Approve')).status, calls]).toEqual([403, []]);
    expect((await open()).find('[type=checkbox]').length > 0).toBe(archive);
  });

  test.each([
    [{ key: undefined }, '"actions" needs "key"'],
    [{ key: () => 1 }, '"key" must be unique, but returned "1" for two rows'],
    [{ key: (row) => row.ID }, 'but returned undefined'],
    [{ actions: { approve: () => {} } }, 'must be a boolean or { label, confirm }'],
    [{ actions: { approve: { lable: 'OK' } } }, 'has no "lable"'],
  ])('with the options %o is an error', async (options, message) => {
    const { app, open } = createSelectionApp({ ...guests().options, ...options });
    await open();
    expect(getLoggedError(app)).toContain(message);
  });
});
