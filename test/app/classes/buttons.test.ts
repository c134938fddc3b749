import { TestClient } from 'albatross-ts/testing';
import { describe, expect, test } from 'vitest';
import { CookieClient } from '../support.js';
import { SESSION_MODELS } from './support.js';

const renderForm = (content, attributes = 'method="post"') => `<al-form ${attributes}>${content}</al-form>`;
const BUTTON = '<button name="go" value="1">Go</button>';
const DETACHED_BUTTON = '<button form="main" name="go" value="1">Go</button>';
const FORM_WITH_ID = renderForm('', 'method="post" id="main"');

function renderTrapped(ctx, name) {
  ctx.pushContentTrap();
  ctx.runTemplate(name);
  return ctx.popContentTrap();
}
const STREAMED = { pageDisplay: (ctx) => ctx.streamTemplate('start.html') };
const TRAPPED = { pageDisplay: (ctx) => ctx.runTemplate('layout.html', { body: renderTrapped(ctx, 'body.html') }) };
const withLayout = (body, rest = '') => ({
  'body.html': body,
  'layout.html': `<al-value expr="body" noescape>${rest}`,
});

describe.each(SESSION_MODELS)('with $name', ({ createClassApp }) => {
  function createRecordingApp(templates, hooks) {
    const actions = [];
    const pageProcess = (ctx) => {
      for (const name of ['erase', 'go']) if (ctx.reqEquals(name)) actions.push(name);
      const argument = ctx.reqArgument('remove');
      if (argument) actions.push(`remove ${argument}`);
    };
    return { actions, app: createClassApp(templates, { pageProcess, ...hooks }) };
  }

  test.each([
    ['a tag', renderForm('<al-input type="submit" name="go" value="Go">')],
    ['plain HTML', renderForm("<INPUT TYPE=SUBMIT NAME='go' VALUE=Go>")],
    ['a <button>', renderForm(BUTTON)],
    ['a <button> with entities', renderForm('<button name="go" value="a &amp; b&#10;c">Go</button>')],
    ['an image tag', renderForm('<al-input type="image" name="go" alt="Go" src="go.png">')],
    ['a plain image', renderForm('<input type="image" name="go" alt="Go" src="go.png">')],
    ['a hidden input', renderForm('<input type="hidden" name="go" value="1"><button>Go</button>')],
    ['the query of the action', renderForm('<button>Go</button>', 'method="post" action="/?go=1"')],
    ['the query of a formaction', renderForm('<button formaction="/?a=1&amp;go=1">Go</button>')],
    ['a GET form', renderForm(BUTTON, 'method="get"')],
    ['a button before its form', DETACHED_BUTTON + FORM_WITH_ID],
    ['a button after its form', FORM_WITH_ID + DETACHED_BUTTON],
    ['a Cheetah form', { 'start.tmpl': `<form method="post">$__ctx__.formFields()${BUTTON}</form>` }],
    ['a streamed form', `<h1>A</h1><al-flush>${renderForm(BUTTON)}`, STREAMED],
    ['trapped output', withLayout(renderForm(BUTTON)), TRAPPED],
    ['the layout around trapped output', withLayout(FORM_WITH_ID, DETACHED_BUTTON), TRAPPED],
  ])('the name from %s counts, and another is rejected', async (_, templates, hooks) => {
    const { actions, app } = createRecordingApp(templates, hooks);
    expect((await (await new TestClient(app).open()).press('Go')).status).toBe(200);
    const client = new CookieClient(app);
    expect([(await client.submit(await client.get(), { erase: '1' })).status, actions]).toEqual([400, ['go']]);
  });

  test.each([
    ['a plain form', `${renderForm('')}<form method="post">${BUTTON}</form>`],
    ['a later chunk', `${FORM_WITH_ID}<al-flush>${DETACHED_BUTTON}`, STREAMED],
    ['an earlier chunk', `${DETACHED_BUTTON}<al-flush>${FORM_WITH_ID}`, STREAMED],
    ['a form with a flush', renderForm(`${BUTTON}<al-flush>`), STREAMED],
  ])('a button in %s counts', async (_, templates, hooks) => {
    const { actions, app } = createRecordingApp(templates, hooks);
    expect([(await (await new TestClient(app).open()).press('Go')).status, actions]).toEqual([200, ['go']]);
  });

  test("a link carries a button's name", async () => {
    const { actions, app } = createRecordingApp(
      `${renderForm('')}<a href="?go=1">Go</a><a href="?remove:3=1">Remove</a>`,
    );
    await (await (await new TestClient(app).open()).follow('Go')).follow('Remove');
    expect(actions).toEqual(['go', 'remove 3']);
  });

  test.each([
    ['hidden by a condition', renderForm(`<al-if expr="False">${BUTTON}</al-if>`), { go: '1' }],
    ['in a comment', renderForm(`<!-- ${BUTTON} -->`), { go: '1' }],
    ['disabled', renderForm('<al-input type="submit" name="go" disabled>'), { go: '1' }],
    ['in a disabled fieldset', renderForm(`<fieldset disabled>${BUTTON}</fieldset>`), { go: '1' }],
    ['in another form', `${renderForm('')}<form>${BUTTON}</form>`, { go: '1' }],
    ['submitted as an image', renderForm(''), { 'go.x': '1', 'go.y': '1' }],
    ['rendered with another value', renderForm(BUTTON), { go: '2' }],
    ['rendered with another argument', renderForm('<input type="submit" name="remove:3">'), { 'remove:4': '1' }],
  ])('a button that is %s is rejected', async (_, template, fields) => {
    const { actions, app } = createRecordingApp(template);
    const client = new CookieClient(app);
    expect([(await client.submit(await client.get(), fields)).status, actions]).toEqual([400, []]);
  });

  const COUNT = '<p><al-value expr="count"></p>';
  const INCREMENT = '<al-exec expr="count = count + 1">';
  test.each([
    ['later in the template', COUNT + renderForm(BUTTON) + INCREMENT],
    ['between two forms', COUNT + renderForm(BUTTON) + INCREMENT + renderForm('')],
    ['in the layout around trapped output', withLayout(COUNT + renderForm(BUTTON), INCREMENT), TRAPPED],
    [
      'after the template has run',
      COUNT + renderForm(BUTTON),
      { pageDisplay: (ctx) => void [ctx.runTemplate('start.html'), ctx.locals.count++] },
    ],
  ])('state that changes %s is kept', async (_, templates, hooks) => {
    const second = await (await new TestClient(createClassApp(templates, hooks)).open()).press('Go');
    expect([second, await second.press('Go')].map((page) => page.find('p')[0].text)).toEqual(['1', '2']);
  });

  test('a trapped form that is sent as bytes can be submitted', async () => {
    const pageDisplay = (ctx) => ctx.sendContent(Buffer.from(renderTrapped(ctx, 'start.html')));
    const { actions, app } = createRecordingApp(renderForm(BUTTON), { pageDisplay });
    expect([(await (await new TestClient(app).open()).press('Go')).status, actions]).toEqual([200, ['go']]);
  });
});

test('hidden state that changes after its form has been streamed is an error that names the fix', async () => {
  const template = `${renderForm(BUTTON)}<al-flush><al-exec expr="count = 1">`;
  const app = SESSION_MODELS.find(({ isHidden }) => isHidden).createClassApp(template, STREAMED);
  await expect(new CookieClient(app).get()).rejects.toThrow();
  expect(app.logged[0].error.message).toContain('use a stored session');
});
