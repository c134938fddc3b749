import { createApp } from 'albatross-ts';
import { TestClient } from 'albatross-ts/testing';
import { addTheme } from 'albatross-ts/theme';
import { expect, onTestFinished, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { createOffice, createPageSource, TEMPLATES, USER } from './support.js';

const getTexts = (page, selector) => page.find(selector).map(({ text }) => text);
const getAttributes = (page, selector, name) => page.find(selector).map(({ attributes }) => attributes[name]);

function createPlainApp(files, options = {}) {
  const app = createApp({
    templatePath: createTempDirectory(files),
    secret: crypto.randomUUID(),
    logger: false,
    ...options,
  });
  app.page('/', { template: 'page.html' });
  app.page('/*path', { template: 'page.html' });
  return app;
}

async function signIn(options) {
  const { app } = await createOffice(createTempDirectory(TEMPLATES), options);
  onTestFinished(() => app.close());
  const client = new TestClient(app);
  await (await client.open('/sign-in')).fill({ email: USER.email, password: USER.password }).press('signIn');
  return client;
}

test('a page with its own layout gets no stylesheet, even with addTheme', async () => {
  const app = createPlainApp({ 'page.html': '<h1>Mine</h1>' });
  addTheme(app, { title: 'T' });
  expect((await new TestClient(app).open('/')).html).toBe('<h1>Mine</h1>');
});

test('the layout needs no addTheme, assigns no names, and links a stylesheet without outside URLs', async () => {
  const source = `<al-exec expr="title = flash = link = 'mine'">${createPageSource('<p><al-value expr="title + flash + link"></p>')}`;
  const client = new TestClient(createPlainApp({ 'page.html': source }));
  const page = await client.open('/');
  expect(getTexts(page, 'h1, main p')).toEqual(['Page', 'mineminemine']);
  const stylesheet = await client.open(getAttributes(page, 'link', 'href')[0]);
  expect(stylesheet.html).toContain('--alx-accent');
  expect(stylesheet.html).not.toMatch(/url\(|@import/);
});

test.each([
  ['/', 'Home', 'page', []],
  ['/orders', 'Orders', 'page', []],
  ['/orders?state=late&page=2', 'Late', 'page', []],
  ['/orders/7', 'Orders', 'true', ['Orders']],
  ['/B%C3%BCro/7', 'Büro', 'true', ['Büro']],
  ['/orders-old', undefined, undefined, []],
])('at %s under a prefix, the current link is %s', async (path, label, state, breadcrumbs) => {
  const app = createPlainApp({ 'page.html': createPageSource('') }, { baseUrl: '/office/' });
  addTheme(app, {
    navigation: [
      { label: 'Home', path: '/' },
      { label: 'Orders', path: '/orders' },
    ],
  });
  addTheme(app, {
    navigation: () => [
      { label: 'Late', path: '/orders?state=late' },
      { label: 'Büro', path: '/Büro' },
    ],
  });
  const page = await new TestClient(app).open(`/office${path}`);
  const [current] = page.find('[aria-current]');
  expect([current?.text, current?.attributes['aria-current']]).toEqual([label, state]);
  expect(getTexts(page, '.alx-breadcrumbs a')).toEqual(breadcrumbs);
  expect(getAttributes(page, '.alx-navigation a', 'href')[1]).toBe('/office/orders');
});

test('the title, links and flashes stay text, whatever the option "escape" says', async () => {
  const text = '</title>"><b>&amp;';
  const source = '<al-include name="theme/layout.html"><al-expand name="themePage" titlearg="T"></al-expand>';
  const app = createPlainApp({ 'page.html': source }, { escape: 'none' });
  addTheme(app, { title: text, logo: text, navigation: [{ label: text, group: text, path: `/${text}` }] });
  app.page('/flash', { template: 'page.html', guard: (ctx) => ctx.flash(text, text) });
  const page = await new TestClient(app).open('/flash');
  expect(page.find('b')).toEqual([]);
  expect(getTexts(page, 'title, .alx-brand, nav p, nav a, [role=status]')).toEqual([
    `T · ${text}`,
    text,
    text,
    text,
    text,
  ]);
});

test('with createAuth, the user menu signs out, and the navigation follows the roles', async () => {
  const page = await (await signIn()).open('/');
  expect(getTexts(page, '.alx-navigation a')).toEqual(['Dashboard', 'Orders', 'Suppliers']);
  expect(getTexts(page, '.alx-user-name, .alx-user-menu a')).toEqual(['Ida Berg', 'Change password', 'Sign out']);
  await (await page.follow('Sign out')).press('Sign out');
  expect((await page.reload()).url.pathname).toBe('/sign-in');
});

test.each([
  ['/users', 403, 'Kein Zugriff', '/'],
  ['/nowhere', 404, 'Nicht gefunden', '/'],
  ['/%zz', 400, expect.stringContaining('Anfrage'), expect.any(String)],
  // This fails after the layout has linked its stylesheet.
  ['/failure', 500, expect.stringMatching(/^Etwas|Fehler/), '/failure'],
])('the error page of %s is themed and translated', async (path, status, heading, link) => {
  const page = await (await signIn({ language: 'de' })).open(path);
  expect([page.status, ...getTexts(page, 'h1'), ...getAttributes(page, '.button', 'href')]).toEqual([
    status,
    heading,
    link,
  ]);
  expect(page.find('html[lang=de] #albatross-theme-css')).toHaveLength(1);
  expect(page.html).not.toContain('months');
});

test('a right-to-left language sets the direction, except on a page that is only in English', async () => {
  const client = await signIn({ language: 'ar-EG' });
  expect((await client.open('/')).find('html')[0].attributes).toEqual({ lang: 'ar-EG', dir: 'rtl' });
  expect((await client.open('/nowhere')).find('html')[0].attributes).toEqual({ lang: 'en', dir: 'ltr' });
});

test.each([
  [{ titel: 'T' }, /no option "titel".*title/],
  [{ stylesheets: '/a.css' }, /"stylesheets" to be an array/],
  [
    {
      navigation: [
        { label: 'A', path: '/' },
        { label: 'B', href: '/b' },
      ],
    },
    /at index 1, received .*"href"/,
  ],
  [{ userMenu: [{ label: 'A', path: 'javascript:alert(1)' }] }, /at index 0/],
  [{ navigation: [{ label: 'A', path: '/', roles: 'admin' }] }, /at index 0/],
])('addTheme rejects %j', (options, message) => {
  expect(() => addTheme(createPlainApp({}), options)).toThrow(message);
});
