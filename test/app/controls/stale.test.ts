import { TestClient } from 'albatross-ts/testing';
import { describe, expect, test } from 'vitest';
import { createSinglePageApp } from '../support.js';
import { createFormApp } from './support.js';

const BUTTONS = ['sort', 'delete', 'add', 'total'].map(
  (name) => `<al-input type="submit" name="${name}" value="${name}">`,
);

function table(rows, path) {
  const inputs = `<al-for iter="i" expr="rows"><al-input nameexpr="'${path}' % i.index()"></al-for>`;
  const act = (ctx) => {
    const { rows } = ctx.locals;
    if (ctx.reqEquals('sort')) rows.reverse();
    if (ctx.reqEquals('delete')) rows.shift();
    if (ctx.reqEquals('add')) rows.push(typeof rows[0] === 'string' ? 'Dee' : { name: 'Dee' });
    if (ctx.reqEquals('total')) for (const row of rows) row.total = row.name.length;
  };
  return createFormApp(inputs + BUTTONS.join(''), { rows }, undefined, { act });
}

const NAMES = ['Ann', 'Bo', 'Cy'];
const namesIn = (page) => page.find('input[name^=rows]').map(({ attributes }) => attributes.value);

describe.each([
  ['with ids', (name, at) => ({ id: at + 1, name }), 'rows[%d].name'],
  ['with other texts', (name) => ({ name, mail: `${name}@example.org` }), 'rows[%d].name'],
  ['with other numbers', (name, age) => ({ name, age }), 'rows[%d].name'],
  ['with nothing else', (name) => ({ name }), 'rows[%d].name'],
  ['that are texts', (name) => name, 'rows[%d]'],
])('rows %s', (_, row, path) => {
  const visit = async () => {
    const client = new TestClient(table(NAMES.map(row), path));
    return { page: await client.open(), names: async () => namesIn(await client.open()) };
  };

  test.each([
    ['sort', ['Cy', 'Bo', 'Ann']],
    ['delete', ['Bo', 'Cy']],
  ])('%s, then Reload or Save on the earlier page, changes nothing more', async (button, left) => {
    const { page, names } = await visit();
    expect(namesIn(await (await page.press(button)).reload())).toEqual(left);
    const again = await page.press('Save');
    expect([again.status, await names()]).toEqual([409, left]);
    expect(again.text).toContain('moved, removed or replaced');
  });

  test('an edit in a tab that was drawn before sorting lands in no other row', async () => {
    const { page, names } = await visit();
    await page.press('sort');
    const answer = await page.fill({ [path.replace('%d', 0)]: 'Anne' }).press('Save');
    expect([answer.status, await names()]).toEqual([409, ['Cy', 'Bo', 'Ann']]);
  });

  test('rows that have stayed in place take a repeated or corrected form', async () => {
    const { page, names } = await visit();
    const first = path.replace('%d', 0);
    expect((await (await page.fill({ [first]: 'Anne' }).press('Save')).reload()).status).toBe(200);
    expect((await page.fill({ [first]: 'Anna' }).press('add')).status).toBe(200);
    expect((await page.press('Save')).status).toBe(200);
    expect(await names()).toEqual(['Anna', 'Bo', 'Cy', 'Dee']);
  });
});

test('a total that was worked out anew does not make a row another', async () => {
  const rows = NAMES.map((name) => ({ name, mail: `${name}@example.org`, total: 0 }));
  const page = await new TestClient(table(rows, 'rows[%d].name')).open();
  await page.press('total');
  expect(namesIn(await page.fill({ 'rows[1].name': 'Bob' }).press('Save'))).toEqual(['Ann', 'Bob', 'Cy']);
});

test.each([[{ id: 2, name: 'Bo' }], [null]])('a form whose record was replaced by %j is refused', async (other) => {
  const act = (ctx) => ctx.reqEquals('next') && Object.assign(ctx.locals, { guest: other });
  const controls = '<al-input name="guest.name"><al-input type="submit" name="next">';
  const app = createFormApp(controls, { guest: { id: 1, name: 'Ann' } }, undefined, { act });
  const client = new TestClient(app);
  const page = await client.open();
  await page.press('next');
  expect((await page.press('Save')).status).toBe(409);
  await client.open();
  expect(app.merged.guest).toEqual(other);
});

test('an object that the program makes anew for each request is merged into', async () => {
  const pageDisplay = (ctx) => {
    ctx.locals.guest = { id: 1, name: 'Ann', ...ctx.locals.guest };
    ctx.runTemplate('start.html');
  };
  const app = createSinglePageApp(
    '<al-form method="post"><al-input name="guest.name"><button>Save</button></al-form>',
    {
      pageDisplay,
    },
  );
  const create = app.createContext.bind(app);
  app.createContext = () => {
    const ctx = create();
    ctx.locals.guest = {};
    return ctx;
  };
  const page = await new TestClient(app).open();
  expect((await page.fill({ 'guest.name': 'Bo' }).press('Save')).values('guest.name')).toEqual(['Bo']);
});
