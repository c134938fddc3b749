import { TestClient } from 'albatross-ts/testing';
import { describe, expect, test } from 'vitest';
import { CookieClient } from '../support.js';
import { SESSION_MODELS } from './support.js';

const renderForm = (controls, action = '/') =>
  `<al-form method="post" action="${action}">${controls}<button>Save</button></al-form>`;
const renderChoice = (type, value, flags = '') => `<al-input type="${type}" name="role" value="${value}" ${flags}>`;
const SELECT = `<al-select name="role" optionexpr="['guest', 'editor']"/>`;
const DISABLED_INPUT = '<al-input name="role" disabled>';

describe.each(SESSION_MODELS)('with $name', ({ createClassApp }) => {
  function createRoleApp(templates, hooks) {
    const roles = [];
    const pageEnter = (ctx) => ctx.defaultSessionVar('role', 'guest');
    const pageProcess = (ctx) => ctx.request.getMethod() === 'POST' && roles.push(String(ctx.locals.role));
    return { roles, app: createClassApp(templates, { pageEnter, pageProcess, ...hooks }) };
  }

  test.each([
    ['a select', renderForm(SELECT)],
    ['a disabled option', renderForm('<al-select name="role"><option>editor<option disabled>admin</al-select>')],
    ['radio buttons', renderForm(renderChoice('radio', 'guest') + renderChoice('radio', 'editor'))],
    [
      'a disabled checkbox',
      renderForm(renderChoice('checkbox', 'editor', 'list') + renderChoice('checkbox', 'admin', 'list disabled')),
    ],
    [
      'formFields',
      { 'start.tmpl': "<form method=post>$__ctx__.formFields(choices={'role': ['guest', 'editor']})</form>" },
    ],
  ])('only an enabled choice of %s is merged', async (_, templates) => {
    const { app, roles } = createRoleApp(templates);
    const client = new CookieClient(app);
    const page = await client.get();
    expect((await client.submit(page, { role: 'admin' })).status).toBe(400);
    expect([(await client.submit(page, { role: 'editor' })).status, roles]).toEqual([200, ['editor']]);
  });

  test('a value for a disabled control is rejected, and the log names the fix', async () => {
    const { app, roles } = createRoleApp(renderForm(DISABLED_INPUT));
    const client = new CookieClient(app);
    expect([(await client.submit(await client.get(), { role: 'admin' })).status, roles]).toEqual([400, []]);
    expect(app.logged[0].error.cause.message).toContain('"role" was rendered disabled');
  });

  test.each([
    ['a script element', '<SCRIPT src="/roles.js"></SCRIPT>'],
    ['an event handler', '<p class="a" onClick = "enableAll()">'],
  ])('%s can add a choice and enable a control', async (_, script) => {
    for (const control of [SELECT, DISABLED_INPUT]) {
      const { app, roles } = createRoleApp(renderForm(control) + script);
      const client = new CookieClient(app);
      expect([(await client.submit(await client.get(), { role: 'admin' })).status, roles]).toEqual([200, ['admin']]);
    }
  });

  test('escaped text does not count as a script', async () => {
    const { app } = createRoleApp(`${renderForm(SELECT)}<al-value expr="'<script> onclick=1'">`);
    const client = new CookieClient(app);
    expect((await client.submit(await client.get(), { role: 'admin' })).status).toBe(400);
  });

  test.each([DISABLED_INPUT, SELECT])('a query parameter of the same name does not affect %s', async (control) => {
    const { app, roles } = createRoleApp(renderForm(control, '/?role=admin'));
    expect([(await (await new TestClient(app).open()).press('Save')).status, roles]).toEqual([200, ['guest']]);
  });

  test('a radio button that precedes a flush can be chosen', async () => {
    const template = renderForm(`${renderChoice('radio', 'editor')}<al-flush>${renderChoice('radio', 'guest')}`);
    const { app, roles } = createRoleApp(template, { pageDisplay: (ctx) => ctx.streamTemplate('start.html') });
    await (await new TestClient(app).open()).fill({ role: 'editor' }).press('Save');
    expect(roles).toEqual(['editor']);
  });
});
