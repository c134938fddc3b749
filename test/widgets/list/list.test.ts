import { markup } from 'albatross-ts';
import { CalendarDate } from 'albatross-ts/calendar';
import { tags } from 'albatross-ts/html';
import { listFor } from 'albatross-ts/widgets';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { column, getLoggedError, getStatusText, guests, listApp, texts } from './support.js';

const only = (rows, columns, more) => ({ caption: 'Things', source: () => rows, columns, ...more });

describe('order, filter and page', () => {
  test('the source is asked for one page, and links lead through the rest', async () => {
    const { options, asked } = guests();
    const first = await listApp(options).open();
    expect(asked).toEqual([
      { sort: 'name', direction: 'asc', search: '', like: '%%', filters: { town: undefined }, offset: 0, limit: 10 },
    ]);
    expect(texts(first, 'caption')).toEqual(['Guests']);
    expect(getStatusText(first)).toBe('1–10 of 60');
    expect(texts(first, 'nav > *')).toEqual(['1', '2', '3', '…', '6', 'Next']);
    const second = await first.follow('Next');
    expect([second.url.toString(), column(second, 1)[0]]).toEqual(['http://localhost/?page=2', '11']);
    expect(texts(second, '[aria-current=page]')).toEqual(['2']);
    expect(texts(await listApp(options).open('/?page=6'), 'nav > *').join(' ')).toBe('Previous 1 … 4 5 6');
  });

  test('a heading sorts, then reverses, keeps the filter and starts at the first page', async () => {
    const page = await listApp(guests().options).open('/?town=Oslo&page=2');
    const up = await page.follow('Owed');
    const down = await up.follow('Owed');
    expect(column(up, 1).slice(0, 2)).toEqual(['3', '6']);
    expect(column(down, 1).slice(0, 2)).toEqual(['60', '57']);
    expect(down.find('th').map(({ attributes }) => attributes['aria-sort'])).toEqual([
      undefined,
      undefined,
      undefined,
      'descending',
    ]);
    expect(texts(down, 'th a')).toEqual(['Name', 'Owed']);
  });

  test('the filter form keeps the order, stores nothing, and can be cleared', async () => {
    const page = await listApp(guests().options).open('/?sort=-owed&page=3');
    expect(page.html).not.toContain('__albform__');
    expect(page.headers.get('set-cookie')).toBe(null);
    expect(page.find('script[src*=live]')).toHaveLength(1);
    const found = await page.fill({ Search: ' guest 001 ', Town: 'Zürich' }).press('Filter');
    expect(column(found, 1)).toEqual(['19', '16', '13', '10']);
    expect(found.values('q')).toEqual([' guest 001 ']);
    expect(column(await found.follow('Show all'), 1)[0]).toBe('60');
  });

  test('the signs of LIKE are searched for as text', async () => {
    const { options, add } = guests(3);
    for (const name of ['50% off', 'a_b', 'c\\d']) add(name);
    const app = listApp(options);
    const found = async (text) => column(await app.open(`/?q=${encodeURIComponent(text)}`), 2);
    expect([await found('%'), await found('_'), await found('\\')]).toEqual([['50% off'], ['a_b'], ['c\\d']]);
  });

  test.each([
    ...['0', '-1', '1.5', 'two', '', '7', '1e3', '999999999', '9'.repeat(30)].map((page) => `page=${page}`),
    ...['town', 'id', '--name', 'name;DROP', 'constructor', '-', 'NAME'].map((key) => `sort=${key}`),
    'export=pdf',
  ])('?%s falls back to the default', async (query) => {
    const { options } = guests();
    for (const app of [listApp(options), listApp({ ...options, count: undefined })]) {
      const page = await app.open(`/?${query}`);
      expect([page.status, column(page, 1).join()]).toEqual([200, '1,2,3,4,5,6,7,8,9,10']);
    }
  });

  test('whatever the address holds, only declared values reach the source, and no text becomes markup', async () => {
    const { options, asked } = guests();
    const app = listApp(options);
    const text = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.constantFrom('-owed', 'Oslo', '2', '"><img>', '\0', '😀'.repeat(99).padEnd(301, 'x😀')),
    );
    const pairs = fc.array(fc.tuple(fc.oneof(fc.constantFrom('sort', 'page', 'q', 'town'), text), text));
    const property = fc.property(pairs, async (query) => {
      const page = await app.open(`/?${new URLSearchParams(query)}`);
      expect([page.status, page.find('img')]).toEqual([200, []]);
      const town = new URLSearchParams(query).getAll('town').at(-1) ?? '';
      expect(asked.length > 0).toBe(town === '' || town === 'Oslo');
      for (const { sort, direction, filters, offset, search } of asked.splice(0)) {
        expect(`${sort} ${direction} ${filters.town} ${offset}`).toMatch(
          /^(name|owed) (asc|desc) (undefined|Oslo) [0-5]?0$/,
        );
        expect(search.length <= 200 && search.isWellFormed() && !search.includes('\0')).toBe(true);
      }
    });
    await fc.assert(property, { seed: 5, numRuns: 40 });
  });

  test('without a count, the pager goes on while there are rows', async () => {
    const app = listApp({ ...guests(20).options, count: undefined });
    const second = await (await app.open()).follow('Next');
    expect([getStatusText(second), ...texts(second, 'nav > *')]).toEqual(['Rows 11–20', 'Previous', '1', '2']);
  });

  test('filters give the declared values, with their types', async () => {
    const seen = [];
    const filters = {
      paid: {
        choices: [
          [false, 'Unpaid'],
          [true, 'Paid'],
        ],
      },
      floor: { choices: [0, 1] },
      since: { type: 'date' },
      room_code: { type: 'text' },
    };
    const source = (query) => seen.push(query.filters) && [];
    const app = listApp(only([], ['id'], { filters, source }));
    await (await app.open())
      .fill({ Paid: 'Unpaid', Floor: '0', Since: '2026-04-03', 'Room code': ' B ' })
      .press('Filter');
    await app.open('/?since=2026-02-30&floor=2');
    await app.open('/?since=&floor=');
    expect(seen.slice(1)).toEqual([{ paid: false, floor: 0, since: '2026-04-03', room_code: 'B' }, {}]);
  });

  test("the page's own query is kept, though its schema strips the list's keys", async () => {
    const app = listApp(guests().options, { page: { query: z.object({ year: z.string() }) } });
    const page = await (await app.open('/?year=2026&page=2')).follow('Next');
    expect(String(page.url)).toBe('http://localhost/?year=2026&page=3');
    expect(String((await page.fill({ Search: '7' }).press('Filter')).url)).toBe(
      'http://localhost/?year=2026&q=7&town=',
    );
  });

  test('links stay on the site when the path starts with two slashes', async () => {
    const app = listApp(guests(0).options);
    const { options } = guests();
    app.page('/*rest', { template: 'list.html', data: (ctx) => ({ list: listFor(ctx, options) }) });
    const page = await app.open('http://localhost//elsewhere.invalid/x');
    const links = page.find('nav a').map(({ attributes }) => new URL(attributes.href, page.url).host);
    expect(new Set(links)).toEqual(new Set(['localhost']));
  });

  test('two lists share a page, and each keeps the other as it is', async () => {
    const { options } = guests();
    const data = async (ctx) => ({
      a: await listFor(ctx, options),
      b: await listFor(ctx, { ...options, name: 'b', caption: 'Others' }),
    });
    const app = listApp({}, { template: '<alx-list expr="a"/><alx-list expr="b"/>', page: { data } });
    const page = await app.open('/?page=2&b.town=Oslo');
    expect(getStatusText(page)).toBe('11–20 of 60 | 1–10 of 20');
    expect(page.find('[rel=next]').map(({ attributes }) => attributes.href)).toEqual([
      '/?b.town=Oslo&page=3',
      '/?page=2&b.town=Oslo&b.page=2#list-b',
    ]);
    expect([page.find('link[rel=stylesheet]').length, page.find('script').length]).toEqual([1, 1]);
    const file = await app.open(page.find('#list-b .export')[0].attributes.href);
    expect(file.html.trim().split('\n')).toHaveLength(21);
  });
});

