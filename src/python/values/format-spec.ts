// `format(value, spec)`: the mini-language that f-strings and str.format share.
import { Markup } from '../../text/markup.js';
import { lengthOf, sliceText } from './code-points.js';
import { asFloat, asInt, asText, wrongType } from './convert.js';
import { OverflowError, PyTypeError, ValueError } from './exceptions.js';
import { exponentText, fixedText, floatRepr, generalText, isNegative, roundedDecimal } from './float-text.js';
import { checkCharacters } from './limits.js';
import { callSpecial, typeName } from './protocol.js';
import { intText, str } from './repr.js';
import { concatenate, partOf, type Text } from './trusted.js';
import { type Int, isFloat, isInt, isText, MISSING } from './values.js';

export interface Spec {
  readonly fill: string;
  /** `<`, `>`, `^`, `=`, or empty for the type's own. */
  readonly align: string;
  readonly sign: string;
  readonly noNegativeZero: boolean;
  readonly alternate: boolean;
  readonly zeroPadded: boolean;
  readonly width: number;
  readonly grouping: string;
  readonly precision: number | undefined;
  readonly type: string;
}

const SPEC = /^(?:(.)?([<>=^]))?([-+ ])?(z)?(#)?(0)?(\d*)([,_]?)(?:\.(\d*))?(.*)$/su;

export function parseSpec(text: string, value: unknown): Spec {
  const [, fill, align = '', sign = '', z, hash, zero, width, grouping = '', precision, type = ''] = SPEC.exec(
    text,
  ) as RegExpExecArray;
  if (grouping && precision === undefined && /^[,_]/.test(type) && type[0] !== grouping) {
    throw new ValueError("Cannot specify both ',' and '_'.");
  }
  if (precision === '') throw new ValueError('Format specifier missing precision');
  if (lengthOf(type) > 1) {
    throw new ValueError(`Invalid format specifier '${text}' for object of type '${typeName(value)}'`);
  }
  const shown = type || (isText(value) ? 's' : 'd');
  if (grouping && !(grouping === ',' ? 'deEfFgG%' : 'deEfFgG%boxX').includes(shown)) {
    throw new ValueError(`Cannot specify '${grouping}' with '${shown}'.`);
  }
  return {
    fill: fill ?? (zero ? '0' : ' '),
    align,
    sign,
    noNegativeZero: z !== undefined,
    alternate: hash !== undefined,
    zeroPadded: zero !== undefined && fill === undefined,
    width: Number(width),
    grouping,
    precision: precision === undefined ? undefined : Number(precision),
    type,
  };
}

/** Cuts text to the precision and pads it to the width. */
export function layOutText(text: Text, { fill, align, width, precision }: Spec): Text {
  const kept = precision === undefined ? text : partOf(text, sliceText(text.toString(), 0, precision));
  const room = width === 0 ? 0 : width - lengthOf(kept.toString());
  if (room <= 0) return kept;
  checkCharacters(room);
  const before = align === '>' ? room : align === '^' ? Math.floor(room / 2) : 0;
  return concatenate([fill.repeat(before), kept, fill.repeat(room - before)]);
}

/** Separates groups of digits, first adding zeros until the result is `width` long. */
function group(digits: string, separator: string, size: number, width: number): string {
  const padded = digits.padStart(width - Math.floor((width - 1) / (size + 1)), '0');
  let text = padded.slice(0, padded.length % size || size);
  for (let index = text.length; index < padded.length; index += size) {
    text += separator + padded.slice(index, index + size);
  }
  return text;
}

/** `whole` is the digits that may be grouped, and `rest` what follows them. */
export function layOutNumber(negative: boolean, prefix: string, whole: string, rest: string, spec: Spec): string {
  const { fill, width, grouping, type } = spec;
  checkCharacters(width);
  const align = spec.align || (spec.zeroPadded ? '=' : '>');
  const lead = (negative ? '-' : spec.sign === '-' ? '' : spec.sign) + prefix;
  const zerosTo = align === '=' && fill === '0' ? width - lead.length - rest.length : 0;
  const body = (grouping && whole ? group(whole, grouping, /[boxX]/.test(type) ? 4 : 3, zerosTo) : whole) + rest;
  const room = width === 0 ? 0 : width - lead.length - lengthOf(body);
  if (room <= 0) return lead + body;
  if (align === '=') return lead + fill.repeat(room) + body;
  const before = align === '>' ? room : align === '^' ? Math.floor(room / 2) : 0;
  return fill.repeat(before) + lead + body + fill.repeat(room - before);
}

function floatBody(magnitude: number, { type, precision, alternate }: Spec): string {
  if (!Number.isFinite(magnitude)) return floatRepr(magnitude);
  switch (type) {
    case 'f':
    case 'F':
    case '%':
      return fixedText(magnitude, precision ?? 6) + (alternate && precision === 0 ? '.' : '');
    case 'e':
    case 'E':
      return exponentText(roundedDecimal(magnitude, (precision ?? 6) + 1), alternate);
    case '':
      if (precision !== undefined) return generalText(magnitude, precision, alternate, true);
      return alternate ? floatRepr(magnitude).replace(/^(\d)e/, '$1.e') : floatRepr(magnitude);
    default:
      return generalText(magnitude, precision ?? 6, alternate, false);
  }
}

export function formatFloat(value: number, spec: Spec): string {
  const { type } = spec;
  let body = floatBody(Math.abs(type === '%' ? value * 100 : value), spec);
  const negative = isNegative(value) && !(spec.noNegativeZero && Number(body) === 0);
  if (type === 'E' || type === 'F' || type === 'G') body = body.toUpperCase();
  if (type === '%') body += '%';
  const end = body.search(/\D|$/);
  return layOutNumber(negative, '', body.slice(0, end), body.slice(end), spec);
}

const RADIXES: Record<string, number> = { b: 2, o: 8, x: 16, X: 16 };

/** `minimumDigits` is for `%`, where the precision of an int means that. */
export function formatInt(value: Int, spec: Spec, minimumDigits = 0): string {
  const radix = RADIXES[spec.type];
  const magnitude = value < 0 ? -value : value;
  const digits = radix ? magnitude.toString(radix) : intText(magnitude);
  checkCharacters(minimumDigits);
  const whole = (spec.type === 'X' ? digits.toUpperCase() : digits).padStart(minimumDigits, '0');
  return layOutNumber(value < 0, radix && spec.alternate ? `0${spec.type}` : '', whole, '', spec);
}

export function characterOf(code: Int): string {
  if (code < 0 || code > 0x10ffff) throw new OverflowError('%c arg not in range(0x110000)');
  return String.fromCodePoint(Number(code));
}

function refuse(what: string, where: string): never {
  throw new ValueError(`${what} not allowed ${where}`);
}

function applyToInt(value: Int, spec: Spec): string {
  if (spec.precision !== undefined) refuse('Precision', 'in integer format specifier');
  if (spec.noNegativeZero) refuse('Negative zero coercion (z)', 'in integer format specifier');
  if (spec.type !== 'c') return formatInt(value, spec);
  if (spec.sign) refuse('Sign', "with integer format specifier 'c'");
  if (spec.alternate) refuse('Alternate form (#)', "with integer format specifier 'c'");
  return layOutNumber(false, '', '', characterOf(value), spec);
}

function applyToText(value: Text, spec: Spec): Text {
  if (spec.sign) refuse(spec.sign === ' ' ? 'Space' : 'Sign', 'in string format specifier');
  if (spec.noNegativeZero) refuse('Negative zero coercion (z)', 'in string format specifier');
  if (spec.alternate) refuse('Alternate form (#)', 'in string format specifier');
  if (spec.align === '=') refuse("'=' alignment", 'in string format specifier');
  return layOutText(value, spec);
}

/** As `format`, but trusted markup stays trusted. */
export function formatField(value: unknown, text = ''): Text {
  const declared = callSpecial(value, '__format__', text);
  if (declared !== MISSING) return declared instanceof Markup ? declared : asText(declared, 'the result of __format__');
  if (text === '') return value instanceof Markup ? value : str(value);
  if (!isText(value) && !isInt(value) && !isFloat(value)) {
    throw new PyTypeError(`unsupported format string passed to ${wrongType(value)}.__format__`);
  }
  const spec = parseSpec(text, value);
  if (isText(value)) {
    if ('s'.includes(spec.type)) return applyToText(value, spec);
  } else if (isInt(value) && 'bcdnoxX'.includes(spec.type)) {
    return applyToInt(asInt(value), spec);
  } else if ('eEfFgGn%'.includes(spec.type)) {
    return formatFloat(asFloat(value), spec);
  }
  throw new ValueError(`Unknown format code '${spec.type}' for object of type '${typeName(value)}'`);
}

export const format = (value: unknown, spec = ''): string => formatField(value, spec).toString();
