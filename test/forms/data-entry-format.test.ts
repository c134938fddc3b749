import { readFileSync } from 'node:fs';
import { decodeState } from 'albatross-ts';
import { expect, test } from 'vitest';
import './data-entry-form.js';

test('a stored form with lookups, a hidden field and a computed field opens with its input', async () => {
  const form = decodeState(readFileSync('test/fixtures/forms/data-entry-1.txt', 'utf8').trim());
  expect(await form.validated()).toBeUndefined();
  expect([form.errors.map(({ attr }) => attr), form.getValue('lines[0].double')]).toEqual([['samples'], 3]);
  form.inputs.set('samples', 'Nut').set('isShipped', 'on');
  const lines = [{ product: 1, price: 1.5 }];
  expect(await form.validated()).toEqual({ isShipped: true, carrier: 'Post', samples: [0, 2, 1], lines });
});
