import { CalendarDate, type DateLike } from '../../calendar/calendar-date.js';
import {
  type DayKind,
  type DayTypes,
  findMidnightZone,
  fromWallClock,
  getDateKind,
  getOwnTimeZone,
  isDateTimeKind,
  parseIsoWeek,
  toCalendarDay,
  toWallClock,
} from '../../calendar/date-values.js';
import { formatDateValue } from '../../calendar/format-date-value.js';
import { getProcessTimeZone } from '../../calendar/temporal.js';
import type { TemplateContext } from '../../template/context.js';
import type { Form, RenderContext } from '../model/element-types.js';
import { badArgument } from '../model/errors.js';
import type { FieldArgs, FieldOptions, WithOptions } from '../model/field-types.js';
import { toEscapedHtml } from '../model/html.js';
import { formatClockForInput, formatDate, isRealDay, parseDate } from '../parsing/dates.js';
import { formatWallClock } from '../parsing/times.js';
import type { FieldSettings } from './field.js';
import { InputField, needsConversion } from './input-field.js';

type Day = string | DayTypes[DayKind];

export interface DateOptions<Value = string> extends FieldOptions<Value> {
  readonly min?: DateLike;
  readonly max?: DateLike;
  /** False renders a text box in the form's locale, instead of the browser's date picker. */
  readonly picker?: boolean;
}

type DateArgs<Model> =
  | FieldArgs<Model, string, DateOptions & { as?: 'string' }>
  | {
      [Kind in DayKind]: WithOptions<FieldArgs<Model, DayTypes[Kind], DateOptions<DayTypes[Kind]> & { as: Kind }>>;
    }[DayKind];

const EPOCH = '1970-01-01T00:00';
const KINDS: readonly string[] = [
  'string',
  'Date',
  'CalendarDate',
  'PlainDate',
  'PlainDateTime',
  'PlainYearMonth',
  'PlainMonthDay',
  'ZonedDateTime',
  'Instant',
] satisfies (DayKind | 'string')[];

/** Returns the day of a model's value as ISO text, if it has one in the years 1 to 9999. */
export function getIsoDay(value: unknown, timeZone: string): string | undefined {
  const day = typeof value === 'string' ? value : String(toCalendarDay(value, timeZone));
  return isRealDay(day) ? day : undefined;
}

/** Returns a date object as an input of `type` shows it, or undefined if `type` is not for dates. */
export function formatForInput(type: string, value: unknown, timeZone: string): string | undefined {
  const day = getIsoDay(value, timeZone);
  const clock = /time/.test(type) ? formatWallClock(value, timeZone) : undefined;
  return day && formatClockForInput(type, clock ?? `${day}T00:00`);
}

/** A day. Its value is text such as `'2026-04-03'`, or an object of the class that `as` names or that was loaded. */
export class DateField<Model = unknown> extends InputField<Model, Day | null> {
  static override readonly optionNames: readonly string[] = [...InputField.optionNames, 'min', 'max', 'picker', 'as'];
  /** @internal */
  declare tagSettings: FieldSettings & { min?: string; max?: string; picker?: boolean };

  constructor(...args: DateArgs<NoInfer<Model>>);
  constructor(...args: unknown[]) {
    super(...(args as [string]));
    const { min, max, as = 'string' } = this.tagSettings;
    if (!KINDS.includes(as))
      throw badArgument(`The field "${this.label}": "as" is one of ${KINDS.join(', ')}, not "${as}"`);
    if (min) this.tagSettings.min = getIsoDay(min, this.timeZone) ?? String(CalendarDate.from(min));
    if (max) this.tagSettings.max = getIsoDay(max, this.timeZone) ?? String(CalendarDate.from(max));
  }

  override getDisplayValue(ctx?: TemplateContext, form?: Form): string {
    const value = this.getValue();
    if (typeof value === 'string' && this.tagSettings.picker !== false && this.inputType === 'date') return value;
    const day = getIsoDay(value, this.timeZone);
    if (day === undefined) return super.getDisplayValue(ctx, form);
    const picked = formatForInput(this.inputType, value, this.timeZone);
    return picked ?? (this.tagSettings.picker === false ? formatDate(day, this.locale, 'digits') : day);
  }