describe('cells', () => {
  test('text is escaped, markup is not, and a link is never a script or blank', async () => {
    const rows = [{ name: '<b>', site: 'javascript:alert(1)' }, { name: '', site: '/x' }, { name: 'c' }];
    const columns = [
      { key: 'name', label: '<Name>', href: (row) => row.site },
      { key: 'badge', value: () => markup('<i>new</i>') },
      { key: 'site', show: (row) => tags.em(row.name) },
    ];
    const page = await listApp(only(rows, columns)).open();
    expect([texts(page, 'th')[0], column(page, 1), page.find('b')]).toEqual(['<Name>', ['<b>', '—', 'c'], []]);
    expect(page.find('td a').map(({ attributes }) => attributes.href)).toEqual(['about:invalid#unsafe-url', '/x']);
    expect([page.find('td i').length, texts(page, 'td em')[0]]).toEqual([3, '<b>']);
  });

  test("a template's markup replaces a column or adds one, and its variable does not leak", async () => {
    const template = `<al-exec expr="guest = 'outer'"><alx-list expr="list" vars="guest" class="wide">
      <al-comment>Why.</al-comment>
      <alx-cell column="name"><b><al-value expr="guest.name.upper()"></b></alx-cell>
      <alx-cell labelexpr="'No' + '.'" first>#<al-value expr="guest.id"></alx-cell>
    </alx-list><p id="after"><al-value expr="guest"> <al-value expr="list.total"></p>`;
    const page = await listApp(guests(2).options, { template }).open();
    expect(texts(page, 'table.wide td a b')).toEqual(['GUEST 0001', 'GUEST 0002']);
    expect([texts(page, 'th')[0], ...column(page, 1), ...texts(page, '#after')]).toEqual([
      'No.',
      '#1',
      '#2',
      'outer 2',
    ]);
  });

  test('inside a form, cells hold controls and buttons, and the visitor stays on their page', async () => {
    const template = `<alx-filter expr="list"><al-form><alx-list expr="list" nofilter>
      <alx-cell label="Pick"><al-input type="checkbox" name="picked" valueexpr="row.id" list></alx-cell>
      <alx-cell label="Act"><al-input type="submit" nameexpr="'remove:%d' % row.id" value="Remove"></alx-cell>
    </alx-list></al-form>`;
    const ran = [];
    const page = {
      state: () => ({ picked: [] }),
      actions: { remove: (ctx, id) => void ran.push([id, ctx.state.picked]) },
    };
    const before = await listApp(guests().options, { template, page }).open('/?page=2');
    const after = await before.fill({ picked: ['11', '13'] }).press('remove:12');
    expect([ran, getStatusText(after)]).toEqual([[['12', [11, 13]]], '11–20 of 60']);
    expect(after.find('[rel=next]')[0].attributes.href).toBe('/?page=3');
  });

  test('an empty list says whether a filter is the reason', async () => {
    const { options } = guests(0);
    const own = listApp(options, { template: '<alx-list expr="list"><alx-empty>Add one.</alx-empty></alx-list>' });
    const pages = [await listApp(options).open(), await own.open(), await own.open('/?q=x')];
    expect(pages.flatMap((page) => texts(page, 'td, nav, .export'))).toEqual([
      'There is nothing here yet.',
      'Add one.',
      'Nothing matches your search.',
    ]);
  });
});

