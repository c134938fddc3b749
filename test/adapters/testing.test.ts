import { once } from 'node:events';
import { createServer } from 'node:http';
import { SimpleApp, SimpleSessionApp } from 'albatross-ts';
import { TestClient } from 'albatross-ts/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createRoutedApp } from '../app/routed/support.js';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { createTempDirectory } from '../support/files.js';

const FORM = `<!doctype html><meta charset="utf-8"><title>Order</title><style>p{}</style>
<p>Or<b>der</b></p><p>form</p>
<form id="f" method="post" action="/sent">
<label>Title <input name="title" value="old"></label>
<label for="n">Notes</label><textarea id="n" name="notes">
a
b</textarea>
<input name="fixed" value="é &amp;" readonly><input name="off" value="x" disabled><input value="nameless">
<fieldset disabled><input name="inside" value="x"></fieldset>
<label><input type="checkbox" name="urgent"> Urgent</label>
<input type="checkbox" name="days" value="mon" checked><input type="checkbox" name="days" value="tue">
<label><input type="radio" name="size" value="s" checked> Small</label><label><input type="radio" name="size" value="l"> Large</label>
<select name="first"><option disabled>none<option>  two  words <option>b</select>
<select name="room" aria-label="Room"><option value="1">Oak<option value="2" selected>Elm</select>
<select name="many" multiple><option>a<option>b<option>c</select>
<input type="file" name="scan"><input type="reset" name="reset">
<input type="submit" name="save" value="Save"><button name="copy" value="7" formaction="/copied">Save a copy</button>
<button formmethod="get">Preview</button><input type="submit" value="Locked" disabled>
</form><input name="outside" value="y" form="f">`;

const echo = {
  async fetch(request) {
    const { pathname, search } = new URL(request.url);
    const sent = `${request.method} ${pathname}${search} ${await request.text()}`;
    return pathname === '/' ? new Response(FORM, { headers: { 'content-type': 'text/html' } }) : new Response(sent);
  },
};
const openForm = () => new TestClient(echo).open();

