import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { createProject, startServer } from '../support/project.js';

const app = (greeting) => `import { SimpleApp } from 'albatross-ts';
const app = new SimpleApp({ templatePath: 'templates', startPage: 'p', secret: 's'.repeat(32) });
app.registerPage('p', {
  pageEnter: (ctx) => ctx.defaultSessionVar('count', 0),
  pageProcess: (ctx) => { if (ctx.reqEquals('more')) ctx.locals.count++; },
  pageDisplay(ctx) { ctx.locals.greeting = ${greeting}; ctx.runTemplate('page.html'); },
});
export default app;`;

test.skipIf(!chromiumPath)(
  'the browser follows changes to templates and code, and shows their faults',
  { timeout: 120_000 },
  async () => {
    const folder = createProject({
      'app.ts': app("'Hello'"),
      'templates/page.html':
        '<h1><al-include name="heading.html"></h1><al-form method="post"><al-input type="submit" name="more" value="More"></al-form>',
      'templates/heading.html': '<al-value expr="greeting"> <al-value expr="count">',
    });
    const save = (name, text) => writeFileSync(join(folder, name), text);
    const { url } = await startServer(['dev'], folder);
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const shown = (text) => page.getByText(text).first().waitFor();

    await page.goto(url);
    await page.click('[name=more]');
    await shown('Hello 1');

    // The state is kept, and the button is not pressed again.
    save('templates/heading.html', '<al-value expr="greeting">, <al-value expr="count">!');
    await shown('Hello, 1!');

    save('templates/heading.html', '<al-value expr="greting">');
    await shown('heading.html:1:17');
    expect(await page.textContent('pre')).toMatch(
      /did you mean "greeting".*1 \| <al-value expr="greting">.*from templates\/page.html:1:5/s,
    );

    save('templates/heading.html', '<al-value expr="greeting">: <al-value expr="count">');
    await shown('Hello: 1');

    save('app.ts', app('not valid'));
    await shown('The application is not running');
    expect(await page.textContent('pre')).toContain('app.ts:6');

    save('app.ts', app("'Welcome'"));
    await shown('Welcome: 1');
  },
);

test.skipIf(!chromiumPath)('the browser follows changes under a strict Content-Security-Policy', async () => {
  const policies = {
    nonce: "default-src 'none'; script-src 'nonce-abc' 'strict-dynamic'",
    inline: "default-src 'unsafe-inline'",
    none: "default-src 'none', script-src 'none'",
    meta: '',
  };
  const template = (word) => `<al-if expr="not policy">
    <meta http-equiv="Content-Security-Policy" content="script-src 'nonce-def'"></al-if>
    <p>${word}</p><script>document.querySelector('p').append(' inline')</script>`;
  const folder = createProject({
    'page.html': template('before'),
    'app.js': `import { SimpleApp } from 'albatross-ts';
      const app = new SimpleApp({ templatePath: '.', startPage: 'p', secret: 's'.repeat(32) });
      app.registerPage('p', { pageDisplay(ctx) {
        ctx.locals.policy = ${JSON.stringify(policies)}[ctx.request.query];
        if (ctx.locals.policy) ctx.setHeader('Content-Security-Policy', ctx.locals.policy);
        ctx.runTemplate('page.html');
      } });
      export default app;`,
  });
  const { url } = await startServer(['dev'], folder);
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  for (const name of Object.keys(policies)) {
    await page.goto(`${url}?${name}`);
    writeFileSync(join(folder, 'page.html'), template(`after ${name}`));
    // The page's own script is still allowed or refused as it would be in production.
    await page.getByText(`after ${name}${name === 'inline' ? ' inline' : ''}`, { exact: true }).waitFor();
  }
});
