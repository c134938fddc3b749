// Keywords that are written out travel in an object literal. Those of `**mapping` do not, and must arrive the same.
import { expect, test } from 'vitest';
import { render } from '../support/templates.js';

class Box {
  constructor(...given) {
    this.given = given;
  }
}

test.each(['1', 'None', '2.0', '(1, [2.0])', "{'k': 1}", '{1: 2}', '{3}', 'box'])(
  'a function gets %s as a keyword',
  (value) => {
    const calls = [];
    const data = { note: (...given) => calls.push(given), Box, box: new Box() };
    for (const keywords of [`b=${value}, a=1`, `**{'b': ${value}, 'a': 1}`]) {
      render(`<al-exec expr="note(${value}, ${keywords}); note(*Box(${value}, ${keywords}).given)">`, data);
    }
    expect(Object.keys(calls[0][1])).toEqual(['b', 'a']);
    for (const given of calls) expect(given).toStrictEqual(calls[2]);
  },
);

test('a keyword named __proto__ sets no prototype', () => {
  const keys = (options) => Object.keys(options).join();
  expect(render('<al-value expr="keys(__proto__=box)">', { keys, box: new Box() })).toBe('__proto__');
});

test("Python's own functions still get keywords, also after a host has handed them back", () => {
  const source = '<al-value expr="sorted([1, 2], reverse=True), same(sorted)([1, 2], reverse=True)">';
  expect(render(source, { same: (value) => value })).toBe('([2, 1], [2, 1])');
});
