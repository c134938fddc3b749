import {
  call,
  Dict,
  defineException,
  isNone,
  lengthOf,
  makeFloat,
  makeInt,
  makeTuple,
  RecursionError,
  truthy,
  ValueError,
} from '../../values/index.js';
import { MOST_LEVELS } from './encode.js';

export const JSONDecodeError = defineException('JSONDecodeError', ValueError);

export const DECODER_PARAMETERS =
  '*, object_hook=, parse_float=, parse_int=, parse_constant=, object_pairs_hook=, strict=';

/** Python's own bound, which keeps a long number from costing quadratic time. */
const MOST_DIGITS = 4300;
const ESCAPES: Readonly<Record<string, string>> = {
  '"': '"',
  '\\': '\\',
  '/': '/',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
};
const SPACE = /[ \t\n\r]*/y;
const WORD = /null|true|false/y;
const CONSTANT = /NaN|-?Infinity/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const PLAIN_TEXT = /[ !#-[\]-\uffff]*/y;
const UNIT = /[\da-f]{4}(?=[\s\S])/iy;

/** `json.loads`. `JSON.parse` would lose big ints, `1.0`, NaN and the order of keys that look like numbers. */
export function decodeJson(doc: string, ...options: unknown[]): unknown {
  const [objectHook, parseFloatHook, parseIntHook, constantHook, pairsHook, strict = true] = options;
  let at = 0;

  function fail(msg: string, offset = at): never {
    const before = doc.slice(0, offset);
    const lines = before.split('\n');
    const [pos, lineno, colno] = [lengthOf(before), lines.length, lengthOf(lines.at(-1) as string) + 1];
    const error = new JSONDecodeError(`${msg}: line ${lineno} column ${colno} (char ${pos})`);
    throw Object.assign(error, { msg, doc, pos, lineno, colno });
  }

  function take(token: RegExp): string {
    token.lastIndex = at;
    const start = at;
    if (token.test(doc)) at = token.lastIndex;
    return doc.slice(start, at);
  }

  function accept(character: string): boolean {
    take(SPACE);
    if (doc[at] !== character) return false;
    at++;
    return true;
  }

  function string(): string {
    const opening = at - 1;
    const next = (): string => doc[at++] ?? fail('Unterminated string starting at', opening);
    for (let text = take(PLAIN_TEXT); ; text += take(PLAIN_TEXT)) {
      const character = next();
      if (character === '"') return text;
      if (character !== '\\') {
        text += truthy(strict) ? fail('Invalid control character at', at - 1) : character;
        continue;
      }
      const letter = next();
      if (letter !== 'u') text += ESCAPES[letter] ?? fail('Invalid \\escape', at - 2);
      else text += String.fromCharCode(Number.parseInt(take(UNIT) || fail('Invalid \\uXXXX escape', at - 1), 16));
    }
  }

  function itemsUntil<Item>(closer: string, item: () => Item): Item[] {
    if (accept(closer)) return [];
    const items = [item()];
    while (!accept(closer)) items.push(accept(',') ? item() : fail("Expecting ',' delimiter"));
    return items;
  }

  function object(depth: number): unknown {
    const pairs = itemsUntil('}', (): [string, unknown] => {
      const key = accept('"') ? string() : fail('Expecting property name enclosed in double quotes');
      return [key, accept(':') ? value(depth) : fail("Expecting ':' delimiter")];
    });
    if (!isNone(pairsHook)) return call(pairsHook, pairs.map(makeTuple));
    return isNone(objectHook) ? new Dict(pairs) : call(objectHook, new Dict(pairs));
  }

  function number(digits: string): unknown {
    if (/[.eE]/.test(digits)) return isNone(parseFloatHook) ? makeFloat(Number(digits)) : call(parseFloatHook, digits);
    if (!isNone(parseIntHook)) return call(parseIntHook, digits);
    if (digits.length > MOST_DIGITS)
      throw new ValueError(`Exceeds the limit (${MOST_DIGITS} digits) for integer string conversion`);
    return digits.length < 16 ? Number(digits) + 0 : makeInt(BigInt(digits));
  }

  function value(depth: number): unknown {
    if (depth > MOST_LEVELS) throw new RecursionError('maximum recursion depth exceeded while decoding JSON');
    if (accept('"')) return string();
    if (accept('{')) return object(depth + 1);
    if (accept('[')) return itemsUntil(']', () => value(depth + 1));
    const digits = take(NUMBER);
    if (digits) return number(digits);
    const word = take(WORD);
    if (word) return word === 'null' ? null : word === 'true';
    const constant = take(CONSTANT) || fail('Expecting value');
    return isNone(constantHook) ? Number(constant) : call(constantHook, constant);
  }

  const result = value(0);
  take(SPACE);
  return at < doc.length ? fail('Extra data') : result;
}
