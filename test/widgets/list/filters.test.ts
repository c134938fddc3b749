import { DatabaseSync } from 'node:sqlite';
import * as fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { column, createSelectionApp, getLoggedError, guests, listApp, texts } from './support.js';

const getNotices = (page) => texts(page, '[role=alert]');

describe('a URL that the list cannot apply', () => {
  const filters = { town: { choices: ['Oslo'] }, arrival: { type: 'dateRange' }, paid: { type: 'date' } };

  test.each([
    ['town=Bergen', 'The value chosen for “Town” no longer exists. Choose another one.'],
    ['town=%20', 'The value chosen for “Town” no longer exists. Choose another one.'],
    ['paid=2026-02-30', '“Paid” needs a valid date, such as 2030-01-31.'],
    ['arrival.to=yesterday', '“Arrival” needs a valid date, such as 2030-01-31.'],
    ['arrival.from=2026-04-04&arrival.to=2026-04-03', 'The first day of “Arrival” is after the last day.'],
  ])('?%s shows a notice and no rows, until the filter is cleared', async (query, notice) => {
    const { options, asked } = guests();
    const app = listApp({ ...options, filters });
    const page = await app.open(`/?${query}&export=csv`);
    const selectable = await createSelectionApp({ ...options, filters }).open(`/?${query}`);
    const searches = [page, selectable].map((each) => each.fill({ Search: 'guest' }).press('Filter'));
    for (const each of [
      page,
      await page.follow('Owed'),
      await selectable.press('Owed'),
      ...(await Promise.all(searches)),
    ])
      expect([each.status, getNotices(each), column(each, 2)]).toEqual([200, [notice], []]);
    expect(asked).toEqual([]);
    expect(column(await page.follow('Show all'), 2)).toHaveLength(10);
  });

  test.each([
    ['sort=town', ['The list cannot be sorted by that column, so it is in its usual order.']],
    ['page=7', ['That page of the list does not exist. This is the first page.']],
    ['page=two', ['That page of the list does not exist. This is the first page.']],
    ['page=1&sort=name&town=', []],
  ])('?%s shows the first page with the notices %j', async (query, notices) => {
    const { options } = guests();
    for (const app of [listApp(options), listApp({ ...options, count: undefined })]) {
      const page = await app.open(`/?${query}`);
      expect([getNotices(page), column(page, 1)[0]]).toEqual([notices, '1']);
    }
  });

  test('a filter whose form is not rendered is named above the table', async () => {
    const open = (template) => listApp(guests().options, { template }).open('/?town=Oslo&q=00');
    expect(texts(await open('<alx-list expr="list" nofilter/>'), '.filters')).toEqual([
      'Search: 00, Town: Oslo Show all',
    ]);
    expect(texts(await open('<alx-filter expr="list"><alx-list expr="list" nofilter/>'), '.filters')).toEqual([]);
  });
});

describe('a date range', () => {
  const options = { caption: 'Events', columns: ['id'], filters: { time: { type: 'dateRange' } }, pageSize: 500 };

  test('includes whole days in the time zone, from an array and from SQLite', async () => {
    // Havana has no midnight on 8 March 2026, and New York has 23 hours.
    const rows = Array.from({ length: 200 }, (_, id) => ({ id, time: new Date(Date.UTC(2026, 2, 6, 0, id * 30)) }));
    const db = new DatabaseSync(':memory:');
    onTestFinished(() => db.close());
    db.exec('CREATE TABLE events (id, time)');
    for (const { id, time } of rows) db.prepare('INSERT INTO events VALUES (?, ?)').run(id, time.toISOString());
    const select = db.prepare('SELECT * FROM events WHERE (?1 IS NULL OR time >= ?1) AND (?2 IS NULL OR time < ?2)');
    const sources = [
      ({ filters: { time } }) => select.all(time?.start?.toISOString() ?? null, time?.end?.toISOString() ?? null),
      rows,
      rows.map(({ id, time }) => ({ id, time: time.toISOString() })),
      rows.map(({ id, time }) => ({ id, time: time.toTemporalInstant() })),
    ];
    const day = fc.constantFrom('', '0001-01-01', '2026-03-07', '2026-03-08', '2026-03-09', '9999-12-31');
    const zone = fc.constantFrom('UTC', 'America/New_York', 'America/Havana', 'Asia/Kolkata', 'Pacific/Kiritimati');
    const property = fc.property(day, day, zone, async (from, to, timeZone) => {
      const { format } = new Intl.DateTimeFormat('sv', { timeZone });
      const expected = rows.filter(({ time }) => format(time) >= from && (!to || format(time) <= to));
      for (const source of sources) {
        const page = await listApp({ ...options, source }, { timeZone }).open(`/?time.from=${from}&time.to=${to}`);
        expect(texts(page, 'td:not(.empty)')).toEqual(expected.map(({ id }) => String(id)));
      }
    });
    await fc.assert(property, { seed: 30, numRuns: 15 });
  }, 60_000);

  test.each([
    ['text', (day) => day],
    ['Date', (day) => new Date(day)],
    ['PlainDate', (day) => Temporal.PlainDate.from(day)],
    ['text without an offset', (day) => `${day} 23:59:59`],
  ])('does not shift a day that is %s', async (_, convert) => {
    const source = [1, 2, 3].map((id) => ({ id, time: convert(`2026-04-0${id}`) })).concat({ id: 4, time: null });
    const page = await listApp({ ...options, source }, { timeZone: 'America/Los_Angeles' }).open();
    expect(column(await page.fill({ 'Time from': '2026-04-02' }).press('Filter'), 1)).toEqual(['2', '3']);
    expect(column(await page.fill({ 'Time to': '2026-04-02' }).press('Filter'), 1)).toEqual(['2']);
  });
});

