import { formFor } from 'albatross-ts/forms';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { messages, pageWith } from './pages.js';

const NAMES = ['Bolt', 'Bolt cutter', 'Washer', 'Washer'];
const order = z.object({ tags: z.array(z.int()), lines: z.array(z.object({ product: z.int(), price: z.number() })) });
const BOX = 'form.inputs.lines_1_product';
const LIVE = '<al-form live><alx-form name="form" live></al-form>';

function createOrderPage({ lines = [{ product: 0, price: 1 }], ...options } = {}) {
  const search = vi.fn((text) =>
    [...NAMES.entries()].filter(([, name]) => name.toLowerCase().includes(text.toLowerCase())),
  );
  // The keys are text, as pg returns those of a bigint column.
  const getLabels = vi.fn(async (ids) => new Map(ids.map((id) => [String(id), NAMES[id]])));
  const onSelect = vi.fn((id, row) => row.getField('price').setValue(10 + id));
  const fields = {
    tags: { lookup: { search, getLabels } },
    'lines.product': { lookup: { search, getLabels, onSelect } },
  };
  const createForm = () => formFor(order, { fields }).load({ tags: [1, 2], lines });
  return { search, getLabels, onSelect, ...pageWith(createForm, { template: LIVE, ...options }) };
}

/** Loads the page without a test client, and returns a function that posts fields with its record, as the script does. */
async function openSession(app) {
  const response = await app.fetch(new Request('http://localhost/'));
  const cookie = response.headers
    .getSetCookie()
    .map((header) => header.split(';')[0])
    .join('; ');
  const [, record] = /name="__albform__" value="([^"]+)"/.exec(await response.text());
  const post = (fields, sentCookie = cookie) => {
    const body = new URLSearchParams({ __albform__: record, ...fields });
    return app.fetch(new Request('http://localhost/', { method: 'POST', headers: { cookie: sentCookie }, body }));
  };
  return { cookie, post };
}

const formatChoice = (choice) => JSON.stringify({ picks: [], editedNames: [], ...choice });

test('the labels of 200 rows load in one call, with each value once', async () => {
  const { open, getLabels } = createOrderPage({
    lines: Array.from({ length: 200 }, (_, index) => ({ product: index % 2, price: 1 })),
  });
  const page = await (await open()).press('Save');
  expect([getLabels.mock.calls, page.values('Product, row 200')]).toEqual([[[[1, 2, 0]]], ['Bolt cutter']]);
});

describe('onSelect', () => {
  test('runs before "changed", once for each change of the record', async () => {
    const seen = [];
    const changed = ({ state }) => void seen.push(state.form.getField('lines').getValue()[0]);
    const { open, onSelect } = createOrderPage({ page: { changed } });
    let page = await (await open()).change({ 'Product, row 1': 'bolt cutter' });
    page = await page.change({ 'Price, row 1': 5 });
    await page.change({ 'Product, row 1': 'Bolt' });
    expect(seen).toEqual([
      { product: 1, price: 11 },
      { product: 1, price: 5 },
      { product: 0, price: 10 },
    ]);
    expect(onSelect).toHaveBeenCalledTimes(2);
  });

  test('does not overwrite a price that is submitted with the choice, or typed while the search was failing', async () => {
    const { open, saved, search, faults } = createOrderPage();
    await (await open()).fill({ 'Product, row 1': 'Bolt cutter', 'Price, row 1': 7 }).press('Save');
    let page = await open();
    search.mockRejectedValueOnce(new Error('The database is down'));
    page = await page.fill({ 'Product, row 1': 'Bolt cutter', 'Price, row 1': 8 }).press('Save');
    expect([messages(page), faults.length]).toEqual([['Product, row 1: The search failed. Try again.'], 1]);
    await page.press('Save');
    expect(saved.map(({ lines }) => lines)).toEqual([[{ product: 1, price: 7 }], [{ product: 1, price: 8 }]]);
  });
});

test.each([
  ['Washer', formatChoice({ picks: [['wash', '3', 'Washer']] }), 3],
  ['wash', formatChoice({ acceptedIndex: 1 }), 3],
  ['cut', formatChoice({ acceptedIndex: -1 }), 1],
  ['wash', formatChoice({ acceptedIndex: -1 }), undefined],
  ['wash', formatChoice({ acceptedIndex: 7 }), undefined],
  ['Bolt cutter', formatChoice({ picks: [['cut', '99', 'Bolt cutter']] }), undefined],
  ['nut', formatChoice({ picks: [['wash', '3', 'Washer']] }), undefined],
  ['cut', '{"picks":', undefined],
])('the text %j with the choice %s saves only a result of the search', async (text, choice, product) => {
  const { open, saved } = createOrderPage();
  const page = await (await open()).fill({ [BOX]: text, [`${BOX}__choice`]: choice }).press('Save');
  expect([saved[0]?.lines[0].product, messages(page).length]).toEqual([product, product ? 0 : 1]);
});

test('a multiple lookup adds and removes entries without scripts', async () => {
  const { open, saved } = createOrderPage();
  let page = await (await open()).fill({ Tags: 'wash', 'form.inputs.tags__selected': ['2'] }).press('Search: Tags');
  page = await page.fill({ 'form.inputs.tags__pick': '3' }).press('Save');
  page = await page.fill({ Tags: 'nut' }).press('Save');
  expect(messages(page)).toEqual(['Tags: Nothing matches.']);
  await page.fill({ Tags: '', 'form.inputs.tags__selected': [] }).press('Save');
  expect(saved.map(({ tags }) => tags)).toEqual([[2, 3], []]);
});

describe('a search request', () => {
  const query = { __albquery__: BOX, text: 'cut' };

  test('passes the guard, runs no action and stores nothing', async () => {
    const guardCounts = [];
    function guard(ctx) {
      ctx.session.count = (ctx.session.count ?? 0) + 1;
      if (guardCounts.push(ctx.session.count) === 4) ctx.forbidden();
    }
    const { app, saved, search } = createOrderPage({ page: { guard } });
    const { post } = await openSession(app);
    const response = await post({ ...query, save: 'Save' });
    expect(await response.json()).toEqual({ options: [['1', 'Bolt cutter']], matchIndex: 0, status: 'Matches: 1' });
    await post(query);
    expect([(await post(query)).status, search.mock.calls.length]).toEqual([403, 2]);
    expect([guardCounts, saved, response.headers.getSetCookie()]).toEqual([[1, 2, 2, 2], [], []]);
  });

  test('does not delay a submission', async () => {
    const { app, saved, search } = createOrderPage({
      page: { guard: (ctx) => void Object.assign(ctx.session, { user: 'ann' }) },
    });
    const { post } = await openSession(app);
    const results = Promise.withResolvers();
    search.mockReturnValueOnce(results.promise);
    const searching = post(query);
    await expect.poll(() => search).toHaveBeenCalled();
    await post({ save: 'Save' });
    expect(saved).toHaveLength(1);
    results.resolve([]);
    expect((await searching).status).toBe(200);
  });

  test('is rejected for another session, and for a control that is no rendered lookup', async () => {
    const { app, search } = createOrderPage();
    const [own, other] = [await openSession(app), await openSession(app)];
    const responses = [
      await own.post(query, other.cookie),
      await own.post({ ...query, __albquery__: 'form.inputs.lines_1_price' }),
      await own.post({ ...query, __albquery__: 'form.inputs.lines_2_product' }),
    ];
    expect([responses.map(({ status }) => status), search.mock.calls]).toEqual([[410, 400, 400], []]);
  });
});
