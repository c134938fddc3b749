// The attributes that a library in the browser runs or fetches.

const words = (prefix: string, list: string): string[] => list.split(' ').map((word) => prefix + word);
const htmx = (list: string): string[] => [...words('hx-', list), ...words('data-hx-', list)];

const SCRIPTS = [
  ...words(
    'x-',
    'anchor bind data effect for html id if init intersect mask:dynamic model modelable on resize show sort text trap',
  ),
  ...words('v-', 'bind effect else-if for html if memo model on scope show slot text'),
  ...htmx('headers on request vals vars'),
];
const URLS = [...htmx('delete get patch post push-url put replace-url'), 'sse-connect'];
const URL_LISTS = ['srcset', 'imagesrcset'];
const ALL = [...SCRIPTS, ...URLS, ...URL_LISTS];

/** What may follow the name of a directive: an argument or modifiers, as in `x-on:click.once` and `hx-on-click`. */
const hasArgument = (name: string, directive: string): boolean =>
  name.startsWith(directive) && (directive.endsWith('hx-on') ? /[:-]/ : /[:.]/).test(name.charAt(directive.length));

/** The language of the attribute's value. `name` is in lower case. */
export function frameworkContent(name: string): '' | 'script' | 'url' | 'urls' {
  if (/^[@:]/.test(name) || SCRIPTS.some((directive) => name === directive || hasArgument(name, directive))) {
    return 'script';
  }
  return URLS.includes(name) ? 'url' : URL_LISTS.includes(name) ? 'urls' : '';
}

export const mayBecomeFrameworkAttribute = (start: string): boolean => ALL.some((name) => name.startsWith(start));
