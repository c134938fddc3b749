import { readFileSync } from 'node:fs';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { Button, FileField, Form, formFor, MultipleFileField, TextField } from 'albatross-ts/forms';
import { type } from 'arktype';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import {
  advanceSeconds,
  createUploadApp,
  file,
  getElementTexts,
  getUploadNotices,
  readFileContents,
} from './support.js';

const keptOn = (page) => getElementTexts(page, '.files bdi');
const errorsOn = (page) => getElementTexts(page, '.field-error');
const sized = (name, size) => file(name, name[0].repeat(size));

/** `save` merges into a model that the state keeps, and hands it to `onSave`. */
async function editing(make, onSave, { model = {}, ...options } = {}) {
  const kept = createUploadApp({ 'form.html': '<al-form><alx-form name="form"></al-form>' }, options);
  const saved = [];
  kept.app.page('/', {
    template: 'form.html',
    state: () => ({ form: make().load(model), model: { ...model } }),
    actions: {
      async save({ state }) {
        if (await state.form.submit(state.model)) saved.push(await onSave(state.model));
      },
      show: async ({ state }) => Response.json(await onSave(state.model)),
    },
  });
  return { ...kept, saved, page: await kept.client.open() };
}

const buttons = [new Button('Save', 'save'), new Button('Show', 'show')];
const createFieldForm = (field, options) => () =>
  new Form('', [new TextField('Purpose', 'purpose', { required: true }), field()], { buttons, ...options });

describe('FileField', () => {
  const withReceipt = (own, options) =>
    editing(
      createFieldForm(() => new FileField('Receipt', 'receipt', own), options?.form),
      ({ receipt }) => receipt?.text?.() ?? receipt,
      options?.app,
    );

  test('keeps its file through a failed validation, which satisfies required', async () => {
    const { page: first, saved } = await withReceipt({ required: true });
    const page = await first.fill({ Receipt: file('<a>.txt') }).press('Save');
    expect([getElementTexts(page, '.files span'), errorsOn(page)]).toEqual([['<a>.txt 1 kB'], ['This is required.']]);
    await page.fill({ Purpose: 'Taxi' }).press('Save');
    expect(saved).toEqual(['content of <a>.txt']);
  });

  test('lets it be removed, which loses no typing', async () => {
    const { page: first, saved } = await withReceipt({ required: true });
    let page = await first.fill({ Receipt: file('a.txt') }).press('Save');
    page = await page.fill({ Purpose: 'Taxi' }).press('Remove');
    expect([keptOn(page), page.values('Purpose'), page.find('[autofocus]')[0].attributes.type]).toEqual([
      [],
      ['Taxi'],
      'file',
    ]);
    expect([errorsOn(await page.press('Save')), saved]).toEqual([['This is required.'], []]);
  });

  test('empties only an attribute that it has filled', async () => {
    const options = { app: { model: { receipt: 'old' } }, form: { keepNewer: true } };
    const { page: first, saved } = await withReceipt({}, options);
    let page = await (await first.fill({ Receipt: file('a.txt') }).press('Save')).press('Remove');
    page = await page.fill({ Purpose: 'Taxi' }).press('Save');
    page = await page.fill({ Receipt: file('b.txt') }).press('Save');
    await (await page.press('Remove')).press('Save');
    expect(saved).toEqual(['old', 'content of b.txt', null]);
  });

  test.each([
    [file('b.exe'), 'Wählen Sie eine Datei dieser Art: .txt.'],
    [sized('b.txt', 21), 'Wählen Sie eine Datei mit höchstens 20 Byte.'],
    [sized('b.txt', 11), 'Für „b.txt“ ist kein Platz mehr. Entfernen Sie eine Datei oder wählen Sie eine kleinere.'],
  ])('turns a file away in its own language, and holds on to the earlier: %#', async (wrong, message) => {
    const options = { app: { uploads: { maxBytes: 10 } }, form: { language: 'de' } };
    const { page: first, saved, stored } = await withReceipt({ accept: '.txt', maxBytes: 20 }, options);
    let page = await first.fill({ Receipt: sized('a.txt', 8) }).press('Save');
    page = await page.fill({ Purpose: 'Taxi', Receipt: wrong }).press('Save');
    expect([errorsOn(page), getUploadNotices(page), keptOn(page)]).toEqual([[message], [], ['a.txt']]);
    expect([page.values('Purpose'), saved, stored().length]).toEqual([['Taxi'], [], 1]);
    await (await page.press('Save')).fill({ Receipt: sized('c.txt', 9) }).press('Save');
    expect(saved).toEqual(['aaaaaaaa', 'ccccccccc']);
  });

  test('says beside itself that its file has expired, unless another has come', async () => {
    const { page: first, saved } = await withReceipt({}, { app: { uploads: { age: 60 } } });
    const before = await first.fill({ Receipt: file('a.txt') }).press('Save');
    advanceSeconds(61);
    const message = '"a.txt" is no longer kept. Choose it again.';
    expect(errorsOn(await before.reload())).toContain(message);
    const page = await before.fill({ Purpose: 'Taxi' }).press('Save');
    expect([errorsOn(page), keptOn(page), page.values('Purpose'), saved]).toEqual([[message], [], ['Taxi'], []]);
    await before.fill({ Receipt: file('b.txt') }).press('Save');
    expect(saved).toEqual(['content of b.txt']);
  });
});

