import { ServletApp } from 'albatross-ts/servlet';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { CookieClient, secret } from '../support.js';
import { SESSION_MODELS } from './support.js';

const EXTERNAL_URLS = ['https://other.example/', '//other.example', '/\\other.example', 'javascript:alert(1)'];
const PAYMENT_URL = 'https://pay.example/checkout';

const getLocation = async (client, path) => (await client.get(path)).headers.get('location');
const formatQuery = (next) => `?${new URLSearchParams({ next })}`;

describe.each(SESSION_MODELS)('a redirect, with $name', ({ createClassApp }) => {
  const follow = (getDestination, next) => {
    const pageProcess = (ctx) => ctx.redirect(getDestination(ctx.request.fieldValue('next')));
    return getLocation(new CookieClient(createClassApp('', { pageProcess })), formatQuery(next));
  };

  test.each(EXTERNAL_URLS)('to the input %s goes to the root', async (url) => {
    expect([await follow((next) => next, url), await follow((next) => `${next}?done=1`, url)]).toEqual(['/', '/']);
  });

  test('to a slash and the input stays on the site', async () => {
    expect(await follow((next) => `/${next}`, '/other.example')).toBe('/');
    expect(await follow((next) => `/${next}`, 'orders/7')).toBe('/orders/7');
  });

  test.each([
    ['a constant', () => PAYMENT_URL, 'orders', PAYMENT_URL],
    ['a constant, beside an untouched URL input', () => PAYMENT_URL, 'https://', PAYMENT_URL],
    ['a URL with the input in its query', (next) => `${PAYMENT_URL}?back=${next}`, '/a', `${PAYMENT_URL}?back=/a`],
    ['the input as a URL object', (next) => new URL(next), PAYMENT_URL, PAYMENT_URL],
  ])('leaves the site for %s', async (_, getDestination, next, expectedLocation) => {
    expect(await follow(getDestination, next)).toBe(expectedLocation);
  });

  test.each([
    [EXTERNAL_URLS[0], '/home'],
    ['/orders', '/orders'],
  ])('to the stored next %s goes to %s', async (next, expectedLocation) => {
    const pageProcess = (ctx) => {
      ctx.defaultSessionVar('next', 'home');
      ctx.mergeVars('next');
      if (ctx.reqEquals('go')) ctx.redirect(ctx.locals.next);
    };
    const template = '<al-form method="post" action="/"><input type="submit" name="go"></al-form>';
    const client = new CookieClient(createClassApp(template, { pageProcess }));
    const response = await client.submit(await client.get(formatQuery(next)), { go: '1' });
    expect(response.headers.get('location')).toBe(expectedLocation);
  });
});

test('a servlet leaves the site only for a destination that the client did not supply', async () => {
  const servletPath = createTempDirectory({
    'field.tmpl': "$response.sendRedirect($request.field('next'))",
    'path.tmpl': '$response.sendRedirect($request.extraURLPath)',
    'pay.tmpl': `$response.sendRedirect('${PAYMENT_URL}')`,
  });
  const app = new ServletApp({ servletPath, secret, logger: false });
  onTestFinished(() => app.close());
  const client = new CookieClient(app);
  for (const url of EXTERNAL_URLS) expect(await getLocation(client, `/field${formatQuery(url)}`)).toBe('/');
  expect(await getLocation(client, '/path//other.example')).toBe('/');
  expect(await getLocation(client, `/field${formatQuery('/orders')}`)).toBe('/orders');
  expect(await getLocation(client, '/pay')).toBe(PAYMENT_URL);
});
