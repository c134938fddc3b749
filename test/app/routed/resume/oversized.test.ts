import { expect, test } from 'vitest';
import { sendRawRequest, served } from '../../support.js';
import { file, getElementTexts } from '../../uploads/support.js';
import { createDesk, getUnsavedInput } from './support.js';

const MEGABYTE = 2 ** 20;
const createFile = (name, megabytes) => file(name, 'x'.repeat(megabytes * MEGABYTE));

async function openPage(path, options) {
  const desk = createDesk({ limits: { uploadBytes: 6 * MEGABYTE }, ...options });
  await desk.signIn();
  return { ...desk, page: await desk.client.open(path) };
}

test('a plain input reports each file that does not fit, and keeps the other input', async () => {
  const { page, actions } = await openPage('/claim');
  const receipts = [
    file('a.txt'),
    createFile('film.txt', 7),
    createFile('b.txt', 4),
    createFile('c.txt', 4),
    file('d.txt'),
  ];
  const rejected = await page.fill({ title: 'Fair', Receipts: receipts }).press('Next');
  const [notice] = rejected.find('.albatross-field-notice');
  expect([rejected.status, notice.text, rejected.values('title')]).toEqual([
    413,
    '"film.txt" is too large. Choose a file of at most 6 MB. ' +
      '"c.txt" is too large to send with the other files. Send at most 6 MB at a time.',
    ['Fair'],
  ]);
  expect(rejected.find('[aria-invalid=true]')[0].attributes).toMatchObject({
    name: 'receipts',
    'aria-describedby': notice.attributes.id,
  });
  await (await rejected.press('Next')).press('Save');
  expect(actions[0].files.map((text) => text.slice(0, 23))).toEqual([
    'a.txt: content of a.txt',
    `b.txt: ${'x'.repeat(16)}`,
    'd.txt: content of d.txt',
  ]);
});

test.each([5.5, 7])("a form object states its field's limit for a file of %d MB", async (megabytes) => {
  const { page, actions } = await openPage('/order', { language: 'fr' });
  const rejected = await page.fill({ City: 'Lyon', Scan: createFile('film.txt', megabytes) }).press('Enregistrer');
  expect(rejected.text).toMatch(/Choisissez un fichier d’au plus 5\sMo\./);
  expect([rejected.values('City'), actions]).toEqual([['Lyon'], []]);
  await rejected.fill({ Scan: file('scan.txt') }).press('Enregistrer');
  expect(actions).toMatchObject([{ city: 'Lyon', scan: 'content of scan.txt' }]);
});

test.each([1.5, 3])('a text of %d MB is reported at its field, and returned', async (megabytes) => {
  const { page, actions } = await openPage('/claim');
  const text = 'x'.repeat(megabytes * MEGABYTE);
  const rejected = await (await page.press('Next')).fill({ Remarks: text, Approver: 'Cy' }).press('Save');
  expect(getElementTexts(rejected, '.albatross-field-notice')).toEqual([
    'This text is too long. The form can hold at most 1 MB of text.',
  ]);
  expect([rejected.values('Approver'), actions]).toEqual([['Cy'], []]);
  expect(getUnsavedInput(rejected).map(([label, { length }]) => [label, length])).toEqual([['Remarks', text.length]]);
});

test('a request beyond the bound is rejected unread', async () => {
  const { port } = await served(createDesk().app);
  const headers = { 'content-type': 'multipart/form-data; boundary=b', 'content-length': 2 ** 31, cookie: 'a=b' };
  const response = await sendRawRequest(port, { method: 'POST', path: '/claim', headers }, (request) =>
    request.write('--b'),
  );
  expect(response).toMatchObject({ status: 413, text: expect.stringContaining('100 MB') });
});
