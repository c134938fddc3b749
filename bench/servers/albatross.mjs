import { serve } from '../../dist/adapters/node/index.js';
import { SimpleSessionApp } from '../../dist/index.js';
import { createTempDirectory } from '../support/folder.mjs';
import { ALBATROSS, POSTGRES_URL, REDIS_PORT, rows, SECRET } from './page.mjs';

const app = new SimpleSessionApp({
  templatePath: createTempDirectory({ 'page.html': ALBATROSS }),
  startPage: 'page',
  secret: SECRET,
  sessionServer: POSTGRES_URL ?? (REDIS_PORT ? `redis://127.0.0.1:${REDIS_PORT}` : 'memory'),
});
app.registerPage('page', {
  pageEnter: (ctx) => ctx.defaultSessionVar('count', 0),
  pageProcess(ctx) {
    ctx.locals.count++;
  },
  pageDisplay(ctx) {
    ctx.locals.rows = rows;
    ctx.runTemplate('page.html');
  },
});
process.on('message', () => {
  globalThis.gc();
  process.send(process.memoryUsage().heapUsed);
});
process.send((await serve(app, { port: 0 })).port);
