// Compiled by test/types.test.ts, and never run.
import { css, element, js, List, Table, tags } from 'albatross-ts/html';

const { a, br, div, img, p, script, style, video } = tags;

div({ class: ['a', false], 'data-id': 1, onclick: js`go()` }, p('text', 1, null), [br()], new List(['a', ['b']]));
video({ poster: 'a.png', width: 3, style: { top: 0 } }).append(a({ href: '/' }, 'x'));
element('my-card', { anything: 1 }, 'x');
script({ type: 'module' }, js`go()`);
style(css`p {}`);
new Table([{ n: 1 }], { columns: ['n', { value: ({ n }) => n.toFixed() }] }).append({ n: 2 });

// @ts-expect-error: a misspelt attribute
a({ herf: '/' });
// @ts-expect-error: another element's attribute
div({ href: '/' });
// @ts-expect-error: a handler is not text
div({ onclick: 'go()' });
// @ts-expect-error: a void element has no content
img({ alt: '' }, 'x');
// @ts-expect-error: a script is not text
script('go()');
// @ts-expect-error: no such element
tags.blink();
// @ts-expect-error: no such column
new Table([{ n: 1 }], { columns: ['m'] });