  /** @internal */
  protected override get defaultType(): string {
    return this.tagSettings.picker === false ? 'text' : this.valueKind === 'PlainYearMonth' ? 'month' : 'date';
  }

  /** @internal A time alone is no day. */
  protected override get inputType(): string {
    const type = super.inputType;
    return type === 'time' ? 'date' : type;
  }

  /** @internal A picker sends ISO text, even where people write the day between the year and the month. */
  private parsePickerDay(text: string): string | undefined {
    const type = this.inputType;
    if (type === 'week') return parseIsoWeek(text)?.toString();
    const hasTime = type === 'datetime-local' && this.resolveInputType(text) === type;
    const day = type === 'month' ? `${text}-01` : hasTime ? text.slice(0, 10) : text;
    return (this.tagSettings.picker !== false || formatClockForInput(type, EPOCH)) && isRealDay(day) ? day : undefined;
  }

  getMergeValue(text: string): Day | null {
    if (text.trim() === '') return this.blankValue();
    const picked = this.parsePickerDay(text);
    const day = picked ?? parseDate(text, this.locale);
    if (typeof day !== 'string') return this.rejectInput(day.reason, day.values);
    const kind = this.valueKind;
    const isClock = picked && this.inputType === 'datetime-local' && text.length > day.length;
    const hasTime = isClock && /[1-9]/.test(text.slice(11));
    if (kind === 'string') return hasTime ? text : day;
    if (isClock && isDateTimeKind(kind)) {
      const zone = getOwnTimeZone(this.typedValue) ?? this.timeZone;
      return fromWallClock(kind, Temporal.PlainDateTime.from(text), zone, this.typedValue);
    }
    return hasTime ? this.rejectInput('dayOnly') : this.createValue(kind, day);
  }

  /** @internal */
  private get valueKind(): DayKind | 'string' {
    const kind = this.tagSettings.as ?? getDateKind(this.typedValue) ?? '';
    return KINDS.includes(kind) ? (kind as DayKind) : 'string';
  }

  /** @internal Returns the ISO `day` as a value of `kind`. A Temporal value keeps its loaded time of day. */
  private createValue(kind: DayKind, day: string): Day {
    const { typedValue: loaded, timeZone } = this;
    const midnight = Temporal.PlainDateTime.from(day);
    // The server's zone does not depend on the user, so every user reads the same day, and so does pg.
    if (kind === 'Date') return fromWallClock(kind, midnight, findMidnightZone(loaded, 'UTC') ?? getProcessTimeZone());
    const previous = getDateKind(loaded) === kind ? loaded : undefined;
    const clock = midnight.withPlainTime(toWallClock(previous, timeZone));
    return fromWallClock(kind, clock, getOwnTimeZone(previous) ?? timeZone, previous);
  }

  /** @internal */
  protected override convertValue(value: unknown): unknown {
    if (!needsConversion(value, this.tagSettings.as)) return value;
    const kind = this.valueKind;
    const day = getIsoDay(value, this.timeZone);
    return day === undefined ? value : kind === 'string' ? day : this.createValue(kind, day);
  }

  override validate(form: Form, text: string): void | Promise<void> {
    super.validate(form, text);
    const value =
      text.trim() === ''
        ? null
        : this.isPristine(text, form) && getIsoDay(this.typedValue, this.timeZone)
          ? this.typedValue
          : this.getMergeValue(text);
    const day = getIsoDay(typeof value === 'string' ? value.slice(0, 10) : value, this.timeZone);
    if (day === undefined) return;
    const { min = day, max = day } = this.tagSettings;
    if (day < min) this.rejectInput('tooEarly', { min: formatDate(min, this.locale, 'words') });
    if (day > max) this.rejectInput('tooLate', { max: formatDate(max, this.locale, 'words') });
  }

  protected override staticHtml(rendering: RenderContext): string {
    const day = getIsoDay(this.getValue(), this.timeZone);
    const isOwnText = this.getDisplayValue === DateField.prototype.getDisplayValue;
    if (!day || !isOwnText) return super.staticHtml(rendering);
    const isPartial = this.valueKind === 'PlainYearMonth' || this.valueKind === 'PlainMonthDay';
    return toEscapedHtml(
      isPartial ? formatDateValue(this.getValue(), this.locale, this.timeZone) : formatDate(day, this.locale, 'words'),
    );
  }
}
