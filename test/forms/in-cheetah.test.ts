import { createApp } from 'albatross-ts';
import { formFor, LookupField } from 'albatross-ts/forms';
import { TestClient } from 'albatross-ts/testing';
import { listFor } from 'albatross-ts/widgets';
import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { createTempDirectory } from '../support/files.js';
import { messages } from './pages.js';
import { SECRET } from './support.js';

const EMBED = "$__ctx__.embedTemplate('form.html')";
const FILES = {
  'form.html': '<al-form live><alx-form name="form" live></al-form>',
  'list.html': '<alx-list expr="rows"/>',
  'word.html': '<al-value expr="word">',
  'broken.html': 'lost<al-form>lost<al-value expr="1 / 0"></al-form>',
  'layout.tmpl': '<main>(\n#block body\n#end block\n)</main>',
  'part.tmpl': EMBED,
};
const claim = z.object({ owner: z.int(), lines: z.array(z.object({ text: z.string().min(1) })) });
const owner = () => new LookupField('Owner', null, { search: async () => [[7, 'Ann']], textOf: async () => 'Ann' });

async function open(template) {
  const templatePath = createTempDirectory({ ...FILES, 'page.tmpl': template });
  const faults = [];
  const logger = { info() {}, warn() {}, error: (message, { error } = {}) => faults.push(error ?? message) };
  const app = createApp({ templatePath, secret: SECRET, logger });
  onTestFinished(() => app.close());
  const saved = [];
  app.page('/', {
    template: 'page.tmpl',
    state: () => ({ form: formFor(claim, { fields: { owner: owner() } }) }),
    data: async (ctx) => ({
      rows: await listFor(ctx, {
        caption: 'Rows',
        source: ({ search }) => [{ name: 'Ayr' }, { name: 'Bath' }].filter(({ name }) => name.includes(search)),
        columns: ['name'],
        search: true,
      }),
    }),
    actions: { save: async (ctx) => void saved.push(await ctx.state.form.validated()) },
  });
  return { app, saved, faults, page: await new TestClient(app).open('/') };
}

test.each([
  ['the page', `<main>(${EMBED})</main>`],
  ['a block of a layout', `#extends layout\n#def body\n${EMBED}\n#end def`],
  ['a method', `#def part\n${EMBED}\n#end def\n<main>($part)</main>`],
  ['an included file', "<main>(\n#include 'part.tmpl'\n)</main>"],
  ['a capture', `#capture held\n${EMBED}\n#end capture\n<main>($held)</main>`],
])('a form stands where it is embedded in %s', async (_, template) => {
  const { page } = await open(template);
  expect(page.html).toMatch(/^<main>\(\s*<form.*<\/form>\s*\)<\/main>$/s);
});

test('an embedded form has its record, buttons, messages and live updates', async () => {
  let { page, saved } = await open(`<main>${EMBED}</main>`);
  page = await page.change({ Owner: 'A' });
  page = await page.change({ 'form.inputs.owner__pick': 'Ann' });
  page = await (await page.press('Add a row')).press('Save');
  expect(messages(page)).toEqual(['Text, row 1: This is required.']);
  await page.fill({ 'Text, row 1': 'Fuel' }).press('Save');
  expect(saved).toEqual([undefined, { owner: 7, lines: [{ text: 'Fuel' }] }]);
});

test('a list is filtered beside a form, and the stylesheets and the scripts are linked once', async () => {
  const { app, page } = await open(`$__ctx__.embedTemplate('list.html') ${EMBED} ${EMBED}`);
  const linked = page.find('link, script').map(({ attributes }) => attributes.href ?? attributes.src);
  const answers = await Promise.all(linked.map((path) => app.fetch(new Request(`http://localhost${path}`))));
  expect(answers.map(({ status }) => status)).toEqual([200, 200, 200, 200]);
  const filtered = await page.fill({ Search: 'Ba' }).press('Filter');
  expect(filtered.find('.alx-list td').map(({ text }) => text)).toEqual(['Bath']);
});

test('names that are passed are escaped once', async () => {
  const { page } = await open(
    "#for $each in ['<', '&']\n$__ctx__.embedTemplate('word.html', {'word': $each})\n#end for",
  );
  expect(page.html).toBe('&lt;\n&amp;\n');
});

test('a failure that the page catches loses only the embedded text', async () => {
  const { page } = await open("a\n#try\n$__ctx__.embedTemplate('broken.html')\n#except\nb\n#end try\nc");
  expect(page.html).toBe('a\nb\nc');
});

test('a page that embeds itself meets the limit on nesting', async () => {
  const { page, faults } = await open("$__ctx__.embedTemplate('page.tmpl')");
  expect([page.status, faults.map(({ code }) => code)]).toEqual([500, ['limit-exceeded']]);
});
