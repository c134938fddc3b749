import { ValueError } from '../../../../python/values/index.js';
import { escapeComputedAttribute } from '../../../../render/escaping/index.js';

export type Pairs = readonly (readonly [name: unknown, value: unknown])[];

function checked(name: unknown): string {
  if (/^[A-Za-z][\w:.-]*$/.test(String(name))) return String(name);
  throw new ValueError(`'${name}' cannot be the name of a tag or attribute`);
}

/** A start tag whose values are escaped. Those that are None are left out. */
export function startTag(name: unknown, attributes: Pairs, ending = '>'): string {
  const written = attributes
    .filter(([, value]) => value !== null && value !== undefined)
    .map(([key, value]) => ` ${checked(key)}="${escapeComputedAttribute(String(key), value)}"`);
  return `<${checked(name)}${written.join('')}${ending}`;
}
