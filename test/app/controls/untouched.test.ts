import { SimpleApp } from 'albatross-ts';
import { TestClient } from 'albatross-ts/testing';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs, timeout } from '../../support/fuzzing.js';
import { fields, formFor, losses } from './generated.js';
import { createFormApp, MODES, TypedApp } from './support.js';

test.each([...MODES, ['as text, in hidden state', SimpleApp]])(
  'a form that is saved untouched loses nothing, %s',
  async (_, App) => {
    const property = fc.property(fc.array(fields, { minLength: 1, maxLength: 12, size: 'max' }), async (generated) => {
      const { controls, values } = formFor(generated);
      const app = createFormApp(controls, values, App);
      const answer = await (await new TestClient(app).open()).press('Save');
      expect([answer.status, app.logged]).toEqual([200, []]);
      expect(losses(generated, app.merged, App === TypedApp)).toEqual([]);
    });
    await fc.assert(property, { ...runs, numRuns: Math.ceil(runs.numRuns / 25) });
  },
  timeout,
);
