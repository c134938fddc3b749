import { AlbatrossError } from '../errors/classes.js';
import { escapeHtml } from '../text/escape-html.js';
import { Markup } from '../text/markup.js';
import { Code, cssValue } from './code.js';
import { isPlainObject, isVouchedFor, textOf } from './content.js';

const ATTRIBUTE_NAME = /^[a-z_][\w:.-]*$/i;
const CSS_PROPERTY = /^[\w-]+$/;
const URL_ATTRIBUTE =
  /^(?:(?:\w+:)?href|src|action|formaction|poster|cite|data|background|longdesc|manifest|codebase)$/;
/** SVG animation can copy these into a link. */
const ANIMATED_VALUE = /^(?:to|from|by|values)$/;
const ANIMATION_TAG = /^(?:animate|set)$/;
/** These take the words "true" and "false", and mean something else when they are absent. */
const SPELLED_BOOLEAN = /^(?:aria-.*|contenteditable|draggable|spellcheck)$/;
const SAFE_SCHEME = /^(?:https?|ftps?|mailto|tel|sms)$/i;
const INLINE_IMAGE = /^data:image\/(?:png|gif|jpeg|webp|avif)[;,]/i;
const BLOCKED_URL = 'about:invalid#unsafe-url';

function safeUrl(url: string, tag: string): string {
  if (url[0] === '/') return url;
  // Browsers drop tabs and line ends anywhere in a URL, and control characters before it.
  const scheme = /^[\0- ]*([a-z][a-z\d+.-]*):/i.exec(url.replace(/[\t\n\r]/g, ''))?.[1];
  return scheme === undefined || SAFE_SCHEME.test(scheme) || (tag === 'img' && INLINE_IMAGE.test(url))
    ? url
    : BLOCKED_URL;
}

function isPresent(value: unknown): boolean {
  return value !== undefined && value !== null && value !== false;
}

function classList(names: unknown): unknown {
  if (Array.isArray(names)) return names.filter(Boolean).join(' ') || undefined;
  return isPlainObject(names) ? classList(Object.keys(names).filter((name) => names[name])) : names;
}

function declarations(style: Record<string, unknown>, place: string): string | undefined {
  const written = Object.entries(style)
    .filter(([, value]) => isPresent(value))
    .map(([name, value]) => {
      if (!CSS_PROPERTY.test(name))
        throw new AlbatrossError('bad-attribute', `${place}: ${JSON.stringify(name)} is not a CSS property`);
      const property = name.startsWith('--') ? name : name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
      return `${property}: ${cssValue(value)}`;
    });
  return written.join('; ') || undefined;
}

/** The value as it stands between the quotes. `tag` and `name` are in lower case. */
function escapedValue(tag: string, name: string, value: unknown, place: string): string {
  if (name.startsWith('on') && !isVouchedFor(value) && !(value instanceof Code && value.language === 'js')) {
    throw new AlbatrossError('bad-attribute', `${place} is run as a script, so it takes js\`...\` and not text`);
  }
  const text = textOf(value, place);
  if (name === 'srcdoc') return escapeHtml(value instanceof Markup ? text : escapeHtml(text));
  if (isVouchedFor(value)) return text.split('&').map(escapeHtml).join('&');
  if (URL_ATTRIBUTE.test(name)) return escapeHtml(safeUrl(text, tag));
  if (ANIMATION_TAG.test(tag) && ANIMATED_VALUE.test(name))
    return escapeHtml(text.replace(/[^;]+/g, (part) => safeUrl(part, tag)));
  return escapeHtml(text);
}

/** What the name of an attribute decides, whatever its value. */
interface AttributeRule {
  readonly lowerName: string;
  /** The HTML before the value. */
  readonly prefix: string;
  /** What a string needs: escaping, also a check of its scheme, or all of `escapedValue`. */
  readonly kind: 'text' | 'url' | 'special';
  readonly isSpelledBoolean: boolean;
}

/** Names may be computed from data, so only this many are cached. */
const MAX_RULE_COUNT = 1000;
const rules = new Map<string, AttributeRule>();

function createRule(tag: string, name: string): AttributeRule {
  if (!ATTRIBUTE_NAME.test(name)) {
    throw new AlbatrossError(
      'bad-attribute',
      `<${tag}> cannot have an attribute named ${JSON.stringify(name)}; use a letter, then letters, digits and - _ : .`,
    );
  }
  const lowerName = name.toLowerCase();
  const isSpecial = lowerName.startsWith('on') || lowerName === 'srcdoc' || ANIMATED_VALUE.test(lowerName);
  const kind = isSpecial ? 'special' : URL_ATTRIBUTE.test(lowerName) ? 'url' : 'text';
  const rule = {
    lowerName,
    prefix: [' ', name, '="'].join(''),
    kind,
    isSpelledBoolean: SPELLED_BOOLEAN.test(lowerName),
  } as const;
  if (rules.size < MAX_RULE_COUNT) rules.set(name, rule);
  return rule;
}

/** An attribute as it is written in a start tag, with the space before it; `''` if it is absent. */
export function formatAttribute(tag: string, name: string, input: unknown): string {
  const { lowerName, prefix, kind, isSpelledBoolean } = rules.get(name) ?? createRule(tag, name);
  if (typeof input === 'string' && kind !== 'special')
    return `${prefix}${escapeHtml(kind === 'url' ? safeUrl(input, tag.toLowerCase()) : input)}"`;
  if (input === undefined || input === null) return '';
  if (typeof input === 'number' && kind === 'text') return `${prefix}${input}"`;
  if (typeof input === 'boolean') return isSpelledBoolean ? `${prefix}${input}"` : input ? ` ${name}` : '';
  const subject = `${name} of <${tag}>`;
  let value: unknown = input;
  if (lowerName === 'class') value = classList(input);
  else if (lowerName === 'style' && isPlainObject(input)) value = declarations(input, subject);
  return value === undefined ? '' : `${prefix}${escapedValue(tag.toLowerCase(), lowerName, value, subject)}"`;
}
