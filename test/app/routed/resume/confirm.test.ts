import { Button, FieldsetForm, FileField, TextField } from 'albatross-ts/forms';
import { expect, test } from 'vitest';
import { file } from '../../uploads/support.js';
import { createDesk, getNotice, submitSignIn } from './support.js';

async function fillClaim(options) {
  const desk = createDesk(options);
  await desk.signIn();
  const first = (await desk.client.open('/claim')).fill({ title: 'Fair', Receipts: [file('taxi.txt')] });
  const values = { Remarks: '"One"\n<two>', PIN: 'tiger-4711', Signature: file('me.txt') };
  return { ...desk, claim: (await first.press('Next')).fill(values) };
}

const INPUT = {
  title: 'Fair',
  notes: '"One"\n<two>',
  pin: 'tiger-4711',
  files: ['taxi.txt: content of taxi.txt', 'me.txt: content of me.txt'],
};

test.each([
  ['Withdraw', 'Withdraw <this> claim?', { action: 'withdraw', argument: '7' }],
  ['Archive', 'Archive it?', { action: 'archive' }],
])('%s runs once, after confirmation, with all input', async (button, question, expected) => {
  const { claim, actions } = await fillClaim();
  const confirmation = await claim.press(button);
  expect([confirmation.find('p')[0].text, actions]).toEqual([question, []]);
  expect(confirmation.html).not.toContain('tiger-4711');
  await confirmation.doublePress('Yes, continue');
  await confirmation.press('Yes, continue');
  expect(actions).toMatchObject([{ ...expected, ...INPUT }]);
});

test('declining returns to the form with all input, and its other buttons do not ask', async () => {
  const { claim, actions } = await fillClaim();
  const form = await (await claim.press('Withdraw')).press('No, go back');
  expect([form.values('Remarks'), actions]).toEqual([['"One"\n<two>'], []]);
  await form.press('Save');
  expect(actions).toMatchObject([{ action: 'save', ...INPUT }]);
});

test('a confirmation whose session has ended is resumed, and asks again', async () => {
  const { claim, actions, signOut } = await fillClaim();
  const confirmation = await claim.press('Withdraw');
  await signOut();
  const resumed = await submitSignIn(await confirmation.press('Yes, continue'));
  expect(getNotice(resumed)).toContain('Your session had ended');
  const repeated = await resumed.press('Withdraw');
  expect(actions).toEqual([]);
  await repeated.press('Yes, continue');
  expect(actions).toMatchObject([{ ...INPUT, pin: '' }]);
});

test("the page is the application's own if it has a template, in the user's language", async () => {
  const templates = { 'confirmation_page.html': '<h2><al-value expr="message"></h2><al-value expr="form">' };
  const { claim, actions } = await fillClaim({ templates, language: 'de' });
  const confirmation = await claim.press('Archive');
  expect(confirmation.find('h2')[0].text).toBe('Archive it?');
  await confirmation.press('Ja, fortfahren');
  expect(actions).toHaveLength(1);
});

test.each([0, 1])("a form object's button asks too, as does its hidden default button: %d", async (fileCount) => {
  const { app, client } = createDesk({ isLive: true });
  const removed = [];
  const button = () => new Button('Remove', 'remove', { confirm: 'Remove it?' });
  app.page('/item', {
    template: 'order.html',
    state: () => ({
      form: new FieldsetForm(
        'Item',
        [new TextField('Reason', 'reason'), ...(fileCount ? [new FileField('Scan', 'scan')] : [])],
        { buttons: [button()] },
      ),
    }),
    actions: { remove: ({ state }) => void removed.push(state.form.getField('reason').getValue()) },
  });
  const page = await client.open('/item');
  expect(page.find('[name=remove]').map(({ attributes }) => attributes.confirm)).toEqual(
    Array(1 + fileCount).fill('Remove it?'),
  );
  const confirmation = await page.fill({ Reason: 'Old' }).press('Remove');
  expect(removed).toEqual([]);
  await confirmation.press('Yes, continue');
  expect(removed).toEqual(['Old']);
});
