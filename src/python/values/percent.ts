// `text % values`.
import { Markup } from '../../text/markup.js';
import { lengthOf } from './code-points.js';
import { asFloat, asIndex, asInt, isIndex, wrongType } from './convert.js';
import { PyTypeError, ValueError } from './exceptions.js';
import { characterOf, formatFloat, formatInt, layOutText, type Spec } from './format-spec.js';
import { getItem } from './items.js';
import { isRecord } from './iteration.js';
import { truncate } from './numbers.js';
import { callSpecial, hasSpecial, rejectPromise } from './protocol.js';
import { ascii, repr } from './repr.js';
import { concatenate, type Text, trustLike } from './trusted.js';
import { type Int, isDict, isFloat, isInt, isList, isText, MISSING, Tuple } from './values.js';

const CONVERSION = /([-+ #0]*)(\*|\d*)(?:\.(\*|\d*))?[hlL]?(.?)/suy;

function integerFor(type: string, value: unknown): Int {
  if (isIndex(value)) return asInt(value);
  const isDecimal = 'diu'.includes(type);
  if (isDecimal && isFloat(value)) return truncate(asFloat(value));
  const declared = isDecimal ? callSpecial(value, '__int__') : MISSING;
  if (declared !== MISSING) return asInt(declared);
  const wanted = isDecimal ? 'a real number' : 'an integer';
  throw new PyTypeError(`%${type} format: ${wanted} is required, not ${wrongType(value)}`);
}

function characterFor(value: unknown): string {
  if (isText(value) && lengthOf(value.toString()) === 1) return value.toString();
  if (isIndex(rejectPromise(value))) return characterOf(asInt(value));
  throw new PyTypeError('%c requires int or char');
}

type ToText = (value: unknown) => string;

function convert(value: unknown, spec: Spec, toText: ToText): Text | undefined {
  const { type } = spec;
  if ('diuoxX'.includes(type)) return formatInt(integerFor(type, value), spec, spec.precision);
  if ('eEfFgG'.includes(type)) return formatFloat(asFloat(value), spec);
  const spaced = { ...spec, fill: ' ', align: spec.align === '<' ? '<' : '>' };
  if (type === 's') return layOutText(value instanceof Markup ? value : toText(value), spaced);
  if (type === 'r' || type === 'a') return layOutText(type === 'r' ? repr(value) : ascii(value), spaced);
  return type === 'c' ? layOutText(characterFor(value), { ...spaced, precision: undefined }) : undefined;
}

/** The position after the parenthesis that closes the one at `open`. */
function endOfKey(template: string, open: number): number {
  let depth = 0;
  for (let index = open; index < template.length; index++) {
    if (template[index] === '(') depth++;
    else if (template[index] === ')' && --depth === 0) return index + 1;
  }
  throw new ValueError('incomplete format key');
}

const takesKeys = (values: unknown): boolean =>
  isDict(values) || isList(values) || values instanceof Uint8Array || hasSpecial(values, '__getitem__');

/** `toText` is what `%s` does. */
export function percentFormat(original: Text, values: unknown, toText: ToText): Text {
  const template = original.toString();
  const pieces: Text[] = [];
  const copy = (text: string): number => pieces.push(original instanceof Markup ? trustLike(original, text) : text);
  let queue: readonly unknown[] = values instanceof Tuple ? values : [rejectPromise(values)];
  let used = 0;
  let keyed = false;
  const next = (): unknown => {
    if (used >= queue.length) throw new PyTypeError('not enough arguments for format string');
    return queue[used++];
  };
  const count = (digits: string): number => {
    if (digits !== '*') return Number(digits);
    const given = next();
    if (!isInt(given)) throw new PyTypeError('* wants int');
    return asIndex(given);
  };

  let position = 0;
  for (let mark = template.indexOf('%'); mark >= 0; mark = template.indexOf('%', position)) {
    const isLiteral = template[mark + 1] === '%';
    copy(template.slice(position, isLiteral ? mark + 1 : mark));
    position = isLiteral ? mark + 2 : mark + 1;
    if (isLiteral) continue;
    if (template[position] === '(') {
      if (values instanceof Tuple || !(takesKeys(values) || isRecord(values))) {
        throw new PyTypeError('format requires a mapping');
      }
      position = endOfKey(template, position);
      [queue, used, keyed] = [[getItem(values, template.slice(mark + 2, position - 1))], 0, true];
    }
    CONVERSION.lastIndex = position;
    const [whole, flags = '', widthText = '', precisionText, type = ''] = CONVERSION.exec(template) as RegExpExecArray;
    position += whole.length;
    const width = count(widthText);
    const precision = precisionText === undefined ? undefined : Math.max(count(precisionText), 0);
    if (type === '') throw new ValueError('incomplete format');
    const leftAligned = flags.includes('-') || width < 0;
    const zeroPadded = flags.includes('0') && !leftAligned;
    const spec: Spec = {
      fill: zeroPadded ? '0' : ' ',
      align: leftAligned ? '<' : '',
      sign: flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '',
      noNegativeZero: false,
      alternate: flags.includes('#'),
      zeroPadded,
      width: Math.abs(width),
      grouping: '',
      precision,
      type,
    };
    pieces.push(convert(next(), spec, toText) ?? unsupported(type, lengthOf(template.slice(0, position)) - 1));
  }
  copy(template.slice(position));
  if (used < queue.length && !keyed && (values instanceof Tuple || !takesKeys(values))) {
    throw new PyTypeError('not all arguments converted during string formatting');
  }
  return concatenate(pieces);
}

function unsupported(type: string, index: number): never {
  const shown = type >= ' ' && type <= '~' ? type : '?';
  throw new ValueError(
    `unsupported format character '${shown}' (0x${type.codePointAt(0)?.toString(16)}) at index ${index}`,
  );
}
