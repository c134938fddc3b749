import { readFileSync } from 'node:fs';
import 'albatross-ts/forms';
import { decodeState, encodeState } from 'albatross-ts';
import { expect, test } from 'vitest';

test('a form with renamed properties is stored again in the format of its fixture', () => {
  const text = readFileSync('test/fixtures/forms/stored-names-1.txt', 'utf8').trim();
  const form = decodeState(text);
  expect(form.getField('lines').selectedRows).toHaveLength(1);
  expect(form.getField('lines').page).toBe(2);
  expect(encodeState(form)).toBe(text);
});