describe('an array source', () => {
  async function listNames(names, query, locale = 'en', settings = {}) {
    const source = names.map((name) => ({ name }));
    const options = {
      caption: 'Names',
      source,
      columns: [{ key: 'name', ...settings }],
      sortable: ['name'],
      search: true,
    };
    return texts(await listApp(options, { locale }).open(`/?${query}`), 'td:not(.empty)');
  }

  test.each([
    ['de', 'übung', ['Übung', 'U\u0308BUNG', 'ubung'], ['Zug']],
    ['de', 'STRASSE', ['Straße', 'STRAẞE'], ['Strase']],
    ['sv', 'ä', ['Ära'], ['Ara']],
    ['tr', 'ısı', ['ISI'], ['İSİ']],
    ['en', 'lodz ist', ['Łódź İstanbul'], ['Łódź']],
    ['el', 'οδοσ', ['ΟΔΌΣ'], ['οδο']],
    ['ja', 'ガス', ['ｶﾞｽ'], ['カス']],
    ['en', '5%', ['5% off'], ['50']],
  ])('in %s, a search for %s finds %j and not %j', async (locale, text, matches, others) => {
    const names = await listNames([...matches, ...others], `q=${encodeURIComponent(text)}`, locale);
    expect(names.toSorted()).toEqual(matches.toSorted());
  });

  test('sorts by locale and by value, with blanks last', async () => {
    const names = ['Zug', null, 'Übung', 'apfel', 'Bus 10', 'bus 9'];
    expect(await listNames(names, '', 'de')).toEqual(['apfel', 'bus 9', 'Bus 10', 'Übung', 'Zug', '']);
    expect(await listNames(['Ära', '', 'Zon', 'ara'], 'sort=-name', 'sv')).toEqual(['Ära', 'Zon', 'ara', '']);
    expect(await listNames([10, -2, 9n, 0.5], '')).toEqual(['-2', '0.5', '9', '10']);
    expect(await listNames(['1.5', '-3', '1.25'], '', 'en', { number: {} })).toEqual(['-3', '1.25', '1.5']);
    const days = [new Date('2026-10-01'), Temporal.PlainDate.from('2026-02-01'), new Date('2025-12-01')];
    expect(await listNames(days, '', 'en', { date: { month: 'short' } })).toEqual(['Dec', 'Feb', 'Oct']);
  });

  test('searches the text of "show", and not the value that it masks', async () => {
    const settings = { show: ({ name }) => `***${name.slice(-2)}` };
    expect(await listNames(['4711'], 'q=47', 'en', settings)).toEqual([]);
    expect(await listNames(['4711'], 'q=11', 'en', settings)).toEqual(['***11']);
  });

  test('filters, pages and exports, and leaves the array unchanged', async () => {
    const source = Object.freeze([5, 4, 3, 2, 1].map((id) => ({ id, isOdd: id % 2 === 1 })));
    const filters = { isOdd: { choices: [true, false] } };
    const options = { caption: 'Ids', source, columns: ['id'], sortable: ['id'], filters, pageSize: 2, csv: 'ids.csv' };
    const page = await listApp(options).open('/?isOdd=true&page=2');
    expect([column(page, 1), texts(page, '[role=status]')]).toEqual([['5'], ['3–3 of 3']]);
    expect((await page.follow('Export as CSV')).html.trim().split(/\s+/)).toEqual(['ID', '1', '3', '5']);
    const app = listApp({ ...options, count: () => 5 });
    await app.open();
    expect(getLoggedError(app)).toContain('"count" and "cursor" cannot be used');
  });
});
