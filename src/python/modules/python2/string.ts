// The functions of Python 2's `string`, most of which call the method of the same name.
import {
  asText,
  type Body,
  call,
  callMethod,
  isText,
  markNative,
  natives,
  receiver2,
  repr,
  TYPES,
  ValueError,
} from '../../values/index.js';

const METHODS =
  `capitalize center count expandtabs find index ljust lower lstrip replace rfind rindex rjust rsplit rstrip split
  strip swapcase translate upper`.split(/\s+/);

const method =
  (name: string): Body =>
  (text: unknown, ...args: unknown[]) =>
    callMethod(receiver2(text, name), name, ...args);

function maketrans(from: unknown, to: unknown): string {
  const [keys, values] = [asText(from, 'maketrans() argument 1'), asText(to, 'maketrans() argument 2')];
  if (keys.length !== values.length) throw new ValueError('maketrans arguments must have same length');
  const characters = Array.from({ length: 256 }, (_, code) => String.fromCharCode(code));
  return characters.map((character) => values[keys.lastIndexOf(character)] ?? character).join('');
}

const join = (words: unknown, separator: unknown = ' '): unknown =>
  callMethod(receiver2(separator, 'join'), 'join', words);
const toInt = (text: unknown, base: unknown = 10): unknown => call(TYPES.int, text, base);

export function stringFunctions(modern: Readonly<Record<string, unknown>>): Record<string, unknown> {
  const methods = Object.fromEntries(METHODS.map((name) => [name, markNative(name, method(name))]));
  const whitespace = '\t\n\v\f\r ';
  return {
    ...methods,
    splitfields: methods.split,
    lowercase: modern.ascii_lowercase,
    uppercase: modern.ascii_uppercase,
    letters: modern.ascii_letters,
    whitespace,
    ...natives({
      'atof(s)': (text) => call(TYPES.float, text),
      'atoi(s, base=)': toInt,
      'atol(s, base=)': toInt,
      'join(words, sep=)': join,
      'joinfields(words, sep=)': join,
      'maketrans(frm, to)': maketrans,
      'zfill(x, width)': (value, width) => callMethod(isText(value) ? value : repr(value), 'zfill', width),
    }),
  };
}
