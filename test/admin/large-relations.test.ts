// A form has one page of a relation that has too many rows.
import { expect, test } from 'vitest';
import { z } from 'zod';
import { createShop, getErrors } from './shop.js';
import { describeDatabases, getTexts } from './support.js';

const SQL = `CREATE TABLE lists (id $id, name text); CREATE TABLE tags (id $id, name text);
  CREATE TABLE items (id $id, list_id integer REFERENCES lists (id), amount integer);
  CREATE TABLE list_tags (list_id integer REFERENCES lists (id), tag_id integer REFERENCES tags (id));
  INSERT INTO lists (name) VALUES ('a'); INSERT INTO items (list_id, amount) VALUES ${Array(310).fill('(1, 1)')};
  INSERT INTO tags (name) SELECT 'tag' || id FROM items ORDER BY id; INSERT INTO list_tags SELECT 1, id FROM tags`;

describeDatabases((createDatabase) => {
  test('the form says which line items it has, and its links reach the others', async () => {
    const lists = {
      children: [{ table: 'items', totals: ['amount'] }],
      computed: { size: ({ items }) => items.length },
    };
    const { ida, query, readHistory } = await createShop(createDatabase, { lists }, SQL);
    const first = await ida.open('/lists/1/edit');
    expect(getTexts(first, '.alert')).toEqual([expect.stringMatching(/^Items: this form has rows 1–100 only/)]);
    expect(getTexts(first, '.alert a')).toEqual(['101–200', '201–300', '301–310']);
    expect(first.text).not.toMatch(/Total|Size/);
    const last = await first.follow('301–310');
    // The page is a range of keys, so this does not shift it.
    await query('DELETE FROM items WHERE id = 5');
    await (await last.press('Remove row 2')).fill({ 'Amount, row 1': 7 }).press('Save');
    expect((await readHistory()).map((entry) => entry.slice(0, 3))).toEqual([
      ['delete', 'items', '302'],
      ['update', 'items', '301'],
    ]);
    expect(await query('SELECT id FROM items')).toHaveLength(308);
  });

  test('the schema validates the rows of all pages', async () => {
    const isWithinBudget = (items) => items.reduce((sum, { amount }) => sum + amount, 0) <= 311;
    const schema = z.object({ items: z.array(z.object({ amount: z.number() })).refine(isWithinBudget, 'Over budget') });
    const { ida } = await createShop(createDatabase, { lists: { children: ['items'], schema } }, SQL);
    const page = await (await ida.open('/lists/1/edit?items.from=101')).fill({ 'Amount, row 1': 3 }).press('Save');
    expect(getErrors(page)).toEqual([expect.stringContaining('Over budget')]);
    expect((await page.fill({ 'Amount, row 1': 2 }).press('Save')).url.pathname).toBe('/lists/1');
  });

  test('a page of links removes only its own, and does not repeat a link of another page', async () => {
    const resources = { lists: { manyToMany: ['list_tags'] }, tags: {} };
    const { ida, readHistory } = await createShop(createDatabase, resources, SQL);
    const page = await (await ida.open('/lists/1/edit')).follow('301–310');
    const saved = await page.fill({ tag305: false, Tags: 'tag200' }).press('Save');
    expect(saved.url.pathname).toBe('/lists/1');
    expect((await readHistory()).map(([action, , , { tag_id }]) => [action, tag_id])).toEqual([
      ['delete', ['305', null]],
    ]);
  });
});
