import { tags } from 'albatross-ts/html';
import { serve } from 'albatross-ts/node';
import { TestClient } from 'albatross-ts/testing';
import { parse } from 'csv-parse/sync';
import * as fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { ask } from '../../app/routed/support.js';
import { getLoggedError, guests, listApp, texts } from './support.js';

const rowsOf = (file, options) => parse(Buffer.from(file.bytes), { bom: true, ...options });
const numbered = (from, length) => Array.from({ length }, (_, at) => ({ id: from + at }));
const plain = (more) => ({ caption: 'Things', source: () => [], columns: ['id'], csv: 'things.csv', ...more });

test('the export has all matching rows, in the order shown', async () => {
  const page = await listApp(guests().options).open('/?town=東京&sort=-owed&page=2');
  const file = await page.follow('Export as CSV');
  expect(file.headers.get('content-type')).toBe('text/csv; charset=utf-8');
  expect(file.headers.get('content-disposition')).toMatch(/^attachment; filename="?guests.csv/);
  expect([...file.bytes.slice(0, 3)]).toEqual([0xef, 0xbb, 0xbf]);
  const rows = rowsOf(file);
  expect(rows).toHaveLength(21);
  expect(rows.slice(0, 2)).toEqual([
    ['ID', 'Name', 'Town', 'Owed'],
    ['59', 'Guest 0059', '東京', '5929.5'],
  ]);
});

test('cells stay text', async () => {
  const { options, add } = guests(0);
  const formulas = ['=1+1', '+A1', '-2+3', '@SUM(A1)', '\t=1', '＝1'];
  const harmless = ['a,"b"\nc', 'x;=1'];
  for (const name of [...formulas, ...harmless]) add(name, 'Oslo', -5);
  const rows = rowsOf(await listApp(options).open('/?export=csv&sort=owed')).slice(1);
  expect(rows.map((row) => row[1])).toEqual([...formulas.map((text) => `'${text}`), ...harmless]);
  expect(rows[0][3]).toBe('-5');
});

test('it has values, not their formats, and can suit a spreadsheet with decimal commas', async () => {
  const row = { sum: 1234.5, exact: '0.10', version: '1.2', day: new Date('2026-04-03'), note: null };
  const columns = [
    { key: 'sum', number: { maximumFractionDigits: 0 } },
    { key: 'exact', number: { style: 'percent' } },
    { key: 'version', only: 'csv' },
    { key: 'edit', value: () => 'Edit', only: 'page' },
    'day',
    'note',
  ];
  const csv = { filename: 'x.csv', delimiter: ';', decimal: ',' };
  const app = listApp(plain({ source: () => [row], columns, csv }));
  expect(rowsOf(await app.open('/?export=csv'), { delimiter: ';' })[1]).toEqual([
    '1234,5',
    '0,10',
    '1.2',
    '2026-04-03',
    '',
  ]);
  expect((await app.open()).find('td').map(({ text }) => text)).toEqual(['1,235', '10%', 'Edit', 'Apr 3, 2026', '']);
});

test.each([
  [0, 1000],
  [1000, 1000],
  [2003, 1000],
  [430, 100],
])('%i rows come whole from a source that gives %i at most', async (size, cap) => {
  const source = ({ offset, limit }) => numbered(offset, Math.min(limit, cap, size - offset));
  const rows = rowsOf(await listApp(plain({ source })).open('/?export=csv'));
  expect(rows.flat()).toEqual(['ID', ...numbered(0, size).map(({ id }) => String(id))]);
});

test('there is no export without the option, or past the guard', async () => {
  const { options, asked } = guests();
  const guarded = await listApp(options, { page: { guard: (ctx) => ctx.notFound() } }).open('/?export=csv');
  expect([guarded.status, asked]).toEqual([404, []]);
  const page = await listApp({ ...options, csv: false }).open('/?export=csv');
  expect([page.find('tbody tr').length, page.find('.export')]).toEqual([10, []]);
});

test('a source that fails at once gets an error page, and one that fails later breaks the download off', async () => {
  const failingAt = (at) => (query) =>
    query.offset < at ? numbered(0, query.limit) : Promise.reject(new Error('gone'));
  const early = listApp(plain({ source: failingAt(0) }));
  const page = await early.open('/?export=csv');
  expect([page.status, page.headers.get('content-disposition'), getLoggedError(early)]).toEqual([500, null, 'gone']);
  const late = await ask(listApp(plain({ source: failingAt(2000) })), '/?export=csv');
  await expect(late.text()).rejects.toThrow();
});

test('a source that ignores the offset does not make an endless file', async () => {
  const app = listApp(plain({ source: () => numbered(0, 25) }));
  await expect((await ask(app, '/?export=csv')).text()).rejects.toThrow();
  await expect.poll(() => getLoggedError(app)).toContain('gave the same rows again');
});

test('an endless cursor is streamed, lets other visitors in, and is closed when the visitor leaves', async () => {
  let open = 0;
  function* cursor() {
    open++;
    try {
      for (let id = 0; ; id++) yield { id };
    } finally {
      open--;
    }
  }
  const server = await serve(listApp(plain({ cursor })), { port: 0 });
  onTestFinished(() => server.close());
  const reader = (await fetch(new URL('/?export=csv', server.url))).body.getReader();
  expect(new TextDecoder().decode((await reader.read()).value)).toMatch(/^ID\n0\n1\n/);
  expect([await (await fetch(server.url)).text(), open]).toEqual([expect.stringContaining('Things'), 1]);
  await reader.cancel();
  await expect.poll(() => open).toBe(0);
  expect((await fetch(new URL('/?export=csv', server.url), { method: 'HEAD' })).status).toBe(200);
  await expect.poll(() => open).toBe(0);
});

test.each([
  ['is hidden', '<p>No access</p><al-if expr="False"><alx-list expr="list"/></al-if>', 200],
  ['is in a page that fails after it', '<alx-list expr="list"/><al-exec expr="__ctx__.notFound()">', 404],
])('a list that %s is not exported', async (_, template, status) => {
  const page = await listApp(guests().options, { template }).open('/?export=csv');
  expect([page.status, page.headers.get('content-disposition')]).toEqual([status, null]);
  expect(page.html).not.toContain('Guest 0001');
});

test('a masked column is exported as the page shows it, with the variables in scope at the tag', async () => {
  const rows = [{ card: '4111111111111234', iban: 'DE0012', pay: 9000, note: 'secret' }];
  const columns = [
    { key: 'card', show: ({ card }) => `•••• ${card.slice(-4)}` },
    { key: 'iban', value: ({ iban }) => iban, show: () => tags.b('=A & <B>') },
    'pay',
    'note',
  ];
  const template = `<al-macro name="table"><al-for vars="mask" expr="['***']"><alx-list expr="list">
    <alx-cell column="pay"><i><al-value expr="mask"></i> <al-usearg></alx-cell>
    <alx-cell column="note"><span hidden><al-value expr="row.note"></span></alx-cell>
    <alx-cell label="Edit">Edit</alx-cell>
  </alx-list></al-for></al-macro><al-expand name="table">EUR</al-expand><al-exec expr="mask = 'later'">`;
  const file = await listApp(plain({ source: () => rows, columns }), { template }).open('/?export=csv');
  expect(rowsOf(file)).toEqual([
    ['Card', 'Iban', 'Pay', 'Note'],
    ['•••• 1234', "'=A & <B>", '*** EUR', ''],
  ]);
});

test('an export leaves flash messages for the next page', async () => {
  const template = '<al-for vars="flash" expr="flashes"><h1>Flash</h1></al-for><alx-list expr="list"/>';
  const app = listApp(guests().options, { template });
  app.page('/start', {
    data(ctx) {
      ctx.flash('Saved');
      ctx.redirect('/?export=csv');
    },
  });
  const client = new TestClient(app);
  expect(rowsOf(await client.open('/start'))).toHaveLength(61);
  expect(texts(await client.open('/'), 'h1')).toEqual(['Flash']);
});

test('a column that is neither shown nor exported cannot be sorted by', async () => {
  const { options, asked } = guests();
  await listApp({ ...options, columns: ['name', { key: 'owed', only: 'csv' }], csv: false }).open('/?sort=-owed');
  expect(asked.map(({ sort, direction }) => [sort, direction])).toEqual([['name', 'asc']]);
});

test('whatever changes between batches, an export has every remaining row once, or fails', async () => {
  let source = (_query) => [];
  const app = listApp(plain({ source: (query) => source(query), count: () => 0 }));
  const change = fc.record({
    call: fc.integer({ min: 2, max: 5 }),
    from: fc.option(fc.nat(140)),
    to: fc.option(fc.nat(140)),
  });
  const outcomes = new Set();
  const property = fc.property(fc.array(change, { maxLength: 3 }), async (changes) => {
    const rows = numbered(0, 150);
    let callCount = 0;
    source = ({ offset, limit }) => {
      for (const [index, { call, from, to }] of changes.entries()) {
        if (call !== callCount) continue;
        const [row] = from === null ? [{ id: 1000 + index }] : rows.splice(from, 1);
        if (to !== null) rows.splice(to, 0, row);
      }
      callCount++;
      return rows.slice(offset, offset + Math.min(limit, 40));
    };
    const csv = await (await ask(app, '/?export=csv')).text().catch(() => undefined);
    outcomes.add(csv === undefined ? 'failed' : 'complete');
    if (csv === undefined) return changes.length > 0;
    const ids = csv.trim().split('\n').slice(1).map(Number);
    expect(new Set(ids).size).toBe(ids.length);
    expect(rows.filter(({ id }) => id < 1000 && !ids.includes(id))).toEqual([]);
  });
  await fc.assert(property, { seed: 27, numRuns: 150 });
  expect(outcomes.size).toBe(2);
  expect(getLoggedError(app)).toContain('its rows changed during the export');
});
