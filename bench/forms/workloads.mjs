// The forms and lists of the benchmark, and an application that serves them with any build of this package.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { customers } from '../workloads/data.mjs';

export const UNITS = ['each', 'box', 'pallet', 'kg', 'litre'];
export const getProductName = (id) => (id % 7 === 0 ? `Nuts & bolts ${id}` : `Product ${id}`);
const getDay = (index) => new Date(Date.UTC(2026, 0, 1 + ((index * 17) % 700))).toISOString().slice(0, 10);
const getPrice = (index) => ((index * 7919) % 250_000) / 100;

const createOrderSchema = (line) => z.object({ customer: z.string().min(1), lines: z.array(z.object(line)) });
const quantityAndPrice = { quantity: z.int().min(1), price: z.number().min(0) };

const createMixedLine = (index) => ({
  description: getProductName(index),
  unit: UNITS[index % UNITS.length],
  due: getDay(index),
  quantity: 1 + (index % 40),
  price: getPrice(index),
});
const createOrder = (rowCount, createLine) => ({
  customer: 'Berth & Sons',
  lines: Array.from({ length: rowCount }, (_, index) => createLine(index)),
});
const description = z.string().min(1);
const mixedColumns = { unit: z.enum(UNITS), due: z.iso.date(), ...quantityAndPrice };

/** The options are new for each request. */
export const FORMS = {
  plain: {
    schema: createOrderSchema({ description, ...quantityAndPrice }),
    getOptions: () => ({}),
    createModel: (rowCount) =>
      createOrder(rowCount, (index) => {
        const { description, quantity, price } = createMixedLine(index);
        return { description, quantity, price };
      }),
  },
  // With a select and a date.
  mixed: {
    schema: createOrderSchema({ description, ...mixedColumns }),
    getOptions: () => ({ fields: { 'lines.price': { decimals: 2 } } }),
    createModel: (rowCount) => createOrder(rowCount, createMixedLine),
  },
  // Also with a lookup, a computed column and its total.
  lookup: {
    schema: createOrderSchema({ product: z.int(), ...mixedColumns }),
    getOptions: () => ({
      fields: {
        lines: { totals: ['total'] },
        'lines.product': {
          lookup: { search: (text) => [[1, text]], getLabels: (ids) => ids.map((id) => [id, getProductName(id)]) },
        },
        'lines.price': { decimals: 2 },
      },
      computed: { 'lines.total': ({ quantity, price }) => (quantity ?? 0) * (price ?? 0) },
    }),
    createModel: (rowCount) =>
      createOrder(rowCount, (index) => {
        const { description: _, ...line } = createMixedLine(index);
        return { product: 1 + index, ...line };
      }),
  },
};

/** A list shows the first of this many pages. */
export const PAGE_COUNT = 40;

export const createListRows = (rowCount) =>
  customers(rowCount).map((row, index) => ({ ...row, since: getDay(index), balance: getPrice(index) }));

const PLAIN_COLUMNS = ['id', { key: 'name', href: ({ id }) => `/customers/${id}` }, 'email', 'city', 'orders'];
export const [DATE_OPTIONS, MONEY_OPTIONS] = [{ dateStyle: 'medium' }, { style: 'currency', currency: 'USD' }];

const MIXED_COLUMNS = [
  ...PLAIN_COLUMNS,
  { key: 'since', date: DATE_OPTIONS },
  { key: 'balance', number: MONEY_OPTIONS },
];

export const LISTS = {
  plain: { columns: PLAIN_COLUMNS },
  mixed: { columns: MIXED_COLUMNS },
  selectable: { columns: MIXED_COLUMNS, key: ({ id }) => id, actions: { archive: true } },
};

/**
 * Serves `/form/NAME/ROW_COUNT` and `/list/NAME/ROW_COUNT` with the checkout at `root`. The templates may
 * use `<alx-timed>`, which sets `app.rendered` to the HTML of its content and the milliseconds that it took.
 */
export async function createApplication(root, options) {
  const importEntry = (path) => import(pathToFileURL(join(root, 'dist', path)));
  const { createApp, EnclosingTag } = await importEntry('index.js');
  const { formFor } = await importEntry('forms/index.js');
  const { listFor } = await importEntry('widgets/index.js');

  class TimedTag extends EnclosingTag {
    static name = 'alx-timed';

    async toHtml(ctx) {
      const start = performance.now();
      ctx.pushContentTrap();
      await this.content.toHtmlAsync(ctx);
      const html = ctx.popContentTrap();
      // Reading a character flattens the string.
      html.charCodeAt(html.length >> 1);
      app.rendered = { html, milliseconds: performance.now() - start };
      ctx.writeContent(html);
    }
  }

  const app = createApp({
    secret: 's'.repeat(32),
    reload: false,
    sessionServer: 'memory',
    tags: [TimedTag],
    ...options,
  });
  const cache = new Map();
  const getData = ({ params, request }, create) =>
    cache.getOrInsertComputed(request.path, () => create(Number(params.count)));
  for (const [name, { schema, getOptions, createModel }] of Object.entries(FORMS)) {
    app.page(`/form/${name}/:count`, {
      template: 'form.html',
      state: (ctx) => ({ form: formFor(schema, getOptions()).load(getData(ctx, createModel)) }),
    });
  }
  for (const [name, listOptions] of Object.entries(LISTS)) {
    const loadList = (ctx, rows) =>
      listFor(ctx, {
        caption: 'Customers',
        source: () => rows,
        count: () => rows.length * PAGE_COUNT,
        pageSize: rows.length,
        sortable: ['name', 'orders'],
        search: true,
        ...listOptions,
      });
    app.page(`/list/${name}/:count`, {
      template: 'list.html',
      data: async (ctx) => ({ list: await loadList(ctx, getData(ctx, createListRows)) }),
    });
  }
  return app;
}

export const TIMED_TEMPLATES = {
  'form.html': '<!doctype html><al-form live><alx-timed><alx-form name="form" live></alx-timed></al-form>',
  'list.html': '<!doctype html><alx-timed><alx-list expr="list"/></alx-timed>',
};
export const TEMPLATES = Object.fromEntries(
  Object.entries(TIMED_TEMPLATES).map(([name, source]) => [name, source.replace(/<\/?alx-timed>/g, '')]),
);
