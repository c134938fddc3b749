/// <reference lib="esnext.temporal" preserve="true" />
import {
  type DayTypes,
  fromWallClock,
  getDateKind,
  getOwnTimeZone,
  parseTemporal,
  toWallClock,
} from '../../calendar/date-values.js';
import type { TemplateContext } from '../../template/context.js';
import type { Form, RenderContext } from '../model/element-types.js';
import { badArgument } from '../model/errors.js';
import type { FieldArgs, FieldOptions, WithOptions } from '../model/field-types.js';
import { type HtmlAttrs, joinWithSpaces } from '../model/html.js';
import { formatMessage } from '../model/messages.js';
import { formatDate, isRealDay, parseDate } from '../parsing/dates.js';
import {
  formatWallClock,
  fullTime,
  type Precision,
  parseDateTime,
  parseTime,
  shortestTime,
  TIME,
} from '../parsing/times.js';
import type { FieldSettings } from './field.js';
import { InputField, needsConversion } from './input-field.js';

export interface TimeOptions<Value = string> extends FieldOptions<Value> {
  readonly min?: Value;
  readonly max?: Value;
  /** How much of the time is asked for, and written in a value that is text. Default `'minutes'`. */
  readonly precision?: Precision;
  /** False renders a text box, instead of the browser's picker. */
  readonly picker?: boolean;
}

export interface DateTimeOptions<Value = Date> extends TimeOptions<Value> {
  /** An IANA name such as `'Europe/Berlin'`. Default: the zone of a loaded ZonedDateTime, else `ctx.timeZone`. */
  readonly timeZone?: string;
}

const STEPS = { minutes: undefined, seconds: 1, milliseconds: 'any' };

/** What the two fields share. They work on clock text, and make a value of it last of all. */
abstract class ClockField<Model, Value> extends InputField<Model, Value | null> {
  static override readonly optionNames: readonly string[] = [
    ...InputField.optionNames,
    'min',
    'max',
    'precision',
    'picker',
    'as',
  ];
  /** @internal */
  declare tagSettings: FieldSettings &
    Omit<TimeOptions<unknown>, keyof FieldOptions> & { timeZone?: string; written?: Precision; takesDay?: true };

  /** @internal Undefined if the value is not of the field's kind. */
  protected abstract getClockText(value: unknown): string | undefined;
  /** @internal */
  protected abstract formatLong(clock: string): string;

  /** @internal */
  protected checkSettings(kinds: readonly string[], example: string): void {
    const { min, max, as, precision = 'minutes' } = this.tagSettings;
    const owner = `The field "${this.label}"`;
    if (as !== undefined && !kinds.includes(as))
      throw badArgument(`${owner}: "as" is one of ${kinds.join(', ')}, not "${as}"`);
    if (!Object.hasOwn(STEPS, precision))
      throw badArgument(`${owner}: precision is one of ${Object.keys(STEPS).join(', ')}`);
    const limit = [min, max].find((each) => each !== undefined && this.getClockText(each) === undefined);
    if (limit !== undefined) throw badArgument(`${owner}: expected min and max like ${example}, not "${limit}"`);
  }

  /** @internal Seconds that were not asked for are retained only where the loaded value had some. */
  protected checkSeconds(time: string): void {
    const hadSeconds = /:\d\d:/.test(this.getClockText(this.typedValue) ?? '');
    if (time.length > 5 && (this.tagSettings.precision ?? 'minutes') === 'minutes' && !hadSeconds)
      this.rejectInput('noSeconds');
  }

  /** @internal */
  protected formatTimeValue(time: string): string {
    const { precision = 'minutes', written = precision } = this.tagSettings;
    return fullTime(time, written);
  }

  override getDisplayValue(ctx?: TemplateContext, form?: Form): string {
    return this.getClockText(this.getValue()) ?? super.getDisplayValue(ctx, form);
  }

  /** @internal */
  override getReportText(ctx?: TemplateContext, form?: Form): string {
    const clock = this.getClockText(this.getValue());
    return clock ? this.formatLong(clock) : super.getReportText(ctx, form);
  }

  override validate(form: Form, text: string): void | Promise<void> {
    // A moment that was loaded is certain, even in an hour that comes twice.
    const current = this.isPristine(text, form) ? this.getClockText(this.typedValue) : undefined;
    // A schema may take notations that the field does not read, such as a week date.
    if (!current && text && this.isPristine(text, form) && this.tagSettings.valueType?.pattern) return;
    if (current === undefined) super.validate(form, text);
    const clock = current ?? this.getClockText(this.getMergeValue(text));
    if (clock === undefined) return;
    const [min = clock, max = clock] = [
      this.getClockText(this.tagSettings.min),
      this.getClockText(this.tagSettings.max),
    ];
    if (clock < min) this.rejectInput('timeTooEarly', { min: this.formatLong(min) });
    if (clock > max) this.rejectInput('timeTooLate', { max: this.formatLong(max) });
  }