describe('languages', () => {
  const row = {
    guestId: 12345,
    sum: 0.1 + 1234.2,
    big: 2n ** 64n,
    exact: '12345678901234567.50',
    day: '2026-04-03',
    wrong: '2026-02-30',
    due: new CalendarDate(2026, 4, 3),
    at: new Date('2026-04-03T22:30:00Z'),
    paid: true,
    none: null,
  };
  const date = { dateStyle: 'medium', timeZone: 'America/Lima' };
  const settings = {
    exact: { number: { minimumFractionDigits: 2 } },
    day: { date },
    wrong: { date },
    at: { date: { timeStyle: 'short', timeZone: 'Europe/Berlin' } },
  };
  const columns = Object.keys(row).map((key) => ({ key, ...settings[key] }));

  test('numbers and dates follow the locale, and words the language', async () => {
    const options = only([row], columns, { count: () => '25000' });
    const page = await listApp(options, { locale: (ctx) => ctx.query.locale, language: 'fr-CA' }).open('/?locale=de');
    expect(texts(page, 'td')).toEqual([
      '12345',
      '1.234,3',
      '18.446.744.073.709.551.616',
      '12.345.678.901.234.567,50',
      '03.04.2026',
      '2026-02-30',
      '3. Apr. 2026',
      '00:30',
      'Oui',
      '',
    ]);
    expect([getStatusText(page), texts(page, 'th.number')]).toEqual([
      '1–1 sur 25.000',
      ['Guest ID', 'Sum', 'Big', 'Exact'],
    ]);
  });

  test.each([
    ['de', 'Weiter', '1–10 von 60'],
    ['fr', 'Suivant', '1–10 sur 60'],
    ['es', 'Siguiente', '1–10 de 60'],
    ['pt_BR', 'Próxima', '1–10 de 60'],
    ['JA', '次へ', '60件中 1～10件目'],
    ['fry', 'Next', '1–10 of 60'],
    ['not a tag', 'Next', '1–10 of 60'],
  ])('in %s', async (language, next, status) => {
    const page = await listApp(guests().options, { language, locale: language }).open();
    expect([...texts(page, '[rel=next]'), getStatusText(page)]).toEqual([next, status]);
  });

  test('words can be replaced', async () => {
    const page = await listApp({ ...guests().options, words: { rangeOfTotal: '{total} gjester' } }).open();
    expect(getStatusText(page)).toBe('60 gjester');
  });
});

