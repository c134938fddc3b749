import { checkCharacters, layOutNumber, parseSpec, ValueError } from '../../values/index.js';
import { adjusted, type Finite, isZero, type Rounding, rescale, sizeOf, type Value, withDigits } from './number.js';

/** The digits before and after a point that stands `point` digits from the left. */
function pointed(value: Finite, point: number): [whole: string, fraction: string] {
  const digits = value.coefficient.toString();
  checkCharacters(Math.abs(point));
  if (point <= 0) return ['0', `.${'0'.repeat(-point)}${digits}`];
  return [digits.slice(0, point).padEnd(point, '0'), point < digits.length ? `.${digits.slice(point)}` : ''];
}

const exponentText = (letter: string, exponent: number): string => `${letter}${exponent < 0 ? '' : '+'}${exponent}`;

const needsNoExponent = (value: Finite): boolean => value.exponent <= 0 && adjusted(value) >= -6;

function plainOrScientific(value: Finite, letter: string, isPlain: boolean): [whole: string, rest: string] {
  if (isPlain) return pointed(value, adjusted(value) + 1);
  const [whole, fraction] = pointed(value, 1);
  return [whole, fraction + exponentText(letter, adjusted(value))];
}

/** What `str` gives. */
export function scientific(value: Value): string {
  const text = value.kind === 'finite' ? plainOrScientific(value, 'E', needsNoExponent(value)).join('') : value.kind;
  return (value.negative ? '-' : '') + text;
}

/** As `scientific`, with an exponent that is a multiple of three. */
export function engineering(value: Value): string {
  if (value.kind !== 'finite' || needsNoExponent(value)) return scientific(value);
  const exponent = 3 * (isZero(value) ? Math.ceil : Math.floor)(adjusted(value) / 3);
  const digits = pointed(value, adjusted(value) - exponent + 1).join('');
  const zero = `0${'.'.padEnd(exponent - value.exponent + 1, '0').replace(/\.$/, '')}`;
  return (value.negative ? '-' : '') + (isZero(value) ? zero : digits) + (exponent ? exponentText('E', exponent) : '');
}

function roundedFor(value: Finite, type: string, precision: number | undefined, rounding: Rounding): Finite {
  if (type === 'f') {
    const places = precision ?? (isZero(value) ? Math.max(0, -value.exponent) : undefined);
    return places === undefined ? value : rescale(value, 0 - places, rounding);
  }
  if (precision === undefined || isZero(value)) return value;
  if (type === 'e') return withDigits(value, precision + 1, rounding);
  return sizeOf(value) > Math.max(precision, 1) ? withDigits(value, Math.max(precision, 1), rounding) : value;
}

export function formatted(given: Value, text: string, rounding: Rounding): string {
  const spec = parseSpec(text, 0.5);
  if (!/^[eEfFgGn%]?$/.test(spec.type) || spec.alternate || spec.grouping === '_') {
    throw new ValueError('invalid format string');
  }
  const percent = spec.type === '%' ? '%' : '';
  if (given.kind !== 'finite') {
    const spaced = spec.zeroPadded ? { ...spec, fill: ' ', zeroPadded: false } : spec;
    return layOutNumber(given.negative, '', '', given.kind + percent, spaced);
  }
  const type = percent ? 'f' : spec.type.toLowerCase();
  const value = roundedFor(
    percent ? { ...given, exponent: given.exponent + 2 } : given,
    type,
    spec.precision,
    rounding,
  );
  const letter = /[egn]/.test(spec.type) ? 'e' : 'E';
  let [whole, rest] = plainOrScientific(value, letter, type === 'f' || (type !== 'e' && needsNoExponent(value)));
  if (type === 'e' && isZero(value) && spec.precision) {
    rest = `.${'0'.repeat(spec.precision)}${exponentText(letter, value.exponent + spec.precision)}`;
  }
  return layOutNumber(value.negative && !(spec.noNegativeZero && isZero(value)), '', whole, rest + percent, spec);
}
