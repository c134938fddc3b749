import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { DatabaseSync } from 'node:sqlite';
import Provider from 'oidc-provider';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createOffice, EMAIL, FAST_HASHER, getAlert, getHeading, isSignedIn, ORIGIN } from './support.js';

const CLIENT = { clientId: 'office', clientSecret: 'the secret of the office' };
const SIGNING_KEY = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' });
const NO_ACCOUNT = [403, 'Your Acme account has no access here. Ask an administrator.', false];
const FAILED = [502, expect.stringContaining('Acme could not be reached'), false];
const EXPIRED = [400, expect.stringContaining('This sign-in has expired'), false];

/** A real provider on loopback. Its user is `account`, who signs in and consents without a page, or cancels if undefined. */
async function startProvider(authMethod = 'client_secret_post') {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server[Symbol.asyncDispose]());
  const issuer = `http://127.0.0.1:${server.address().port}`;
  const control = { issuer, isDown: false, account: { sub: 'subject-1', email: EMAIL, email_verified: true } };
  // The provider warns about its in-memory storage.
  vi.spyOn(console, 'warn').mockImplementation(() => {});
  const provider = new Provider(issuer, {
    clients: [
      {
        client_id: CLIENT.clientId,
        client_secret: CLIENT.clientSecret,
        token_endpoint_auth_method: authMethod,
        redirect_uris: [`${ORIGIN}/sign-in/acme/callback`],
      },
    ],
    jwks: { keys: [SIGNING_KEY] },
    pkce: { required: () => true },
    claims: { email: ['email', 'email_verified'], profile: ['name'] },
    features: { devInteractions: { enabled: false } },
    ttl: { AccessToken: 60, Grant: 60, IdToken: 60, Interaction: 60, Session: 60 },
    findAccount: (_, accountId) => ({ accountId, claims: () => control.account }),
  });
  const handleRequest = provider.callback();
  server.on('request', async (request, response) => {
    if (control.isDown) return request.socket.destroy();
    if (!request.url.startsWith('/interaction/')) return handleRequest(request, response);
    if (!control.account) return provider.interactionFinished(request, response, { error: 'access_denied' });
    const accountId = control.account.sub;
    const grant = new provider.Grant({ accountId, clientId: CLIENT.clientId });
    grant.addOIDCScope('openid email profile');
    await provider.interactionFinished(request, response, {
      login: { accountId },
      consent: { grantId: await grant.save() },
    });
  });
  return control;
}

async function createSetup(providerOptions = {}) {
  const provider = await startProvider(providerOptions.authMethod);
  const acme = { label: 'Acme', issuer: provider.issuer, ...CLIENT, ...providerOptions };
  const office = await createOffice({
    passwordHasher: FAST_HASHER,
    providers: { acme, other: { ...acme, label: 'Other' } },
  });

  /** Follows the redirects at the provider, and returns the URL of the callback. */
  async function authorize(client, editParameters = () => {}, path = '/') {
    const redirect = await (await client.open(path)).follow('Sign in with Acme');
    let url = new URL(redirect.headers.get('location'));
    editParameters(url.searchParams);
    const cookies = new Map();
    while (url.origin === provider.issuer) {
      const { headers } = await fetch(url, {
        redirect: 'manual',
        headers: { cookie: [...cookies.values()].join('; ') },
      });
      for (const line of headers.getSetCookie()) cookies.set(line.split('=')[0], line.split(';')[0]);
      url = new URL(headers.get('location'), url);
    }
    return url;
  }
  async function signInAs(account) {
    provider.account = account;
    const client = office.createClient();
    return finish(client, await authorize(client));
  }
  return { ...office, provider, authorize, signInAs };
}

/** Opens the callback, and returns the status, the error or heading, and whether the client is signed in. */
async function finish(client, url) {
  const page = await client.open(url.pathname + url.search);
  return [page.status, getAlert(page) ?? getHeading(page), await isSignedIn(client)];
}

test.each(['client_secret_post', 'client_secret_basic'])(
  'signs in with %s, and returns to the page',
  async (authMethod) => {
    const { authorize, createClient } = await createSetup({ authMethod });
    const client = createClient();
    const url = await authorize(client, undefined, '/note?id=1');
    expect((await client.open(url.pathname + url.search)).url.href).toBe(`${ORIGIN}/note?id=1`);
    expect(getHeading(await client.open('/'))).toBe(EMAIL);
  },
);

test('links by verified address once, and then only by subject', async () => {
  const { auth, user, signInAs } = await createSetup();
  expect(await signInAs({ sub: 'a', email: 'IDA@example.com', email_verified: true })).toEqual([200, EMAIL, true]);
  expect(await signInAs({ sub: 'a', email: 'renamed@example.com', email_verified: false })).toEqual([200, EMAIL, true]);
  const successor = { sub: 'b', email: EMAIL, email_verified: true };
  expect(await signInAs(successor)).toEqual(NO_ACCOUNT);
  await auth.unlinkIdentities(user.id);
  expect(await signInAs(successor)).toEqual([200, EMAIL, true]);
  await auth.updateUser(user.id, { isDisabled: true });
  expect(await signInAs(successor)).toEqual(NO_ACCOUNT);
});

