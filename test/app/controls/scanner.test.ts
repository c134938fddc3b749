import { TestClient } from 'albatross-ts/testing';
import { describe, expect, test } from 'vitest';
import { CookieClient } from '../support.js';
import { BUTTON_CASES, createButtonApp } from './markup-cases.js';
import { createFormApp, MODES } from './support.js';

test.each(BUTTON_CASES.map(([markup, isSubmittable]) => [markup.slice(-120), isSubmittable, markup]))(
  'accepts the button in %s: %s',
  async (_, isSubmittable, markup) => {
    const { app, getActionCount } = createButtonApp(markup);
    const client = new CookieClient(app);
    await client.submit(await client.get(), { go: '' });
    expect(getActionCount()).toBe(isSubmittable ? 1 : 0);
  },
);

describe.each(MODES)('%s', (_, App) => {
  test('edits each of several selects that have the same content', async () => {
    const names = ['a', 'b', 'c'];
    const options = '<option>x</option><optgroup disabled><option>y</optgroup><option title="<select>">z';
    const controls = [options.replace(/ title="[^"]*"/, ''), options].map((content, index) =>
      names.map((name) => `<al-select name="${name}${index}">${content}</al-select>`).join(''),
    );
    const values = { a0: 'z', b0: 'x', c0: 'other', a1: 'other', b1: 'z', c1: 'x' };
    const app = createFormApp(controls.join(''), values, App);
    await (await new TestClient(app).open()).fill({ b0: 'z' }).press('Save');
    expect(app.merged).toMatchObject({ ...values, b0: 'z' });
  });

  test.each(['<template><fieldset disabled></template>', '<b title="<fieldset disabled>"></b>'])(
    'merges a checkbox that follows %s',
    async (markup) => {
      const app = createFormApp(`${markup}<al-input type="checkbox" name="flag">`, { flag: true }, App);
      await (await new TestClient(app).open()).fill({ flag: false }).press('Save');
      expect(app.merged.flag).toBeFalsy();
    },
  );
});
