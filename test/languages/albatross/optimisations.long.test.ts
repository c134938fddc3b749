import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { render } from '../../support/templates.js';

const { template } = fc.letrec((tie) => ({
  template: fc.array(tie('node'), { maxLength: 5 }).map((nodes) => nodes.join('')),
  node: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom('a', 'bc', 'd'.repeat(400), '<al-value expr="n">', '<al-exec expr="n += 1">', '<al-flush>'),
    fc
      .tuple(fc.nat(3), tie('template'))
      .map(([count, body]) => `<al-for vars="_" expr="range(${count})">${body}</al-for>`),
    fc
      .tuple(fc.nat(3), tie('template'))
      .map(([count, body]) => `<al-for iter="i" expr="range(${count})">[${body}]</al-for>`),
    tie('template').map((body) => `<al-if expr="n % 2">${body}</al-if>`),
    fc
      .tuple(tie('template'), tie('template'), tie('template'))
      .map(([a, b, c]) => `<al-if expr="n % 3 == 0">${a}<al-elif expr="n % 3 == 1">${b}<al-else>${c}</al-if>`),
  ),
}));

test('moving text changes no output', async () => {
  // A template that names its context can watch the output, so its text stays where it was written.
  const unmoved = (source) => render(`<al-exec expr="__ctx__">${source}`, { n: 0 });
  await fc.assert(
    fc.property(template, (source) => render(source, { n: 0 }) === unmoved(source)),
    { seed: 5, numRuns: 300 },
  );
});

test('text stays in order around an expression that writes', () => {
  const source = `<al-for vars="n" expr="1, 2">(<al-if expr="__ctx__.write_content(str(n))">y<al-else>n</al-if>)</al-for>`;
  expect(render(source)).toBe('(1n)(2n)');
});
