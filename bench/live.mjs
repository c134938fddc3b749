// From a key to the frame after the update, in Chromium on loopback, less the debounce.
import { gzipSync } from 'node:zlib';
import { chromium } from 'playwright-core';
import { z } from 'zod';
import { serve } from '../dist/adapters/node/index.js';
import { formFor } from '../dist/forms/index.js';
import { createApp } from '../dist/index.js';
import { createTempDirectory } from './support/folder.mjs';
import { median, report, whole } from './support/measure.mjs';
import { customers } from './workloads/data.mjs';

const [WARM_UP, KEYS] = [10, 40];
const FIELDS = Array.from({ length: 49 }, (_, index) => `field${index}`);
const DEBOUNCE_MS = 100;
const SEARCH = `<al-input name="q" live="input" live-delay="${DEBOUNCE_MS}"> <al-value expr="len(q)">`;
const inputs = FIELDS.map((name) => `<p><label>${name} <al-input name="order.${name}"></label></p>`).join('');
const cells = ['id', 'name', 'email', 'city', 'orders'].map((key) => `<td><al-value expr="row.${key}"></td>`).join('');
const ORDER_LINES = {
  narrow: { description: z.string().min(1), quantity: z.int().min(1), price: z.number().min(0) },
  wide: {
    description: z.string().min(1),
    unit: z.enum(['each', 'box', 'pallet', 'kg', 'litre']),
    due: z.iso.date(),
    quantity: z.int().min(1),
    price: z.number().min(0),
  },
};
const TOTALS = {
  fields: { lines: { totals: ['total'] } },
  computed: { 'lines.total': ({ quantity, price }) => (quantity ?? 0) * (price ?? 0) },
};

function addOrderPage(app, name, options) {
  const schema = z.object({ customer: z.string().min(1), lines: z.array(z.object(ORDER_LINES[name])) });
  const lines = customers(200).map(({ name: description, orders }, index) => ({
    description,
    quantity: orders + 1,
    price: ((index * 7919) % 250_000) / 100,
    ...(name === 'wide' && { unit: 'box', due: '2026-03-01' }),
  }));
  const state = () => ({ form: formFor(schema, options).load({ customer: 'Berth & Sons', lines }) });
  app.page(`/${name}`, { template: 'order.html', state });
}

function createApplication() {
  const templatePath = createTempDirectory({
    'form.html': `<!doctype html><al-form live>${SEARCH}${inputs}</al-form>`,
    'order.html': '<!doctype html><al-form live><alx-form name="form" live></al-form>',
    'table.html': `<!doctype html><al-form live>${SEARCH}</al-form><table><al-for vars="row" expr="rows"><tr>${cells}</tr></al-for></table>`,
  });
  const app = createApp({ templatePath, secret: 's'.repeat(32), reload: false });
  const order = Object.fromEntries(FIELDS.map((name) => [name, `the ${name}`]));
  const all = customers(400 + WARM_UP + KEYS);
  app.page('/form', { template: 'form.html', state: () => ({ q: '', order }) });
  app.page('/still', {
    template: 'table.html',
    state: () => ({ q: '' }),
    data: ({ state }) => ({ rows: all.slice(0, 200).with(0, all[state.q.length]) }),
  });
  app.page('/table', {
    template: 'table.html',
    state: () => ({ q: '' }),
    data: ({ state }) => ({ rows: all.slice((state.q.length % 2) * 200).slice(0, 200) }),
  });
  app.page('/shifted', {
    template: 'table.html',
    state: () => ({ q: '' }),
    data: ({ state }) => ({ rows: all.slice(state.q.length).slice(0, 200) }),
  });
  addOrderPage(app, 'narrow', {});
  addOrderPage(app, 'wide', TOTALS);
  return app;
}

/** Runs in the page. A task that is queued from a frame's callback runs once that frame has been painted. */
function timeNextKey() {
  window.timed = new Promise((resolve) => {
    let keyTime = 0;
    document.addEventListener('keydown', ({ timeStamp }) => (keyTime = timeStamp), { once: true });
    const painted = () => requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - keyTime)));
    document.addEventListener('albatross:updated', painted, { once: true });
  });
}

/** Returns the time from `key` to the paint of its update, and the bytes of the exchange, headers included. */
async function measureKey(page, key) {
  await page.evaluate(timeNextKey);
  const [request] = await Promise.all([page.waitForEvent('requestfinished'), page.keyboard.press(key)]);
  const milliseconds = await page.evaluate('window.timed');
  const sizes = await request.sizes();
  const sent = sizes.requestHeadersSize + sizes.requestBodySize;
  return { milliseconds, sent, received: sizes.responseHeadersSize + sizes.responseBodySize };
}

async function typeSearchKey(page) {
  await page.focus('[name=q]');
  const sample = await measureKey(page, 'a');
  return { ...sample, milliseconds: sample.milliseconds - DEBOUNCE_MS };
}

/** Edits another row for each `index`, and leaves the field. */
async function editQuantity(page, index) {
  await page.evaluate(
    ([row, value]) => {
      const field = document.querySelector(`[aria-label="Quantity, row ${row}"]`);
      // Leaving the previous field would be a change too.
      document.activeElement.setAttribute('live', 'off');
      field.focus();
      field.select();
      document.execCommand('insertText', false, value);
    },
    [1 + ((100 + index * 37) % 200), String(1000 + index)],
  );
  return measureKey(page, 'Tab');
}

async function measurePage(page, url, makeChange) {
  await page.goto(url, { waitUntil: 'networkidle' });
  const samples = [];
  for (let index = 0; index < WARM_UP + KEYS; index++) samples.push(await makeChange(page, index));
  const times = samples.slice(WARM_UP).map(({ milliseconds }) => milliseconds);
  const received = samples.map((sample) => sample.received);
  return [
    median(times),
    times.sort((a, b) => a - b)[Math.floor(KEYS * 0.9)],
    median(samples.map(({ sent }) => sent)),
    received[0],
    median(received),
    Math.max(...received),
  ].map(whole);
}

const PAGES = [
  ['50 fields', 'form', typeSearchKey],
  ['200 rows, of which one changes', 'still', typeSearchKey],
  ['200 rows, which all move up', 'shifted', typeSearchKey],
  ['200 rows, which all change', 'table', typeSearchKey],
  ['Schema form, 200 rows of 3 fields', 'narrow', editQuantity],
  ['Schema form, 200 rows of 5 fields and totals', 'wide', editQuantity],
];

export async function run() {
  const { url, close } = await serve(createApplication(), { port: 0 });
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
    args: ['--disable-gpu'],
  });
  const page = await browser.newPage();
  const rows = [];
  for (const [title, path, makeChange] of PAGES) {
    if (!path.match(process.env.BENCH_PAGES ?? '')) continue;
    rows.push([title, ...(await measurePage(page, url + path, makeChange))]);
  }
  const script = await (await fetch(await page.$eval('script[data-albatross]', ({ src }) => src))).text();
  await browser.close();
  await close();
  report(
    `Live forms, with bytes that include headers; the script is ${whole(gzipSync(script).length)} bytes gzipped`,
    ['Page', 'Median, ms', '90th, ms', 'Sent', 'Received first', 'Median', 'Most'],
    rows,
  );
}
