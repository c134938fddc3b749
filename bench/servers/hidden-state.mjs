import { serve } from '../../dist/adapters/node/index.js';
import { SimpleApp } from '../../dist/index.js';
import { createTempDirectory } from '../support/folder.mjs';
import { SECRET } from './page.mjs';

const names = Array.from({ length: 20 }, (_, index) => `field${index}`);
const inputs = names.map((name) => `<label>${name} <al-input name="order.${name}"></label>`).join('');
const page = `<h1>Visit <al-value expr="count"></h1><al-form method="post">${inputs}<al-input type="submit" name="save" value="Save"></al-form>`;

const app = new SimpleApp({
  templatePath: createTempDirectory({ 'page.html': page }),
  startPage: 'page',
  secret: SECRET,
});
app.registerPage('page', {
  pageEnter(ctx) {
    ctx.defaultSessionVar('count', 0);
    ctx.defaultSessionVar('order', Object.fromEntries(names.map((name) => [name, `the ${name}`])));
  },
  pageProcess(ctx) {
    ctx.locals.count++;
  },
  pageDisplay: (ctx) => ctx.runTemplate('page.html'),
});
process.send((await serve(app, { port: 0 })).port);
