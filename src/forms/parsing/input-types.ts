// What each type of <input> does to the text that it receives: the HTML standard's value sanitization.
import { parseIsoWeek } from '../../calendar/date-values.js';
import { getAttribute, type HtmlAttrs } from '../model/html.js';
import { isRealDay } from './dates.js';
import { isPlainNumber } from './numbers.js';
import { shortestTime, TIME } from './times.js';

const trimmed = (text: string): string => text.replace(/^[\t\n\f\r ]+|[\t\n\f\r ]+$/g, '');

const NEEDS_NORMALIZING = /[\0\n\r\ud800-\udfff]/;

/** A page can carry neither NUL nor half a surrogate pair, and has one kind of line end. */
export const asLines = (text: string): string =>
  NEEDS_NORMALIZING.test(text) ? text.replace(/[\0\p{Cs}]/gu, '\ufffd').replace(/\r\n?/g, '\n') : text;

export const asOneLine = (text: string): string =>
  NEEDS_NORMALIZING.test(text) ? asLines(text).replaceAll('\n', '') : text;

function getSliderRange(attrs: HtmlAttrs | undefined): { min: number; max: number; step: number; hasMin: boolean } {
  const [min, max, step] = ['min', 'max', 'step'].map((name) => {
    const text = getAttribute(attrs, name) ?? '';
    return isPlainNumber(text) ? Number(text) : undefined;
  });
  const isStepless = getAttribute(attrs, 'step')?.toLowerCase() === 'any';
  return {
    min: min ?? 0,
    max: Math.max(min ?? 0, max ?? 100),
    step: isStepless ? 0 : step && step > 0 ? step : 1,
    hasMin: min !== undefined,
  };
}

/** Takes away the error of binary fractions. */
const roundToPrecision = (number: number): number => Number(number.toPrecision(14));

function isOnSlider(text: string, attrs: HtmlAttrs | undefined): boolean {
  const { min, max, step, hasMin } = getSliderRange(attrs);
  const value = Number(text);
  // A slider keeps fewer digits than a double has. Without `min`, its steps are counted from its value.
  if (!/^-?\d{1,9}(?:\.\d{1,4})?$/.test(text) || value < min || value > max) return false;
  return !step || !hasMin || Number.isInteger(roundToPrecision((value - min) / step));
}

/** Returns the position of a slider without a value. */
function getSliderDefault(attrs: HtmlAttrs | undefined): number {
  const { min, max, step } = getSliderRange(attrs);
  const middle = roundToPrecision(
    step ? min + Math.round(roundToPrecision((max - min) / 2 / step)) * step : (min + max) / 2,
  );
  return middle > max ? roundToPrecision(middle - step) : middle;
}

const VALUE_CHECKS: Readonly<Record<string, (text: string, attrs: HtmlAttrs | undefined) => boolean>> = {
  number: (text) => isPlainNumber(text) && Number.isFinite(Number(text)),
  range: isOnSlider,
  color: (text) => /^#[\da-f]{6}$/i.test(text),
  date: isRealDay,
  month: (text) => isRealDay(`${text}-01`),
  week: (text) => parseIsoWeek(text) !== undefined,
  time: (text) => TIME.test(text),
  'datetime-local': (text) => isRealDay(text.slice(0, 10)) && /[T ]/.test(text.charAt(10)) && TIME.test(text.slice(11)),
};

/** The type to render. One that would discard the text, and send back another, is replaced by one that can show it. */
export function selectInputType(text: string, requested: string, attrs: HtmlAttrs | undefined): string {
  if (requested === 'file') return 'text';
  if (text === '' || !Object.hasOwn(VALUE_CHECKS, requested) || VALUE_CHECKS[requested]?.(text, attrs))
    return requested;
  return requested === 'range' ? selectInputType(text, 'number', attrs) : 'text';
}

/** Whether `sent` is what a control of this type makes of `rendered` when nobody touches it. */
export function isSanitizedValue(
  rendered: string,
  sent: string,
  requested: string,
  attrs: HtmlAttrs | undefined,
): boolean {
  switch (selectInputType(rendered, requested, attrs)) {
    case 'url':
      return sent === trimmed(rendered);
    case 'email':
      return (
        sent ===
        (getAttribute(attrs, 'multiple') === undefined ? [rendered] : rendered.split(',')).map(trimmed).join(',')
      );
    case 'color':
      return sent === (rendered.toLowerCase() || '#000000');
    case 'range':
      return (
        sent !== '' && roundToPrecision(Number(sent)) === (rendered === '' ? getSliderDefault(attrs) : Number(rendered))
      );
    case 'time':
      return shortestTime(sent) === shortestTime(rendered);
    case 'datetime-local':
      return shortestTime(sent) === shortestTime(rendered.replace(' ', 'T'));
    default:
      return false;
  }
}