test.skipIf(!chromiumPath)('forms are submitted as Chromium submits them', async () => {
  const server = createServer(async (request, response) => {
    const body = request.method === 'POST' ? Buffer.concat(await request.toArray()) : undefined;
    const answer = await echo.fetch(new Request(`http://localhost${request.url}`, { method: request.method, body }));
    response.writeHead(200, Object.fromEntries(answer.headers)).end(await answer.text());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const browser = await launchBrowser();
  onTestFinished(() => browser.close().then(() => server.close()));
  const tab = await browser.newPage();

  for (const [button, isFilled] of [
    ['Save', false],
    ['Save a copy', true],
    ['Preview', true],
  ]) {
    await tab.goto(`http://127.0.0.1:${server.address().port}/`);
    const page = await openForm();
    if (isFilled) {
      page.fill({
        Title: 'R&D €',
        Notes: 'x\ny',
        Urgent: true,
        days: ['tue'],
        Large: true,
        Room: 'Oak',
        many: ['a', 'c'],
      });
      await tab.getByLabel('Title').fill('R&D €');
      await tab.getByLabel('Notes').fill('x\ny');
      for (const selector of ['[name=urgent]', '[value=mon]', '[value=tue]', '[value=l]']) await tab.click(selector);
      await tab.selectOption('[name=room]', 'Oak');
      await tab.selectOption('[name=many]', ['a', 'c']);
    }
    await tab.getByRole('button', { name: button, exact: true }).click();
    expect((await page.press(button)).html).toBe(await tab.textContent('pre'));
  }
});

test('a page can be read', async () => {
  const page = await openForm();
  expect([page.status, page.title, page.values('Room'), page.values('days')]).toEqual([200, 'Order', ['2'], ['mon']]);
  expect(page.text).toMatch(/^Order form Title /);
  expect(page.find('button[name]')).toEqual([
    { text: 'Save a copy', attributes: { name: 'copy', value: '7', formaction: '/copied' } },
  ]);
});

test.each([
  [(page) => page.fill({ Titel: '' }), 'no field "Titel"; did you mean "Title"?'],
  [(page) => page.fill({ Room: 'Ash' }), 'has no option "Ash"; it has "Oak", "Elm"'],
  [(page) => page.fill({ size: 'xl' }), 'no choice for "size" called "xl"'],
  [(page) => page.fill({ off: '' }), 'is disabled'],
  [(page) => page.fill({ fixed: '' }), 'is read-only'],
  [(page) => page.fill({ scan: 'a.txt' }), 'takes a File'],
  [(page) => page.press('Locked'), 'is disabled'],
  [(page) => page.press('Delete'), 'no button "Delete"; it has "Save"'],
  [(page) => page.follow('Home'), 'no link "Home"; it has none'],
])('what a visitor could not do is refused: %s', async (act, reason) => {
  await expect(openForm().then(act)).rejects.toThrow(reason);
});

describe('with an application', () => {
  function counter(App) {
    const templatePath = createTempDirectory({
      'page.html': `<p><al-value expr="count"> <al-value expr="note"></p><a href="?again">Again</a>
<al-form method="post"><al-input type="file" name="scan"><al-input type="submit" name="more"><al-input type="image" name="leave" alt="Leave"></al-form>`,
    });
    const app = new App({ templatePath, startPage: 'p', secret: 's'.repeat(32), baseUrl: '/desk' });
    app.registerPage('p', {
      pageEnter: (ctx) => ctx.defaultSessionVar('count', 0),
      async pageProcess(ctx) {
        if (ctx.reqEquals('more')) ctx.locals.count++;
        if (ctx.reqEquals('leave')) ctx.redirect('/desk?left');
        ctx.locals.note = (await ctx.locals.scan?.[0]?.text()) ?? '';
      },
      pageDisplay: (ctx) => ctx.runTemplate('page.html'),
    });
    return app;
  }

  test('cookies belong to one client, and redirects and links are followed', async () => {
    const app = counter(SimpleSessionApp);
    const left = await (await (await new TestClient(app).open('/desk')).press('more')).press('Leave');
    expect([left.url.search, left.text, (await left.follow('Again')).text]).toEqual(['?left', '1 Again', '1 Again']);
    expect((await new TestClient(app).open('/desk')).text).toBe('0 Again');
  });

  test('an older page can be used again, and files can be attached', async () => {
    const first = await new TestClient(counter(SimpleApp)).open('/desk');
    await (await first.press('more')).press('more');
    expect((await first.fill({ scan: new File(['scanned'], 'a.txt') }).press('more')).text).toBe('1 scanned Again');
  });
});

describe('requests', () => {
  /** Answers with what it was sent. `/form` draws a form, and `/moved` sets a cookie and redirects. */
  function recording() {
    const seen = [];
    const fetch = async (request) => {
      const { pathname } = new URL(request.url);
      const sent = {
        method: request.method,
        pathname,
        body: await request.text(),
        ...Object.fromEntries(request.headers),
      };
      const count = seen.push(sent);
      if (pathname === '/moved')
        return new Response(null, { status: 303, headers: { location: '/done', 'set-cookie': `n${count}=1` } });
      if (pathname !== '/form') return Response.json(sent);
      const form =
        '<form method="post" action="/sent"><input name="a" value="1"><button>Stay</button><button formaction="/moved">Move</button>';
      return new Response(form, { headers: { 'content-type': 'text/html' } });
    };
    return { seen, client: new TestClient({ fetch }) };
  }

  test('carry the headers of a browser', async () => {
    const { seen, client } = recording();
    await (await client.open('/form')).press('Stay');
    const navigation = {
      accept: expect.stringMatching(/^text\/html,/),
      'sec-fetch-mode': 'navigate',
      'sec-fetch-dest': 'document',
    };
    expect(seen).toMatchObject([
      { ...navigation, 'sec-fetch-site': 'none' },
      { ...navigation, 'sec-fetch-site': 'same-origin', origin: 'http://localhost', referer: 'http://localhost/form' },
    ]);
  });

  test('reload repeats a POST, but not one that was redirected', async () => {
    const form = await recording().client.open('/form');
    expect((await (await (await form.press('Stay')).reload()).reload()).json()).toMatchObject({
      method: 'POST',
      body: 'a=1',
    });
    expect((await (await form.press('Move')).reload()).json()).toMatchObject({ method: 'GET', pathname: '/done' });
  });

  test('a double press sends the form twice, and drops one answer with its cookies', async () => {
    const { seen, client } = recording();
    const page = await (await client.open('/form')).doublePress('Move');
    expect(seen.map(({ pathname, body }) => pathname + body)).toEqual(['/form', '/moveda=1', '/moveda=1', '/done']);
    expect(page.json().cookie).toMatch(/^n\d=1$/);
  });

  test('JSON is sent with the cookies, and read', async () => {
    const { client } = recording();
    await client.open('/moved');
    expect((await client.json('/api')).json()).toMatchObject({
      method: 'GET',
      accept: 'application/json',
      cookie: 'n1=1',
    });
    expect((await client.json('/api', { body: { a: 1 } })).json()).toMatchObject({
      method: 'POST',
      body: '{"a":1}',
      'content-type': 'application/json',
    });
    const put = await client.json('/api', {
      method: 'PUT',
      body: [],
      headers: { 'Content-Type': 'application/json-patch+json' },
    });
    expect(put.json()).toMatchObject({ method: 'PUT', 'content-type': 'application/json-patch+json' });
    const form = await client.open('/form');
    expect(() => form.json()).toThrow('with status 200, is not JSON');
  });
});

test('a live change keeps what was filled into another form, as a browser does', async () => {
  const app = createRoutedApp({
    'page.html': `<al-form live><al-input name="search" live="input"></al-form>
      <al-form live><al-input name="note"><al-input type="checkbox" name="urgent"><button name="save">Save</button></al-form>`,
  });
  const saved = [];
  app.page('/', {
    template: 'page.html',
    state: () => ({ search: '', note: '', urgent: false }),
    actions: { save: ({ state }) => void saved.push({ ...state }) },
  });
  let page = (await new TestClient(app).open('/')).fill({ note: 'Call back', urgent: true });
  for (const search of ['a', 'ab']) page = await page.change({ search });
  await page.press('Save');
  expect(saved).toEqual([{ search: 'ab', note: 'Call back', urgent: true }]);
});
