// Users edit and save one record in a random order. A model of flat cells predicts each conflict and the stored record.
import { formFor } from 'albatross-ts/forms';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { chooseVersion, createEditorApp, createOpener, getVersions } from './concurrent-support.js';

const schema = z.object({
  title: z.string(),
  address: z.object({ city: z.string(), street: z.string() }),
  lines: z.array(z.object({ item: z.string(), quantity: z.string(), note: z.string() })),
  files: z.array(z.file()).optional(),
});
const FIELDS = ['Title', 'City', 'Street'];
const COLUMNS = ['Quantity', 'Note'];

/** A row is known by its item, which no user edits. Each file and each row has one cell that says that it exists. */
const toCells = ({ title, address, lines, files = [] }) =>
  new Map([
    ['Title', title],
    ['City', address.city],
    ['Street', address.street],
    ...files.map(({ name }) => [`file ${name}`, true]),
    ...lines.flatMap(({ item, quantity, note }) => [
      [item, true],
      [`${item}/Quantity`, quantity],
      [`${item}/Note`, note],
    ]),
  ]);

const getRowItems = (page) =>
  page.find('input[aria-label^="Item, row"]').map(({ attributes }) => page.values(attributes.name)[0]);

/** Returns the merged cells, with each conflict resolved by `choice`, and the number of conflicts. */
function mergeCells(base, mine, theirs, choice) {
  const keys = [...new Set([...base.keys(), ...mine.keys(), ...theirs.keys()])];
  const merged = new Map();
  let conflictCount = 0;
  for (const [owner, cells] of Map.groupBy(keys, (key) => key.split('/')[0])) {
    const isRemovedByOne = base.has(owner) && mine.has(owner) !== theirs.has(owner);
    for (const unit of isRemovedByOne ? [cells] : cells.map((key) => [key])) {
      const differ = (a, b) => unit.some((key) => a.get(key) !== b.get(key));
      const isConflict = differ(base, mine) && differ(base, theirs) && differ(mine, theirs);
      if (isConflict) conflictCount++;
      const source = (isConflict ? choice === 'mine' : differ(base, mine)) ? mine : theirs;
      for (const key of unit) if (source.has(key)) merged.set(key, source.get(key));
    }
  }
  return { merged, conflictCount };
}

async function applyEdit(user, action, number, text) {
  const { cells } = user;
  const items = getRowItems(user.page);
  const [index, files] = [number % items.length, [...cells.keys()].filter((key) => key.startsWith('file '))];
  const column = COLUMNS[(number >> 2) % 2];
  if (action === 'field') {
    user.page = user.page.fill({ [FIELDS[number % 3]]: text });
    cells.set(FIELDS[number % 3], text);
  } else if (action === 'cell' && items.length > 0) {
    user.page = user.page.fill({ [`${column}, row ${index + 1}`]: text });
    cells.set(`${items[index]}/${column}`, text);
  } else if (action === 'remove' && items.length > 0) {
    user.page = await user.page.press(`Remove row ${index + 1}`);
    for (const suffix of ['', '/Quantity', '/Note']) cells.delete(items[index] + suffix);
  } else if (action === 'add') {
    user.page = (await user.page.press('Add a row')).fill({ [`Item, row ${items.length + 1}`]: text });
    cells.set(text, true).set(`${text}/Quantity`, '').set(`${text}/Note`, '');
  } else if (action === 'attach') {
    user.page = await user.page.fill({ Files: new File([text], text) }).press('Upload');
    cells.set(`file ${text}`, true);
  } else if (action === 'detach' && files.length > 0) {
    const key = files[number % files.length];
    user.page = await user.page.press(`Remove ${key.slice('file '.length)}`);
    cells.delete(key);
  }
}

const TEMPLATE = '<al-form><alx-form name="form"><button>Upload</button></al-form>';

test.each([
  ['session', true, 2],
  ['session', true, 3],
  ['object', false, 3],
  ['copy', true, 3],
  ['copy', false, 2],
  ['changes', true, 3],
  ['changes', false, 2],
])('no edit is lost, and only overlapping edits conflict: %s, ids %s, %i users', async (method, hasIds, userCount) => {
  const store = { record: {}, lastId: 100 };
  const app = createEditorApp(() => formFor(schema, { keepNewer: hasIds ? undefined : true }), store, method, TEMPLATE);
  const fileActions = method === 'session' ? ['attach', 'detach'] : [];
  const actions = fc.constantFrom('field', 'cell', 'cell', 'add', 'remove', 'mine', 'theirs', ...fileActions);
  const steps = fc.array(fc.tuple(fc.nat(userCount - 1), actions, fc.nat(23)), { minLength: 8, maxLength: 20 });
  let totalConflictCount = 0;
  const property = fc.property(steps, async (sequence) => {
    store.record = {
      ...(hasIds && { id: 1 }),
      title: 'title',
      address: { city: 'city', street: 'street' },
      lines: ['a', 'b'].map((item, id) => ({ ...(hasIds && { id }), item, quantity: `${item}1`, note: `${item}2` })),
    };
    const [open, users] = [createOpener(app, method), []];
    while (users.length < userCount)
      users.push({ page: await open(), base: toCells(store.record), cells: toCells(store.record) });
    const finalSaves = users.map((_, index) => [index, 'mine', 0]);
    for (const [stepIndex, [userIndex, action, number]] of [...sequence, ...finalSaves].entries()) {
      const user = users[userIndex];
      if (action !== 'mine' && action !== 'theirs') {
        await applyEdit(user, action, number, `text${stepIndex}`);
        continue;
      }
      const before = toCells(store.record);
      const { merged, conflictCount } = mergeCells(user.base, user.cells, before, action);
      user.page = await user.page.press('Save');
      expect(getVersions(user.page)).toHaveLength(conflictCount * 2);
      if (conflictCount > 0) {
        expect(toCells(store.record)).toEqual(before);
        user.page = await chooseVersion(user.page, action).press('Save');
      }
      expect(toCells(store.record)).toEqual(merged);
      expect(getRowItems(user.page)).toEqual(store.record.lines.map(({ item }) => item));
      Object.assign(user, { base: merged, cells: new Map(merged) });
      totalConflictCount += conflictCount;
    }
  });
  await fc.assert(property, { seed: 29, numRuns: 12, endOnFailure: true });
  expect(totalConflictCount).toBeGreaterThan(0);
});
