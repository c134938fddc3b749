import { get } from 'node:http';
import { createProject } from '../support/project.js';

export const appOf = (kind) => `import { setTimeout } from 'node:timers/promises';
import { ${kind} } from 'albatross-ts';
const app: object & { registerPage: Function } = new ${kind}({ templatePath: '.', startPage: 'p', secret: process.env.SECRET, sessionDir: 'sessions' });
app.registerPage('p', {
  async pageDisplay(ctx) {
    if (ctx.request.hasField('slow')) {
      console.log('slow request');
      await setTimeout(Number(ctx.request.fieldValue('slow')));
    }
    ctx.writeContent(process.env.NODE_ENV + ' ' + process.pid);
  },
});
export default app;`;
export const project = (kind = 'SimpleSessionFileApp', more = {}) =>
  createProject({
    'src/app.ts': appOf(kind),
    '.env': `\ufeffSECRET=${'s'.repeat(32)}\r\n`,
    'public/a.css': 'a{}',
    ...more,
  });

/** Each on a connection of its own, which may go to any worker. */
export const text = (url) =>
  new Promise((resolve, reject) => {
    get(url, { agent: false }, async (response) => resolve((await response.toArray()).join(''))).on('error', reject);
  });
