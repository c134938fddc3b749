import { text as readText } from 'node:stream/consumers';
import { Button, FileField, Form, formFor, MultipleFileField, TextField } from 'albatross-ts/forms';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { createUploadApp, file, getElementTexts } from './support.js';

const getFileNames = (page) => getElementTexts(page, '.files bdi');
const schema = z.object({ purpose: z.string().optional(), scans: z.array(z.file()) });
const createForm = (field) =>
  new Form('', [new TextField('Purpose', 'purpose'), field], { buttons: [new Button('Save', 'save')] });

/** A page whose `save` action stays on the page. */
function openPage(getState, save, options) {
  const { app, client } = createUploadApp({ 'form.html': '<al-form><alx-form nameexpr="step"></al-form>' }, options);
  app.page('/', { template: 'form.html', state: () => ({ step: 'form', ...getState() }), actions: { save } });
  return client.open();
}

async function submitRecord(form) {
  const record = {};
  return (await form.submit(record)) ? record : undefined;
}

function mergeRecord(form) {
  const record = {};
  form.merge(record);
  return record;
}

test.each([
  ['FileField, submit', () => createForm(new FileField('Scans', 'scans')), submitRecord],
  ['MultipleFileField, submit', () => createForm(new MultipleFileField('Scans', 'scans')), submitRecord],
  ['MultipleFileField, merge', () => createForm(new MultipleFileField('Scans', 'scans')), mergeRecord],
  ['formFor, submit', () => formFor(schema), submitRecord],
  ['formFor, validated', () => formFor(schema), (form) => form.validated()],
])('each upload is stored once, and then frees its quota: %s', async (_, getForm, getRecord) => {
  const stored = [];
  const save = async ({ state }) => {
    for (const scan of [(await getRecord(state.form)).scans ?? []].flat()) stored.push(await scan.text());
  };
  let page = await openPage(() => ({ form: getForm() }), save, { uploads: { maxFiles: 1 } });
  for (const name of ['a', 'b', 'c']) {
    page = await page.fill({ Scans: file(name, name) }).press('Save');
    expect(getFileNames(page)).toEqual([]);
    page = await page.fill({ Purpose: name }).press('Save');
  }
  expect(stored).toEqual(['a', 'b', 'c']);
});

test('a second Save keeps the path that replaced the upload in the model', async () => {
  const paths = [];
  const save = async ({ state }) => {
    await state.form.submit(state.model);
    if (typeof state.model.scan === 'object') state.model.scan = `stored/${await state.model.scan.text()}`;
    paths.push(state.model.scan);
  };
  const page = await openPage(() => ({ form: createForm(new FileField('Scan', 'scan')), model: {} }), save);
  const saved = await page.fill({ Scan: file('a', 'a') }).press('Save');
  await saved.fill({ Purpose: 'Taxi' }).press('Save');
  expect([getFileNames(saved), paths]).toEqual([[], ['stored/a', 'stored/a']]);
});

test.each([
  ['does not read it', () => {}],
  ['adds an error', async ({ form }, scan) => form.addError(await scan.text())],
  ['keeps it in the state', async (state, scan) => Object.assign(state, { scan, preview: await scan.text() })],
])('the field keeps a file if the action %s', async (_, useFile) => {
  const reading = z.object({ scan: z.file().refine(async (scan) => (await scan.text()) !== '') });
  const save = async ({ state }) => void (await useFile(state, (await state.form.validated()).scan));
  const page = await openPage(() => ({ form: formFor(reading) }), save);
  expect(getFileNames(await page.fill({ Scan: file('a') }).press('Save'))).toEqual(['a']);
});

test('a wizard reads a file in one step, and validates it again in the last', async () => {
  const contents = [];
  const save = async ({ state }) => {
    contents.push(await (await state.form.validated()).scans[0].text());
    state.step = 'last';
  };
  const page = await openPage(() => ({ form: formFor(schema), last: formFor(z.object({})) }), save);
  await (await page.fill({ Scans: file('a', 'a') }).press('Save')).press('Save');
  expect(contents).toEqual(['a', 'a']);
});

test('every read of upload.file gives the content, in any request', async () => {
  const contents = [];
  const save = async ({ state }) => {
    const scan = state.form.getValue('scan');
    contents.push(await readText(scan.file), ...(await Promise.all([scan.file, scan.file].map(readText))));
  };
  const page = await openPage(() => ({ form: createForm(new FileField('Scan', 'scan')) }), save);
  await (await page.fill({ Scan: file('a', 'a') }).press('Save')).press('Save');
  expect(contents.join('')).toBe('aaaaaa');
});