  /** @internal A picker counts its steps from its value, and would take no other seconds than those. */
  private getStep(text: string): HtmlAttrs[string] {
    return STEPS[this.tagSettings.precision ?? 'minutes'] ?? (/:\d\d:/.test(text) && 'any');
  }

  protected override controlHtml(rendering: RenderContext, text: string, attrs: HtmlAttrs): string {
    const step = /time/.test(this.resolveInputType(text)) && this.getStep(text);
    return super.controlHtml(rendering, text, { ...attrs, step });
  }

  /** @internal */
  override getMarkupVariant(rendering: RenderContext, text: string): string {
    return `${this.resolveInputType(text)} ${this.getStep(text)} ${this.getHintText(rendering)}`;
  }

  /** @internal */
  override renderControlValue(text: string): string {
    return super.renderControlValue(text, this.resolveInputType(text));
  }
}

type TimeArgs<Model> =
  | FieldArgs<Model, string, TimeOptions & { as?: 'string' }>
  | WithOptions<FieldArgs<Model, Temporal.PlainTime, TimeOptions<Temporal.PlainTime> & { as: 'PlainTime' }>>;

/** A time of day. Its value is text such as `'14:30'`, or a PlainTime if `as` names that class or one was loaded. */
export class TimeField<Model = unknown> extends ClockField<Model, string | Temporal.PlainTime> {
  constructor(...args: TimeArgs<NoInfer<Model>>);
  constructor(...args: unknown[]) {
    super(...(args as [string]));
    this.checkSettings(['string', 'PlainTime'], '"14:30"');
  }

  /** @internal */
  protected override get defaultType(): string {
    return this.tagSettings.picker === false ? 'text' : 'time';
  }

  /** @internal A database writes microseconds. */
  protected getClockText(value: unknown): string | undefined {
    const time =
      typeof value === 'string' || value instanceof Temporal.PlainTime
        ? String(value).replace(/(\.\d{3})\d+$/, '$1')
        : '';
    return TIME.test(time) ? shortestTime(time) : undefined;
  }

  /** @internal */
  protected formatLong(clock: string): string {
    return clock;
  }

  getMergeValue(text: string): string | Temporal.PlainTime | null {
    if (text.trim() === '') return this.blankValue();
    const time = parseTime(text, this.locale) ?? this.rejectInput('notTime', { example: '14:30' });
    this.checkSeconds(time);
    return this.createValue(time);
  }

  /** @internal */
  private createValue(time: string): string | Temporal.PlainTime {
    const { as = getDateKind(this.typedValue) } = this.tagSettings;
    return as === 'PlainTime' ? Temporal.PlainTime.from(time) : this.formatTimeValue(shortestTime(time));
  }

  /** @internal */
  protected override convertValue(value: unknown): unknown {
    return needsConversion(value, this.tagSettings.as) && this.getClockText(value)
      ? this.createValue(String(value))
      : value;
  }
}

interface DateTimeTypes extends Pick<DayTypes, 'Date' | 'Instant' | 'ZonedDateTime' | 'PlainDateTime'> {
  string: string;
  local: string;
}

type DateTimeKind = keyof DateTimeTypes;
type DateTimeValue = DateTimeTypes[DateTimeKind];

type DateTimeArgs<Model> =
  | FieldArgs<Model, Date, DateTimeOptions>
  | {
      [Kind in DateTimeKind]: WithOptions<
        FieldArgs<Model, DateTimeTypes[Kind], DateTimeOptions<DateTimeTypes[Kind]> & { as: Kind }>
      >;
    }[DateTimeKind];

const KINDS: readonly DateTimeKind[] = ['Date', 'string', 'local', 'Instant', 'ZonedDateTime', 'PlainDateTime'];
const TYPED = /^(.+?)[\sT,]+(\d{1,2}[:.h時]\d\d分?(?::\d\d(?:\.\d{1,3})?)?(?:\s?(?:[ap]\.?\s?m\.?|uhr|h))?)$/i;
const MAX_TEXT_LENGTH = 150;

/** Returns `value` as an object that `toWallClock` reads in the field's zone. */
function normalizeDateTime(value: unknown): unknown {
  if (typeof value === 'string') return parseDateTime(value);
  return value instanceof Temporal.ZonedDateTime ? value.toInstant() : value;
}

function checkTimeZone(owner: string, timeZone: string): void {
  if (!parseTemporal('ZonedDateTime', `2026-01-01[${timeZone}]`))
    throw badArgument(
      `${owner}: timeZone must be a name such as "Europe/Berlin" or "UTC", not ${JSON.stringify(timeZone)}`,
    );
}

/**
 * A day and a time in a time zone. Its value is a Date, or the Temporal class that `as` names or that was loaded. With
 * `as: 'string'` it is text in UTC such as `'2026-04-03T08:30:00Z'`, and with `as: 'local'` such as `'2026-04-03T10:30'`.
 */
export class DateTimeField<Model = unknown> extends ClockField<Model, DateTimeValue> {
  static override readonly optionNames: readonly string[] = [...ClockField.optionNames, 'timeZone'];

