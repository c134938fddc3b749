// Types into a date or time control. A script can set only its whole value, so this tracks the segments as the browser would.

type SegmentName = 'year' | 'month' | 'week' | 'day' | 'hour' | 'minute' | 'second' | 'dayPeriod';

interface DateEntry {
  readonly control: HTMLInputElement;
  /** In the order of the browser's locale. */
  readonly names: readonly SegmentName[];
  /** The `dayPeriod` is 0 before noon, and 1 after. */
  readonly values: Partial<Record<SegmentName, number | undefined>>;
  /** The segment that has the caret. After the last comes the button of the picker. */
  index: number;
  /** What has been typed into that segment. */
  digits: string;
}

const DATE = 'year-month-day';
const TIME = 'hour:minute:second';
const VALUE_FORMATS: Record<string, string> = {
  date: DATE,
  time: TIME,
  'datetime-local': `${DATE}T${TIME}`,
  month: 'year-month',
  week: 'year-Wweek',
};
const SEGMENT_NAME = /[a-z]+/g;
const MAX_VALUES = { year: 275_760, month: 12, week: 53, day: 31, hour: 23, minute: 59, second: 59, dayPeriod: 1 };

let entry: DateEntry | undefined;

export const isDateControl = ({ type }: HTMLInputElement): boolean => type in VALUE_FORMATS;

/** Returns whether `control` has been sent keys, so that the browser's own caret is in the wrong segment. */
export const hasDateEntry = (control: EventTarget | null): boolean => entry?.control === control;

export function endDateEntry(): void {
  entry = undefined;
}

function createEntry(control: HTMLInputElement): DateEntry {
  const numbers = control.value.match(/\d+/g) ?? [];
  const valueNames = (VALUE_FORMATS[control.type]?.match(SEGMENT_NAME) ?? []) as SegmentName[];
  const values: DateEntry['values'] = Object.fromEntries(numbers.map((text, index) => [valueNames[index], +text]));
  const hasSeconds = control.step === 'any' || Number(control.step) % 60 !== 0 || Boolean(values.second);
  const shownNames = valueNames.filter((name) => name !== 'second' || hasSeconds);
  const options = Object.fromEntries(shownNames.map((name) => [name, 'numeric']));
  const parts = new Intl.DateTimeFormat(undefined, options).formatToParts();
  const names =
    control.type === 'week'
      ? shownNames.toReversed()
      : parts.map(({ type }) => type).filter((type) => type in MAX_VALUES);
  if (values.hour !== undefined) values.dayPeriod = Math.floor(values.hour / 12);
  return { control, names: names as SegmentName[], values, index: 0, digits: '' };
}

/** The value is empty while a segment is, or if there is no such date. */
function writeValue({ control, names, values }: DateEntry): void {
  const { hour = 0, dayPeriod = 0 } = values;
  const numbers: DateEntry['values'] = {
    ...values,
    hour: names.includes('dayPeriod') ? (hour % 12) + dayPeriod * 12 : hour,
  };
  const formatSegment = (name: string): string =>
    String(numbers[name as SegmentName]).padStart(name === 'year' ? 4 : 2, '0');
  const format = (VALUE_FORMATS[control.type] as string).replace(names.includes('second') ? '' : ':second', '');
  const oldValue = control.value;
  control.value = names.every((name) => values[name] !== undefined) ? format.replace(SEGMENT_NAME, formatSegment) : '';
  if (control.value === oldValue) return;
  for (const type of ['input', 'change']) control.dispatchEvent(new Event(type, { bubbles: true }));
}

function getMaxValue({ control, names }: DateEntry, name: SegmentName): number {
  if (name === 'year') return Number.parseInt(control.max, 10) || MAX_VALUES.year;
  return name === 'hour' && names.includes('dayPeriod') ? 12 : MAX_VALUES[name];
}

function moveCaret(current: DateEntry, step: number): void {
  current.index = Math.max(0, Math.min(current.index + step, current.names.length - 1));
  current.digits = '';
}

function editSegment(current: DateEntry, name: SegmentName, key: string): void {
  const { values } = current;
  const [value, maxValue] = [values[name], getMaxValue(current, name)];
  const step = { ArrowUp: 1, ArrowDown: -1 }[key];
  if (step && value !== undefined) {
    const minValue = /year|month|week|day$/.test(name) ? 1 : 0;
    const count = maxValue + (name === 'hour' && maxValue === 12 ? 0 : 1 - minValue);
    values[name] = ((value + step - minValue + count) % count) + minValue;
  } else if (key === 'Backspace' || key === 'Delete') [values[name], current.digits] = [undefined, ''];
  else if (name === 'dayPeriod') values[name] = { a: 0, p: 1 }[key.toLowerCase()] ?? value;
  else if (/^\d$/.test(key)) {
    current.digits += key;
    values[name] = Math.min(Number(current.digits), maxValue);
    // The caret moves on when no further digit could fit.
    if (current.digits.length === String(maxValue).length || Number(current.digits) * 10 > maxValue)
      moveCaret(current, 1);
  } else if (/^[-./:]$/.test(key) && current.digits) moveCaret(current, 1);
}

/** Returns false for a key that the control does not take: Enter, or the Tab that leaves it. */
export function replayInDate(control: HTMLInputElement, key: string, shiftKey: boolean): boolean {
  if (entry?.control !== control) entry = createEntry(control);
  const current = entry;
  const name = current.names[current.index];
  if (key === 'Tab') {
    const hasPicker = control.type !== 'time' || CSS.supports('selector(::-webkit-calendar-picker-indicator)');
    current.index += shiftKey ? -1 : 1;
    current.digits = '';
    return current.index >= 0 && current.index < current.names.length + Number(hasPicker);
  }
  if (key === 'ArrowLeft' || key === 'ArrowRight') moveCaret(current, key === 'ArrowLeft' ? -1 : 1);
  else if (name && !control.readOnly) {
    editSegment(current, name, key);
    writeValue(current);
  }
  return key !== 'Enter';
}
