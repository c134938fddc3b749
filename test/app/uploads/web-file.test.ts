import { Button, formFor } from 'albatross-ts/forms';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { createUploadApp } from './support.js';

/** Uploads `original` to a schema form, and returns what `readFile` returns for the file in the output. */
async function readUpload(original, readFile) {
  const { app, client } = createUploadApp({ 'form.html': '<al-form><alx-form name="form"></al-form>' });
  const results = [];
  app.page('/', {
    template: 'form.html',
    state: () => ({ form: formFor(z.object({ scan: z.file() }), { buttons: [new Button('Save', 'save')] }) }),
    actions: {
      async save({ state }) {
        const model = {};
        if (await state.form.submit(model)) results.push(await readFile(model.scan));
      },
    },
  });
  const page = await (await client.open()).fill({ Scan: original }).press('Save');
  return { result: results[0], page };
}

const readTextStream = async (blob) => (await Array.fromAsync(blob.textStream())).join('');
const toBase64 = (bytes) => Buffer.from(bytes).toString('base64');
const READERS = {
  name: (blob) => blob.name,
  type: (blob) => blob.type,
  size: (blob) => blob.size,
  lastModified: (blob) => blob.lastModified,
  text: (blob) => blob.text(),
  textStream: readTextStream,
  bytes: async (blob) => toBase64(await blob.bytes()),
  arrayBuffer: async (blob) => toBase64(await blob.arrayBuffer()),
  stream: async (blob) => toBase64(Buffer.concat(await Array.fromAsync(blob.stream()))),
  async slice(blob) {
    const slice = blob.slice(2, 7, 'Text/X');
    return [slice.size, slice.type, await slice.text(), await readTextStream(slice), await slice.slice(1).text()];
  },
};

test("every member of Node's File and Blob gives the same result on an upload", async () => {
  const members = [File, Blob].flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype));
  expect(new Set(members)).toEqual(new Set(['constructor', ...Object.keys(READERS)]));
  // Three-byte characters are split at chunk boundaries.
  const original = new File(['a', '東'.repeat(70_000)], 'a.txt', { type: 'text/plain', lastModified: 0 });
  const readMembers = (blob) => Promise.all(Object.values(READERS).map((readMember) => readMember(blob)));
  expect((await readUpload(original, readMembers)).result).toEqual(await readMembers(original));
});

test.each(['text', 'textStream'])('%s() follows a byte order mark', async (member) => {
  for (const encoding of ['utf8', 'utf16le']) {
    const original = new File([Buffer.from('\ufeffBiałystok', encoding)], 'a.csv');
    expect((await readUpload(original, READERS[member])).result).toBe('Białystok');
  }
});

test.each(['text', 'textStream'])('%s() rejects invalid bytes with the file and the line', async (member) => {
  const original = new File(['Town\n'.repeat(20_000), Buffer.from('Bia\xb3ystok', 'latin1')], 'a.csv');
  const { result, page } = await readUpload(original, READERS[member]);
  expect([result, page.status, page.text]).toEqual([undefined, 400, expect.stringContaining('a.csv:20001')]);
});