describe('MultipleFileField', () => {
  const withReceipts = (own) =>
    editing(
      createFieldForm(() => new MultipleFileField('Receipts', 'receipts', own)),
      ({ receipts }) => readFileContents(receipts),
    );

  test('gathers files, each once, and removes the one that is meant', async () => {
    const { page: first, saved } = await withReceipts({ required: true });
    let page = await first.fill({ Receipts: [file('image.jpg', '1'), file('b')] }).press('Save');
    page = await page.fill({ Receipts: [file('b'), file('image.jpg', '2')] }).press('Save');
    expect(keptOn(page)).toEqual(['image.jpg', 'b', 'image.jpg']);
    page = await page.doublePress('Remove b');
    await page.fill({ Purpose: 'Taxi' }).press('Save');
    expect(saved).toEqual([['image.jpg: 1', 'image.jpg: 2']]);
  });

  test('keeps the good files of a choice, and names the others', async () => {
    const { page: first, saved } = await withReceipts({ accept: '.txt', maxFiles: 2 });
    const files = ['a.txt', 'b.exe', 'c.txt', 'd.txt'].map((name) => file(name));
    const page = await first.fill({ Purpose: 'Taxi', Receipts: files }).press('Save');
    expect([keptOn(page), saved]).toEqual([['a.txt', 'c.txt'], []]);
    expect(errorsOn(page)).toEqual([expect.stringMatching(/^b\.exe: .* kind: \.txt\. d\.txt: .*at most 2/)]);
  });
});

describe('formFor', () => {
  const read = async (each) => each && `${each.name} ${each.size} ${each instanceof File}: ${await each.text()}`;

  test.each([
    [
      'Zod',
      z.object({ purpose: z.string().min(1), scan: z.file(), extra: z.file().optional(), pages: z.array(z.file()) }),
    ],
    [
      'Valibot',
      toStandardJsonSchema(
        v.object({
          purpose: v.pipe(v.string(), v.minLength(1)),
          scan: v.file(),
          extra: v.optional(v.file()),
          pages: v.array(v.file()),
        }),
      ),
    ],
    ['ArkType', type({ purpose: 'string > 0', scan: 'File', 'extra?': 'File', pages: 'File[]' })],
  ])('gives the files of a %s schema, which state can hold', async (_, schema) => {
    const { page: first } = await editing(
      () => formFor(schema, { buttons }),
      ({ scan, extra, pages }) => Promise.all([scan, extra, ...pages].map(read)),
    );
    let page = await first.fill({ Pages: [file('1', 'one'), file('2', 'two')] }).press('Save');
    expect(errorsOn(page)).toEqual(['This is required.', 'This is required.']);
    page = await (await page.fill({ Scan: file('s', 'scan') }).press('Save')).fill({ Purpose: 'Taxi' }).press('Save');
    expect((await page.press('Show')).json()).toEqual(['s 4 true: scan', null, '1 3 true: one', '2 3 true: two']);
  });

  test("takes the limits from Zod, and a file is not lost in an optional group or a table's row", async () => {
    const scan = z.file().mime(['image/png', 'text/plain']).max(5);
    const schema = z.object({ proof: z.object({ scan }).optional(), lines: z.array(z.object({ scan })) });
    const {
      page: first,
      saved,
      app,
    } = await editing(
      () => formFor(schema),
      ({ proof, lines }) => Promise.all([proof.scan, lines[0].scan].map(read)),
      { model: { lines: [{}] } },
    );
    expect(first.find('[type=file]')[0].attributes.accept).toBe('image/png, text/plain');
    const [inGroup, inRow] = first.find('[type=file]').map(({ attributes }) => attributes.name);
    const page = await first.fill({ [inGroup]: sized('a', 5), [inRow]: sized('b', 6) }).press('Save');
    expect(errorsOn(page)).toEqual(['Choose a file of at most 5 bytes.']);
    await page.fill({ [inRow]: sized('b', 2) }).press('Save');
    expect(app.logged).toEqual([]);
    expect(saved).toEqual([['a 5 true: aaaaa', 'b 2 true: bb']]);
  });

  test('gives a File that is never copied as an empty one', async () => {
    const { page, saved } = await editing(
      () => formFor(z.object({ scan: z.file() })),
      ({ scan }) => scan,
    );
    await page.fill({ Scan: file('a.txt') }).press('Save');
    expect(() => new Blob(saved)).toThrow('await file.bytes()');
    expect(() => new FormData().append('scan', saved[0], 'b.txt')).toThrow('await file.bytes()');
  });

  test('gives a File that reads like any other', async () => {
    const original = new File([readFileSync('package-lock.json'), 'é'.repeat(70_000)], 'lock.json');
    const text = (blob) => new Response(blob).text();
    async function readings(blob) {
      const body = new FormData();
      body.append('file', blob);
      const slices = [[], [0, 4], [65_530, 65_540], [-9], [9, 3], [3, 1e9]].map((range) => blob.slice(...range));
      return Promise.all([
        text(blob),
        text(blob.stream()),
        blob.arrayBuffer().then(text),
        new Response(body).formData().then((sent) => sent.get('file').text()),
        ...slices.flatMap((slice) => [slice.size, slice.text()]),
      ]);
    }
    const { page } = await editing(
      () => formFor(z.object({ scan: z.file() }), { buttons }),
      ({ scan }) => readings(scan),
    );
    const shown = await (await page.fill({ Scan: original }).press('Save')).press('Show');
    expect(shown.json()).toEqual(await readings(original));
  });
});
