import { ModularApp } from 'albatross-ts';
import { expect, test } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { CookieClient, createAppWithPages } from '../support.js';

function createShop(label) {
  const modulePath = createTempDirectory({
    'package.json': '{"type":"module"}',
    'start.js': `export class Cart { getLabel() { return '${label}'; } }
      export const pageEnter = (ctx) => ctx.defaultSessionVar('cart', new Cart());
      export const pageDisplay = (ctx) => ctx.runTemplate('start.html');`,
  });
  const template = '<p><al-value expr="cart.getLabel()"></p><al-form method="post"></al-form>';
  return createAppWithPages({ 'start.html': template }, {}, { modulePath }, ModularApp);
}

test('applications whose page modules export classes of one name each restore their own', async () => {
  const [books, tools] = [new CookieClient(createShop('books')), new CookieClient(createShop('tools'))];
  const [booksPage, toolsPage] = [await books.get(), await tools.get()];
  expect([(await books.submit(booksPage)).shown, (await tools.submit(toolsPage)).shown]).toEqual(['books', 'tools']);
  // As after a restart, this application has not loaded its module yet.
  books.send = createShop('restarted').fetch;
  expect((await books.submit(booksPage)).shown).toBe('restarted');
});
