import { expect, test } from 'vitest';
import { createSinglePageApp } from '../app/support.js';

async function getCookies(headers, options, cookieOptions) {
  const app = createSinglePageApp('', { pageProcess: (ctx) => ctx.setCookie('theme', 'dark', cookieOptions) }, options);
  return (await app.fetch(new Request('http://localhost/', { headers }))).headers.getSetCookie();
}

test.each([
  [{ 'x-forwarded-proto': 'https' }, true],
  [{ 'x-forwarded-proto': 'HTTPS, http' }, true],
  [{ forwarded: 'proto=https' }, true],
  [{ forwarded: 'for="[2001:db8::1]:80"; Proto="https";by=_a, for=10.0.0.1;proto=http' }, true],
  [{}, false],
  [{ 'x-forwarded-proto': 'http, https' }, false],
  [{ forwarded: 'for=192.0.2.1;proto=http, for=10.0.0.1;proto=https' }, false],
  [{ forwarded: 'for=192.0.2.1;xproto=https' }, false],
])('with the headers %j and no trustProxy, Secure on every cookie is %s', async (headers, isSecure) => {
  expect((await getCookies(headers)).map((cookie) => cookie.includes('; Secure'))).toEqual([isSecure, isSecure]);
});

test('an undefined cookie option has its default, and false overrides it', async () => {
  const headers = { 'x-forwarded-proto': 'https' };
  const unset = { path: undefined, secure: undefined, httpOnly: undefined, sameSite: undefined };
  const attributes = expect.stringMatching(/; Path=\/; HttpOnly; Secure; SameSite=Lax$/);
  expect(await getCookies(headers, { cookie: unset }, unset)).toEqual([attributes, attributes]);
  expect(String(await getCookies(headers, { cookie: { secure: false } }, { secure: false }))).not.toContain('Secure');
});
