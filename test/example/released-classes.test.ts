import { TestClient } from 'albatross-ts/testing';
import { expect, test } from 'vitest';
import app from '../../examples/released-classes/app.js';

const listed = (page) => page.find('li').map(({ text }) => text);

test('a parcel needs a recipient, and is added once from each tab', async () => {
  const list = await new TestClient(app).open('/');
  const [first, second] = [await list.press('Add a parcel'), await list.press('Add a parcel')];
  expect((await first.press('Save')).text).toContain('Say whom it is for.');
  await second.fill({ For: 'Sales' }).doublePress('Save');
  expect(listed(await first.fill({ For: 'Accounts' }).press('Save'))).toEqual(['Sales', 'Accounts']);
});

test('the list keeps its page while another is pushed', async () => {
  let page = await new TestClient(app).open('/');
  for (const For of 'ABCD') page = await (await page.press('Add a parcel')).fill({ For }).press('Save');
  expect(listed(page)).toEqual(['A', 'B', 'C']);
  for (const button of ['Next', 'Add a parcel', 'Cancel']) page = await page.press(button);
  expect(listed(page)).toEqual(['D']);
});
