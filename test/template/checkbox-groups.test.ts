import { compile } from 'albatross-ts';
import { expect, test } from 'vitest';

test('a checkbox sees a change that was made to its list after the previous checkbox', () => {
  const checkbox = '<al-input type="checkbox" name="days" value="3" list>';
  const html = compile(`${checkbox}<al-exec expr="days[0] = 3">${checkbox}`).render({ days: [1, 2] });
  expect(html.match(/<input[^>]*>/g).map((input) => input.includes('checked'))).toEqual([false, true]);
});