  constructor(...args: DateTimeArgs<NoInfer<Model>>);
  constructor(...args: unknown[]) {
    super(...(args as [string]));
    const { timeZone } = this.tagSettings;
    if (timeZone !== undefined) checkTimeZone(`The field "${this.label}"`, timeZone);
    this.checkSettings(KINDS, 'a Date or "2026-04-03T10:30"');
  }

  /** @internal */
  override get timeZone(): string {
    return this.tagSettings.timeZone ?? getOwnTimeZone(this.typedValue) ?? super.timeZone;
  }

  /** @internal */
  private get valueKind(): DateTimeKind {
    const loadedKind = typeof this.typedValue === 'string' ? 'string' : getDateKind(this.typedValue);
    const { as = loadedKind } = this.tagSettings;
    return KINDS.find((kind) => kind === as) ?? 'Date';
  }

  /** @internal A wall clock belongs to no zone, unless the field names one. */
  private get isZoned(): boolean {
    return this.tagSettings.timeZone !== undefined || !['local', 'PlainDateTime'].includes(this.valueKind);
  }

  /** @internal No picker takes both a day alone and a day with a time. */
  protected override get defaultType(): string {
    const { takesDay, picker = !takesDay } = this.tagSettings;
    return picker ? 'datetime-local' : 'text';
  }

  /** @internal */
  protected getClockText(value: unknown): string | undefined {
    const isExact = typeof value === 'string' || this.tagSettings.precision === 'milliseconds';
    return formatWallClock(normalizeDateTime(value), this.timeZone, isExact ? 'millisecond' : 'second');
  }

  /** @internal */
  protected formatLong(clock: string): string {
    return `${formatDate(clock.slice(0, 10), this.locale, 'words')} ${clock.slice(11)}`;
  }

  override getDisplayValue(ctx?: TemplateContext, form?: Form): string {
    const value = this.getValue();
    if (this.tagSettings.takesDay && typeof value === 'string' && isRealDay(value))
      return formatDate(value, this.locale, 'digits');
    const clock = this.inputType === 'datetime-local' ? undefined : this.getClockText(value);
    return clock ? this.formatNumeric(clock) : super.getDisplayValue(ctx, form);
  }

  /** @internal */
  private formatNumeric(clock: string): string {
    return `${formatDate(clock.slice(0, 10), this.locale, 'digits')} ${clock.slice(11)}`;
  }

  getMergeValue(text: string): DateTimeValue | null {
    if (text.trim() === '') return this.blankValue();
    const onlyDay = this.tagSettings.takesDay && parseDate(text, this.locale);
    if (typeof onlyDay === 'string') return onlyDay;
    const [, dayText = '', timeText = ''] = (text.length <= MAX_TEXT_LENGTH && TYPED.exec(text.trim())) || [];
    const time =
      parseTime(timeText, this.locale) ??
      this.rejectInput('notDateTime', { example: this.formatNumeric('2026-12-31T14:30') });
    const day = text.includes('T') && isRealDay(dayText) ? dayText : parseDate(dayText, this.locale);
    if (typeof day !== 'string') return this.rejectInput(day.reason, day.values);
    this.checkSeconds(time);
    const clock = Temporal.PlainDateTime.from(`${day}T${time}`);
    if (this.isZoned) {
      const zone = this.timeZone;
      const earlier = clock.toZonedDateTime(zone, { disambiguation: 'earlier' });
      if (!clock.equals(earlier)) this.rejectInput('skippedTime', { time, zone });
      if (!earlier.equals(clock.toZonedDateTime(zone, { disambiguation: 'later' })))
        this.rejectInput('doubledTime', { time, zone });
    }
    return this.createValue(clock, this.typedValue);
  }

  /** @internal `previous` supplies the calendar, and the offset in an hour that occurs twice. */
  private createValue(clock: Temporal.PlainDateTime, previous: unknown): DateTimeValue {
    const { valueKind: kind, timeZone } = this;
    if (kind !== 'local' && kind !== 'string') return fromWallClock(kind, clock, timeZone, previous);
    if (kind === 'local')
      return `${clock.toPlainDate()}T${this.formatTimeValue(shortestTime(String(clock.toPlainTime())))}`;
    const instant = fromWallClock('Instant', clock, timeZone, previous);
    const [day, time = ''] = shortestTime(String(instant).slice(0, -1)).split('T');
    const { precision, written = precision === 'milliseconds' ? precision : 'seconds' } = this.tagSettings;
    return `${day}T${fullTime(time, written)}Z`;
  }

  /** @internal */
  protected override convertValue(value: unknown): unknown {
    if (!needsConversion(value, this.tagSettings.as)) return value;
    const source = normalizeDateTime(value);
    const clock = toWallClock(source, this.timeZone);
    return clock ? this.createValue(clock, source) : value;
  }

  /** @internal */
  protected override getHintText(): string | undefined {
    return joinWithSpaces(
      super.getHintText(),
      this.isZoned && formatMessage(this.formLanguage, 'timeZone', { zone: this.timeZone }),
    );
  }
}
