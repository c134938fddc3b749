import { Stylesheet } from '../application.js';

const LINE = 'var(--alx-line,color-mix(in srgb,currentColor 25%,transparent))';

const tint = (color: string): string => `color-mix(in srgb,${color} 10%,transparent)`;

const RULES = {
  '.alx-list': 'min-width:0;margin-block:1em',
  '.alx-filter,.alx-list>.footer,.alx-list>.footer>nav':
    'display:flex;flex-wrap:wrap;gap:.5em 1em;align-items:baseline',
  '.alx-filter': 'align-items:last baseline;margin-block:.75em',
  '.alx-filter label': 'max-width:100%',
  '.alx-filter label>span': 'display:block',
  '.alx-filter :is(input,select,button)': 'box-sizing:border-box;max-width:100%;padding:.25em .5em;font:inherit',
  '.alx-list>.scroller': 'position:relative;overflow-x:auto',
  '.alx-list table': 'width:100%;border-collapse:collapse',
  '.alx-list caption': 'padding-block:.4em;font-weight:600;text-align:start',
  '.alx-list :is(th,td)': `padding:.4em .5em;border-bottom:1px solid ${LINE};text-align:start;vertical-align:baseline`,
  '.alx-list .number': 'font-variant-numeric:tabular-nums;text-align:end;white-space:nowrap',
  '.alx-list .empty': 'padding-block:1.5em',
  '.alx-list>.footer': 'justify-content:space-between;margin-top:.75em',
  '.alx-list>.footer>p': 'margin:0',
  '.alx-list>.footer>nav': 'gap:.25em',
  ':is(.alx-list,.alx-filter) .link':
    'min-height:0;padding:0;border:0;background:none;box-shadow:none;color:var(--alx-accent,LinkText);font:inherit;text-align:inherit;text-decoration:underline;cursor:pointer',
  '.alx-list .notice': `padding:.5em .75em;border-inline-start:4px solid var(--alx-warning,#b26a00);background:${tint('var(--alx-warning,#b26a00)')}`,
  '.alx-list .selection,.alx-list .bulk-actions': 'display:flex;flex-wrap:wrap;gap:.5em;align-items:center',
  '.alx-list .selection': 'column-gap:1em;margin-block:.75em',
  '.alx-list .selection p': 'margin:0',
  '.alx-list .selection .count': 'flex-grow:1;font-variant-numeric:tabular-nums',
  '.alx-list .selection .notice': 'flex-basis:100%',
  '.alx-list .selection .confirmation>p': 'margin-bottom:.5em',
  '.alx-list .select': 'width:1%;padding:0',
  '.alx-list .select>label': 'display:block;padding:.4em .5em',
  '.alx-list tbody>tr:has(>.select :checked)': `background:var(--alx-accent-tint,${tint('LinkText')})`,
  '.alx-list>.footer>nav>:is(a,.link)': 'min-width:1.5em;padding:.3em .2em;text-align:center',
  '.alx-list [aria-current]': 'color:inherit;font-weight:700;text-decoration:none',
};

export const LIST_STYLES = new Stylesheet(
  'lists',
  Object.entries(RULES)
    .map(([selector, declarations]) => `:where(${selector}){${declarations}}`)
    .concat('@media (scripting:enabled){.alx-list .selection>.update{display:none}}')
    .join('\n'),
);
