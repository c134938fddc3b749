// `str.format`.
import { Markup } from '../../text/markup.js';
import { IndexError, ValueError } from './exceptions.js';
import { formatField } from './format-spec.js';
import { getItem } from './items.js';
import { ascii, repr, str } from './repr.js';
import { concatenate, type Text, trustLike } from './trusted.js';

type GetAttribute = (object: unknown, name: string) => unknown;

/** The name, conversion and spec of a field. Anything may stand between square brackets. */
const FIELD = /^((?:[^[!:]|\[[^\]]*\]?)*)(?:!(.?))?(.?)(.*)$/su;
const STEP = /\.([^.[]*)|\[([^\]]*)(\]?)|./gsu;

/** The position of the brace that closes the field starting at `start`. */
function endOfField(template: string, start: number): number {
  let depth = 1;
  let inName = true;
  for (let index = start; index < template.length; index++) {
    const character = template[index];
    if (inName && character === '[') {
      index = template.indexOf(']', index);
      if (index < 0) break;
    } else if (character === ':' || character === '!') inName = false;
    else if (character === '}' && --depth === 0) return index;
    else if (character === '{') {
      if (inName) throw new ValueError("unexpected '{' in field name");
      depth++;
    }
  }
  throw new ValueError(inName ? "expected '}' before end of string" : "unmatched '{' in format spec");
}

function converted(value: unknown, conversion: string | undefined): unknown {
  if (conversion === undefined) return value;
  if (conversion === 's') return value instanceof Markup ? value : str(value);
  if (conversion === 'r') return repr(value);
  if (conversion === 'a') return ascii(value);
  throw new ValueError(conversion ? `Unknown conversion specifier ${conversion}` : "unmatched '{' in format spec");
}

/** One call of `format` or `format_map`. */
export class Formatter {
  readonly #positional: readonly unknown[];
  readonly #named: unknown;
  readonly #getAttribute: GetAttribute;
  #nextIndex = 0;
  #isNumberedByHand = false;

  /** `getAttribute` is passed in because attribute lookup itself needs this file, to find `format`. */
  constructor(positional: readonly unknown[], named: unknown, getAttribute: GetAttribute) {
    this.#positional = positional;
    this.#named = named;
    this.#getAttribute = getAttribute;
  }

  format(original: Text, depth = 0): Text {
    if (depth > 1) throw new ValueError('Max string recursion exceeded');
    const template = original.toString();
    const pieces: Text[] = [];
    const copy = (text: string): number => pieces.push(original instanceof Markup ? trustLike(original, text) : text);
    let position = 0;
    for (let index = 0; index < template.length; index++) {
      const brace = template[index];
      if (brace !== '{' && brace !== '}') continue;
      if (template[index + 1] === brace) {
        copy(template.slice(position, ++index));
      } else {
        if (brace === '}' || index === template.length - 1) {
          throw new ValueError(`Single '${brace}' encountered in format string`);
        }
        copy(template.slice(position, index));
        const end = endOfField(template, index + 1);
        pieces.push(this.#field(template.slice(index + 1, end), depth));
        index = end;
      }
      position = index + 1;
    }
    copy(template.slice(position));
    return concatenate(pieces);
  }

  #field(text: string, depth: number): Text {
    if (text === '') return formatField(this.#argument(''));
    const [, name = '', conversion, colon, spec = ''] = FIELD.exec(text) as RegExpExecArray;
    if (colon !== '' && colon !== ':') throw new ValueError("expected ':' after conversion specifier");
    const value = converted(this.#resolve(name), conversion);
    return formatField(value, spec.includes('{') ? this.format(spec, depth + 1).toString() : spec);
  }

  #resolve(name: string): unknown {
    const firstEnd = name.search(/[.[]/);
    if (firstEnd < 0) return this.#argument(name);
    let value = this.#argument(name.slice(0, firstEnd));
    for (const [, attribute, key, bracket] of name.slice(firstEnd).matchAll(STEP)) {
      if (attribute === '' || key === '') throw new ValueError('Empty attribute in format string');
      if (attribute !== undefined) value = this.#getAttribute(value, attribute);
      else if (key === undefined) throw new ValueError("Only '.' or '[' may follow ']' in format field specifier");
      else if (bracket === '') throw new ValueError("Missing ']' in format string");
      else value = getItem(value, /^\d+$/.test(key) ? Number(key) : key);
    }
    return value;
  }

  #argument(name: string): unknown {
    if (/\D/.test(name)) return getItem(this.#named, name);
    if (name === '' && this.#isNumberedByHand) {
      throw new ValueError('cannot switch from manual field specification to automatic field numbering');
    }
    if (name !== '' && this.#nextIndex > 0) {
      throw new ValueError('cannot switch from automatic field numbering to manual field specification');
    }
    this.#isNumberedByHand = name !== '';
    const index = name === '' ? this.#nextIndex++ : Number(name);
    if (index < this.#positional.length) return this.#positional[index];
    throw new IndexError(`Replacement index ${index} out of range for positional args tuple`);
  }
}
