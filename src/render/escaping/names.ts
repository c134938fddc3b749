import { frameworkContent, mayBecomeFrameworkAttribute } from './frameworks.js';
import { escapeUnquoted, textOf } from './html.js';

/** Stands in for the name of an element or attribute that data may not choose. */
const REPLACEMENT = 'unsafe-name';

const URL_ATTRIBUTES =
  'action archive background cite classid codebase formaction href longdesc manifest ping poster src usemap xlink:href xml:base'.split(
    ' ',
  );
/** Attributes whose value is code, or changes what the element loads. */
const ACTIVE_ATTRIBUTES = [...URL_ATTRIBUTES, ...'style srcdoc srcset data http-equiv attributename is'.split(' ')];
/** Elements that run or load something, or change how the text after them is read. */
const ACTIVE_ELEMENTS = (
  'animate applet base embed frame frameset iframe link math meta noembed noframes noscript object plaintext script ' +
  'set style svg template textarea title xmp'
).split(' ');

const ATTRIBUTE = /([\t\n\f\r ]*)([\w:.-]+)(?:=("[^"<>]*"|'[^'<>]*'|[\w.%#-]+(?=[\t\n\f\r ]|$)))?/y;

/** The language of an attribute's value. `name` is in lower case. */
export function attributeContent(name: string): '' | 'url' | 'script' | 'style' | 'html' {
  if (name.startsWith('on')) return name.length > 4 && name !== 'online' ? 'script' : '';
  if (name === 'style') return 'style';
  if (name === 'srcdoc') return 'html';
  return URL_ATTRIBUTES.includes(name) || name.endsWith(':href') ? 'url' : '';
}

export const mayBecomeActiveAttribute = (start: string): boolean =>
  /^(?:o|on[a-z]*)$/.test(start) || ACTIVE_ATTRIBUTES.some((name) => name.startsWith(start));

export const mayBecomeActiveElement = (start: string): boolean =>
  ACTIVE_ELEMENTS.some((name) => name.startsWith(start));

/** What follows the value: `key` is `=`, `whole` is anything else that ends a name, and `part` goes on with it. */
export type Extent = 'key' | 'whole' | 'part' | 'unknown';

const mayGoOn = (extent: Extent): boolean => extent === 'part' || extent === 'unknown';

function isActiveAttribute(name: string, extent: Extent): boolean {
  if (attributeContent(name) !== '') return true;
  return mayGoOn(extent) ? mayBecomeActiveAttribute(name) : ACTIVE_ATTRIBUTES.includes(name);
}

/** Whether `text` is a run of harmless attributes, such as `checked class="on"`, the first of which goes on from `before`. */
function areHarmlessAttributes(text: string, before: string, extent: Extent): boolean {
  const end = text.replace(/[\t\n\f\r ]/g, ' ').trimEnd().length;
  if (/[^\t\n\f\r ]/.test(text.slice(end))) return false;
  for (let index = 0; index < end; index = ATTRIBUTE.lastIndex) {
    ATTRIBUTE.lastIndex = index;
    const [, space, name = '', value] = ATTRIBUTE.exec(text) ?? [];
    if (name === '') return false;
    const isOpen = ATTRIBUTE.lastIndex === text.length && mayGoOn(extent);
    if (isOpen && value !== undefined && !/^["']/.test(value)) return false;
    const whole = (index === 0 && space === '' ? before : '') + name.toLowerCase();
    if (isActiveAttribute(whole, isOpen && value === undefined ? 'part' : 'whole')) return false;
  }
  return true;
}

/** Filters a value that stands among a tag's attributes. `before` is the start of the name, as the author wrote it. */
export function filterAttributeName(value: unknown, before: string, extent: Extent): string {
  const text = textOf(value);
  if (extent !== 'key') return areHarmlessAttributes(text, before, extent) ? text : REPLACEMENT;
  if (!/^[\w:.-]*$/.test(text) || before + text === '') return REPLACEMENT;
  // After the author's own `on`, the attribute's value is escaped as a script whichever event the data names.
  return before.startsWith('on') || !isActiveAttribute(before + text.toLowerCase(), extent) ? text : REPLACEMENT;
}

/** Follows the other name filters, and refuses the names that a library acts on. */
export function filterFrameworkName(value: unknown, before: string, extent: Extent): string {
  const text = textOf(value);
  // The author's own handler is escaped as a script whichever event the data names.
  if (text === '' || (extent === 'key' && before.startsWith('on'))) return text;
  const names = (before + text.toLowerCase()).replace(/=(?:"[^"]*"|'[^']*'|\S*)/g, ' ').split(/\s+/);
  const last = names.at(-1) ?? '';
  const mayGrow = mayGoOn(extent) && last !== '' && mayBecomeFrameworkAttribute(last);
  if (!mayGrow && names.every((name) => frameworkContent(name) === '')) return text;
  return /^\s/.test(text) ? ` ${REPLACEMENT}` : REPLACEMENT;
}

function isActiveElement(before: string, text: string, extent: Extent): boolean {
  if (before === '*')
    return ACTIVE_ELEMENTS.some((name) => (extent === 'part' ? name.includes(text) : name.endsWith(text)));
  return extent === 'part' ? mayBecomeActiveElement(before + text) : ACTIVE_ELEMENTS.includes(before + text);
}

/**
 * Filters a value that stands in the name of an element, or in plain text such as `Ida <ida@example.org>`.
 * `before` is the start of the name, or `*` when an earlier value wrote that.
 */
export function filterElementName(value: unknown, before: string, extent: Extent): string {
  const text = textOf(value);
  if (text === '') return text;
  // The author's own `<script` must stay a script, since what follows is escaped for one.
  const replacement = ACTIVE_ELEMENTS.includes(before) ? ` ${REPLACEMENT}` : REPLACEMENT;
  if (before !== '' && /^[\t\n\f\r ]/.test(text)) return areHarmlessAttributes(text, '', extent) ? text : replacement;
  if (replacement !== REPLACEMENT || /^[!?]/.test(text)) return replacement;
  if (isActiveElement(before, text.toLowerCase(), extent)) return replacement;
  return escapeUnquoted(value).replaceAll('/', '&#47;');
}