describe("a programmer's mistakes are named", () => {
  test.each([
    [{ caption: undefined }, 'needs a "caption"'],
    [{ pagesize: 5 }, 'has no "pagesize"; did you mean "pageSize"'],
    [{ pageSize: 0 }, '"pageSize" must be a whole number'],
    [{ sortable: ['name', 'owes'] }, '"owes" in "sortable" is no column'],
    [{ sort: '-town' }, 'not in "sortable"'],
    [{ columns: ['name', 'name'] }, 'two columns have the key "name"'],
    [{ filters: { page: { type: 'text' } } }, 'cannot be named "page"'],
    [{ source: () => ({ rows: [] }) }, 'return the "rows" of this result'],
    [{ source: () => Array(11).fill({}) }, 'more than the 10 rows asked for'],
    [{ count: () => ({ n: 3 }) }, '"count" must give a whole number, not an object'],
  ])('%o', async (change, message) => {
    const app = listApp({ ...guests(1).options, ...change });
    expect((await app.open()).status).toBe(500);
    expect(getLoggedError(app)).toContain(message);
  });

  test.each([
    ['<alx-list expr="list.rows"/>', '"list.rows" is not a list that listFor gave'],
    ['<alx-list expr="list"><alx-cell column="nme"/></alx-list>', 'no column "nme"; did you mean "name"'],
    ['<alx-list expr="list">text</alx-list>', 'only <alx-cell> and <alx-empty>'],
    ['<alx-cell column="name"/>', 'directly inside <alx-list>'],
    ['<al-form><alx-list expr="list"/></al-form>', 'put <alx-filter> outside'],
  ])('%s', async (template, message) => {
    const app = listApp(guests(1).options, { template });
    await app.open();
    expect(getLoggedError(app)).toContain(message);
  });

  test('a key that the rows lack gets a warning in development', async () => {
    const app = listApp(only([{ due_date: 1 }], ['dueDate', { key: 'sum', value: () => 1 }]), { development: true });
    await app.open();
    expect(app.logged.map(({ message }) => message).filter((message) => message.includes('list'))).toEqual([
      expect.stringContaining('The rows of the list "Things" have no "dueDate"; did you mean "due_date"'),
    ]);
  });

  test('two lists without names', async () => {
    const { options } = guests(1);
    const app = listApp({}, { page: { data: (ctx) => ({ list: listFor(ctx, options) && listFor(ctx, options) }) } });
    await app.open();
    expect(getLoggedError(app)).toContain('needs a "name" of its own');
  });
});
