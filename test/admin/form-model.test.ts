// Several users edit one order from pages of any age. The database must equal a model in which no edit is lost.
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { createShop, getErrors } from './shop.js';
import { describeDatabases } from './support.js';

const SQL = `CREATE TABLE orders (id $id, a text, b text, c text);
  CREATE TABLE lines (id $id, order_id integer NOT NULL REFERENCES orders (id), x text, y text);
  INSERT INTO orders (a, b, c) VALUES ('0', '0', '0'); INSERT INTO lines (order_id, x, y) VALUES (1, '0', '0'), (1, '0', '0')`;
const LABELS = ['A', 'B', 'C', 'X, row 1', 'Y, row 1', 'X, row 2', 'Y, row 2'];

const stepArbitrary = fc.record({
  userIndex: fc.nat(2),
  labels: fc.subarray(LABELS, { maxLength: 3 }),
  addsRow: fc.boolean(),
  isDoubleClick: fc.boolean(),
});

describeDatabases((createDatabase) => {
  test.each([1, 2])('saves each edit once, and asks exactly when edits overlap, with seed %i', async (seed) => {
    const { createUser, query, readHistory } = await createShop(
      createDatabase,
      { orders: { children: ['lines'] } },
      SQL,
    );
    const model = Object.fromEntries(LABELS.map((label) => [label, '0']));
    const [addedTexts, expectedChanges] = [[], []];
    const openForm = async (client) => ({ client, page: await client.open('/orders/1/edit'), baseline: { ...model } });
    const users = [];
    for (const name of ['Al', 'Bo', 'Cy']) users.push(await openForm(await createUser(name)));

    for (const [index, step] of (await fc.sample(stepArbitrary, { seed, numRuns: 12 })).entries()) {
      const { client, baseline } = users[step.userIndex];
      const text = `step ${index}`;
      let page = users[step.userIndex].page.fill(Object.fromEntries(step.labels.map((label) => [label, text])));
      if (step.addsRow) {
        page = await page.press('Add a row');
        page = page.fill({ [`X, row ${page.find('[aria-label^="X, row"]').length}`]: text });
        addedTexts.push(text);
      }
      page = await (step.isDoubleClick ? page.doublePress('Save') : page.press('Save'));
      const overlapping = step.labels.filter((label) => baseline[label] !== model[label]);
      expect(page.find('.versions'), text).toHaveLength(overlapping.length);
      if (overlapping.length > 0) page = await page.press('Save');
      expect([page.url.pathname, getErrors(page)], text).toEqual(['/orders/1', []]);
      for (const label of step.labels) {
        expectedChanges.push([model[label], text]);
        model[label] = text;
      }
      users[step.userIndex] = await openForm(client);
    }

    const [[{ a, b, c }], lines] = [
      await query('SELECT * FROM orders'),
      await query('SELECT x, y FROM lines ORDER BY id'),
    ];
    expect([a, b, c, ...lines.slice(0, 2).flatMap(Object.values)]).toEqual(Object.values(model));
    expect(lines.slice(2).map(({ x }) => x)).toEqual(addedTexts);
    const updates = (await readHistory()).filter(([action]) => action === 'update');
    expect(updates.flatMap((entry) => Object.values(entry[3]))).toEqual(expectedChanges);
  });
});
