import { expect, test } from 'vitest';
import { ask, createRoutedApp } from '../routed/support.js';

test.each([
  ['X-Forwarded-User', 2],
  ['X-Auth-Request-Email', 2],
  ['X-Trace-Id', 1],
  ['User-Agent', 1],
])('two values of the header %s in one session give %i owners of drafts', async (name, expectedCount) => {
  const app = createRoutedApp({ 'page.html': '<al-form><al-input name="text"></al-form>' });
  app.page('/', {
    template: 'page.html',
    guard: (ctx) => ({ value: ctx.request.getHeader(name) }),
    state: () => ({ text: '' }),
  });
  const [cookie] = (await ask(app, '/')).headers.get('set-cookie').split(';');
  const owners = new Set();
  for (const value of ['ida', 'jo', 'ida']) {
    const html = await (await ask(app, '/', { headers: { cookie, [name]: value } })).text();
    owners.add(html.match(/ data-(?:user|credentials)="\w+"/g).join());
  }
  expect(owners.size).toBe(expectedCount);
});