test('an address that is unverified, unknown or only similar signs nobody in', async () => {
  const { auth, signInAs } = await createSetup();
  await auth.createUser({ email: 'kim@example.com' });
  for (const claims of [
    { email: EMAIL },
    { email: EMAIL, email_verified: false },
    { email: EMAIL, email_verified: 'false' },
    { email: 'unknown@example.com', email_verified: true },
    { email: '\u212aim@example.com', email_verified: true },
    { email_verified: true },
  ]) {
    expect(await signInAs({ sub: 'a', ...claims })).toEqual(NO_ACCOUNT);
  }
});

test('a subject that the application has linked needs no address', async () => {
  const { auth, user, provider, signInAs } = await createSetup();
  await auth.linkIdentity(user.id, { issuer: provider.issuer, subject: 'a' });
  expect(await signInAs({ sub: 'a' })).toEqual([200, EMAIL, true]);
  await expect(auth.linkIdentity(user.id, { issuer: provider.issuer, subject: 'b' })).rejects.toThrow(
    'another subject',
  );
});

test('the subject of a deleted user links to a new account with that address', async () => {
  const { auth, database, provider, signInAs } = await createSetup();
  await signInAs(provider.account);
  using sqlite = new DatabaseSync(database);
  sqlite.exec('DELETE FROM albatross_users');
  expect(await signInAs(provider.account)).toEqual(NO_ACCOUNT);
  await auth.createUser({ email: EMAIL });
  expect(await signInAs(provider.account)).toEqual([200, EMAIL, true]);
});

test('a SameSite=Strict session cookie is an error', async () => {
  const providers = { acme: { ...CLIENT, issuer: 'https://login.acme.example' } };
  await expect(createOffice({ providers }, { cookie: { sameSite: 'strict' } })).rejects.toThrow('"cookie.sameSite"');
});

test('getNewUserRoles decides who gets an account', async () => {
  const getNewUserRoles = ({ email }) => (email.endsWith('@acme.example') ? ['buyer'] : undefined);
  const { auth, signInAs } = await createSetup({ getNewUserRoles });
  expect(await signInAs({ sub: 'a', email: 'bo@other.example', email_verified: true })).toEqual(NO_ACCOUNT);
  expect(await signInAs({ sub: 'b', email: 'bo@acme.example', email_verified: false })).toEqual(NO_ACCOUNT);
  await signInAs({ sub: 'c', email: 'bo@acme.example', email_verified: true, name: 'Bo' });
  expect(await auth.listUsers()).toMatchObject([
    { email: 'bo@acme.example', name: 'Bo', roles: ['buyer'] },
    { email: EMAIL },
  ]);
});

test.each([
  ['state', EXPIRED],
  ['nonce', FAILED],
  ['code_challenge', FAILED],
])('a response to a request with another %s is rejected, and its code is not logged', async (name, expected) => {
  const { authorize, createClient, logLines } = await createSetup();
  const client = createClient();
  const url = await authorize(client, (parameters) => parameters.set(name, 'x'.repeat(43)));
  expect(await finish(client, url)).toEqual(expected);
  for (const secret of [url.searchParams.get('code'), CLIENT.clientSecret, 'eyJ'])
    expect(logLines.join()).not.toContain(secret);
});

test('a callback works once, in the browser that started it and for the same provider', async () => {
  const { authorize, createClient } = await createSetup();
  const client = createClient();
  const url = await authorize(client);
  expect(await finish(createClient(), url)).toEqual(EXPIRED);
  expect(await finish(client, new URL(url.href.replace('/acme/', '/other/')))).toEqual(EXPIRED);
  expect(await finish(client, url)).toEqual([200, EMAIL, true]);
  await (await client.open('/')).press('Sign out');
  expect(await finish(client, url)).toEqual(EXPIRED);
});

test('a cancelled sign-in gets a clear page', async () => {
  const { signInAs } = await createSetup();
  expect(await signInAs(undefined)).toEqual([403, 'The sign-in was cancelled, or Acme did not allow it.', false]);
});

test('a provider that is down gets a clear page, and works again later', async () => {
  const { provider, authorize, createClient, logLines } = await createSetup();
  const client = createClient();
  provider.isDown = true;
  expect(await finish(client, new URL('/sign-in/acme', ORIGIN))).toEqual(FAILED);
  provider.isDown = false;
  const url = await authorize(client);
  provider.isDown = true;
  expect(await finish(client, url)).toEqual(FAILED);
  provider.isDown = false;
  expect(await finish(client, await authorize(client))).toEqual([200, EMAIL, true]);
  expect(logLines.filter((line) => line.startsWith('Sign-in with the provider "acme" failed'))).toHaveLength(2);
});

test('an issuer needs https, except on loopback', async () => {
  const providers = { acme: { ...CLIENT, issuer: 'http://login.acme.example' } };
  await expect(createOffice({ providers })).rejects.toThrow('"providers.acme.issuer" to be an https URL');
});
