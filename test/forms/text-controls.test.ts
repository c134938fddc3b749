import { Form, formFor, TextField } from 'albatross-ts/forms';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { draw, edit, Page } from './support.js';

test.each(['a\nb', '\na\r\nb', 'a\rb'])('a text field keeps the line ends of %j through an edit', async (note) => {
  const model = { note };
  let page = await edit(() => new Form('', [new TextField('Note', 'note')]), model);
  page = await page.press('save');
  expect(model.note).toBe(note);
  await page.press('save', { note: `${page.values.note}!` });
  expect(model.note).toBe(`${note.replace(/\r\n?/, '\n')}!`);
});

test.each([
  [['password'], {}, ['current']],
  [['password', 'currentPassword'], {}, ['current', 'current']],
  [['old_password', 'newPassword', 'newPasswordAgain'], {}, ['current', 'new', 'new']],
  [['password', 'confirmPassword'], {}, ['new', 'new']],
  [['password'], { password: 'hash' }, ['new']],
  [['smtpPassword'], {}, ['new']],
])('the keys %j, loaded with %j, are completed as %j passwords', (keys, model, expected) => {
  const form = formFor(z.object(Object.fromEntries(keys.map((key) => [key, z.string()])))).load(model);
  const tokens = new Page(draw(form)).all('[type=password]').map(({ attribs }) => attribs.autocomplete);
  expect(tokens).toEqual(expected.map((kind) => `${kind}-password`));
});
