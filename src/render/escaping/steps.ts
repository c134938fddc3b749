import { isNone } from '../../python/values/index.js';
import type { Place } from '../mode.js';
import {
  charactersOf,
  escapeComment,
  escapeQuoted,
  escapeText,
  escapeUnquoted,
  guardStart,
  keepInTemplate,
  textOf,
} from './html.js';
import { type Extent, filterAttributeName, filterElementName, filterFrameworkName } from './names.js';
import { escapeScriptJson, escapeScriptText, escapeScriptValue } from './script.js';
import { escapeStyleAddress, escapeStyleText, filterStyle } from './style.js';
import {
  encodeFields,
  encodeFirstSegment,
  encodeInList,
  encodePathPart,
  encodeQueryPart,
  filterUrl,
  isEncodedUrlPart,
} from './url.js';

export type Escaper = (value: unknown) => string;

/** Inside the double quotes of an ordinary attribute. */
export const ATTRIBUTE_PLACE: Place = 'value,,"';

const FIXED_STEPS = {
  text: escapeText,
  html: escapeQuoted,
  unquoted: escapeUnquoted,
  comment: escapeComment,
  guard: guardStart,
  'in-template': keepInTemplate,
  // After `name=`, writing nothing would make the next attribute the value.
  'or-quotes': (value) => textOf(value) || '""',
  'or-space': (value) => textOf(value) || '&#32;',
  url: (value) => filterUrl(value),
  'url-encoded': charactersOf,
  'url-first-segment': (value) => encodeFirstSegment(value, false),
  'url-first-segment:encoded': (value) => encodeFirstSegment(value, true),
  'url-path': encodePathPart,
  'url-fields': encodeFields,
  'url-query': encodeQueryPart,
  'url-in-list': encodeInList,
  // A `javascript:` URL is percent-decoded before it runs.
  percent: (value) => textOf(value).replaceAll('%', '%25'),
  'script-value': escapeScriptValue,
  'script-value:spaced': (value) => escapeScriptValue(value).replace(/^-/, ' -'),
  'script-value:optional': (value) => (isNone(value) ? '' : escapeScriptValue(value)),
  'script-json': escapeScriptJson,
  'script-text': (value) => escapeScriptText(value, 'literal'),
  'script-text:comment': (value) => escapeScriptText(value, 'comment'),
  'script-text:strict': (value) => escapeScriptText(value, 'strict'),
  'script-text:guarded': (value) => escapeScriptText(value, 'guarded'),
  // Two slashes with nothing between them would start a comment.
  'script-pattern': (value) => escapeScriptText(value, 'strict') || '(?:)',
  'script-pattern:guarded': (value) => escapeScriptText(value, 'guarded') || '(?:)',
  'style-declarations': (value) => filterStyle(value, true),
  'style-value': (value) => filterStyle(value, false),
  'style-text': escapeStyleText,
  'style-address': escapeStyleAddress,
} satisfies Record<string, Escaper>;

/** One stage of escaping. A value passes through those of its innermost language first. */
export type Step =
  | keyof typeof FIXED_STEPS
  | `url-scheme:${string}`
  | `unless-encoded:${string}`
  | `${'element' | 'attribute' | 'framework'}-name:${Extent}:${string}`;

export function escaperOfStep(step: Step): Escaper {
  if (Object.hasOwn(FIXED_STEPS, step)) return FIXED_STEPS[step as keyof typeof FIXED_STEPS];
  const [name, argument = '', ...rest] = step.split(':');
  if (name === 'url-scheme') {
    const following = `${decodeURIComponent(argument)}:`;
    return (value) => filterUrl(value, following);
  }
  if (name === 'unless-encoded') {
    const encode = escaperOfStep(argument as Step);
    return (value) => (isEncodedUrlPart(value) ? value : encode(value));
  }
  const filter =
    name === 'element-name' ? filterElementName : name === 'framework-name' ? filterFrameworkName : filterAttributeName;
  const before = rest.join(':');
  return (value) => filter(value, before, argument as Extent);
}
