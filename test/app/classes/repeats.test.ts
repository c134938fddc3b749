import { TestClient } from 'albatross-ts/testing';
import { describe, expect, test, vi } from 'vitest';
import { freezeClock } from '../../support/clock.js';
import { COUNTER, CookieClient, tick } from '../support.js';
import { ACCOUNT_TEMPLATE, createAccountHooks, SESSION_MODELS } from './support.js';

describe.each(SESSION_MODELS)('a submission, with $name', ({ createClassApp }) => {
  function createCounter({ template = COUNTER, onAdd = () => {} } = {}) {
    const pay = vi.fn(tick);
    const pageProcess = async (ctx) => {
      if (!ctx.reqEquals('add')) return;
      await pay();
      ctx.locals.count++;
      await onAdd(ctx);
    };
    return { pay, app: createClassApp(template, { pageProcess }) };
  }

  test.each([
    ['a POST', COUNTER],
    ['a GET', COUNTER.replace('method="post"', 'method="get"')],
    ['a multipart POST', COUNTER.replace('</al-form>', '<al-input type="file" name="scan"></al-form>')],
    [
      'a Cheetah form',
      {
        'start.tmpl':
          '<p>$count</p><form method="post"><input type=submit name=add value=Add>$__ctx__.formFields()</form>',
      },
    ],
  ])('runs once for a double click and Reload of %s', async (_, template) => {
    const { app, pay } = createCounter({ template });
    const response = await (await new TestClient(app).open()).doublePress('Add');
    const reloaded = await response.reload();
    expect([reloaded.status, reloaded.find('p')[0].text, pay.mock.calls.length]).toEqual([200, '1', 1]);
    expect((await reloaded.press('Add')).find('p')[0].text).toBe('2');
  });

  test('gives concurrent repeats the same response, and runs again with other contents', async () => {
    const { app, pay } = createCounter();
    const client = new CookieClient(app);
    const page = await client.get();
    const responses = await Promise.all([1, 2, 3].map(() => client.submit(page, { add: 'Add' })));
    expect([new Set(responses.map(({ text }) => text)).size, responses[0].shown]).toEqual([1, '1']);
    await client.submit(page, { add: 'Other' });
    expect(pay).toHaveBeenCalledTimes(2);
  });

  test('repeats its redirect', async () => {
    const { app, pay } = createCounter({ onAdd: (ctx) => ctx.redirect('receipt') });
    const client = new CookieClient(app);
    const page = await client.get();
    const responses = [await client.submit(page, { add: 'Add' }), await client.submit(page, { add: 'Add' })];
    expect(responses.map(({ headers }) => headers.get('location'))).toEqual(['/receipt', '/receipt']);
    expect(pay).toHaveBeenCalledOnce();
  });

  test.each([
    ['its response was streamed', (ctx) => ctx.sendContent('paid'), 1],
    ['rendering failed after the action', (ctx) => ctx.defaultSessionVar('unstorable', () => {}), 1],
    ['the action failed', () => Promise.reject(new Error('declined')), 2],
    ['it sent a download', (ctx) => ctx.sendDownload('receipt'), 1],
    ['it streamed a download', (ctx) => ctx.sendDownload(['rec', 'eipt']), 1],
  ])('when %s, is repeated or not as documented', async (_, onAdd, runCount) => {
    freezeClock();
    const { app, pay } = createCounter({ onAdd });
    const client = new CookieClient(app);
    const page = await client.get();
    for (let count = 0; count < 2; count++) await client.submit(page, { add: 'Add' });
    expect(pay).toHaveBeenCalledTimes(runCount);
  });

  test('signs in on a double click', async () => {
    const pay = vi.fn();
    const app = createClassApp(ACCOUNT_TEMPLATE, createAccountHooks(pay));
    const account = await (await new TestClient(app).open()).doublePress('Sign in');
    expect([(await account.press('Pay')).status, pay.mock.calls]).toEqual([200, [['Ida']]]);
  });

  test.each([
    ['post', { origin: 'http://other.example' }],
    ['get', { 'sec-fetch-site': 'cross-site' }],
  ])('of a %s form is not replayed to another client for another site', async (method, headers) => {
    const app = createClassApp(ACCOUNT_TEMPLATE.replace('post', method), createAccountHooks(vi.fn()));
    const [first, second] = [new CookieClient(app), new CookieClient(app)];
    const page = await first.get();
    const submit = (client, requestHeaders) =>
      method === 'post'
        ? client.submit(page, { signIn: '1' }, requestHeaders)
        : client.get(`?${new URLSearchParams({ ...page.hidden, signIn: '1' })}`, { headers: requestHeaders });
    expect((await submit(first, {})).shown).toBe('Ida');
    expect((await submit(second, headers)).shown).not.toBe('Ida');
    for (const value of first.cookies.values()) expect([...second.cookies.values()]).not.toContain(value);
  });

  test('returns the typed input on its error page, without passwords', async () => {
    const template = '<al-form method="post"><al-input name="note"><al-input type="password" name="code"></al-form>';
    const pageProcess = (ctx) => ctx.locals.note && Promise.reject(new Error('failed'));
    const client = new CookieClient(createClassApp(template, { pageProcess }));
    const { status, text } = await client.submit(await client.get(), { note: '<b>long</b>', code: 'hunter2' });
    expect([status, text.includes('&lt;b&gt;long'), text.includes('hunter2')]).toEqual([500, true, false]);
  });
});
