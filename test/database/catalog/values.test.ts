import { expect, test } from 'vitest';
import { isValidValue, parseValue } from '../../../src/database/catalog/index.js';

const decimal = (precision, scale) => ({ kind: 'decimal', precision, scale });

test.each([
  [{ kind: 'integer', minimum: -128n, maximum: 127n }, [-128, 127n], [128, 1.5, '1', true]],
  [{ kind: 'float' }, [0, 1e308], [Number.NaN, Infinity, '1']],
  [decimal(4, 2), ['99.99', '-0.5', '001.500'], ['100', '1.234', '1e1', '', '.', 1]],
  [decimal(2, -2), ['9900', '0'], ['150', '10000', '100.5']],
  [decimal(2, 4), ['0.0099'], ['0.01', '0.00001']],
  [{ kind: 'text', maxLength: 2 }, ['', '😀😀'], ['abc', '\0', '\ud800', 1]],
  [{ kind: 'date' }, ['2024-02-29', '0001-01-01'], ['2026-02-29', '2026-4-3', '2026-04-03T00:00:00']],
  [{ kind: 'time', maxFractionDigits: 0 }, ['23:59', '10:30:00.000'], ['24:00', '10:30:00.5']],
  [{ kind: 'instant' }, ['2026-04-03T10:30:00Z'], ['2026-04-03T10:30:00', '2026-04-03T10:30:00+01:00']],
  [{ kind: 'array', item: { kind: 'boolean' } }, [[], [true, null]], [[[true]], ['true'], '{t}']],
])('%o has limits', (type, validValues, invalidValues) => {
  expect([...validValues, ...invalidValues].filter((value) => isValidValue(type, value))).toEqual(validValues);
});

test('an integer key has one spelling', () => {
  const values = ['7', '07', '+7', '7.0', ' 7', '', '9007199254740993'].map((text) =>
    parseValue({ kind: 'integer' }, text),
  );
  expect(values).toEqual([7, ...Array(5).fill(undefined), 9007199254740993n]);
});
