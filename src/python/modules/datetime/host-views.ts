// Views of the host's dates and times: the `datetime` objects that a Date or a Temporal value acts as in a template.
import { toOrdinal } from '../../../calendar/gregorian.js';
import { type TemporalValue, toNativeTemporal } from '../../../calendar/temporal.js';
import { NOT_IMPLEMENTED, PyTypeError } from '../../values/index.js';
import { getLocalTimeZone, getZoneAbbreviation } from '../time/local-zone.js';
// The index defines the Python types of these two classes.
import { Datetime, PyDate } from './index.js';
import { Ordered } from './ordered.js';
import { Time } from './time.js';
import { DAY, floorDivision, SECOND, Timedelta } from './timedelta.js';
import { Timezone } from './timezone.js';

type OrderKey = readonly [family: string, rank: number | bigint];

/** The view of a value that `datetime` has no class for, or that is outside its range. */
class GenericView extends Ordered {
  readonly #key: OrderKey;

  constructor(key: OrderKey) {
    super();
    this.#key = key;
  }

  protected _key(): OrderKey {
    return this.#key;
  }

  __repr__(): string {
    const source = sources.get(this) as TemporalValue;
    return `${source[Symbol.toStringTag]}('${source}')`;
  }
}

/** A PlainYearMonth or PlainMonthDay, which is ordered and formatted by its ISO reference date. */
class PartialDateView extends GenericView {
  readonly #date: Temporal.PlainDate;

  constructor(source: Temporal.PlainYearMonth | Temporal.PlainMonthDay) {
    const date = Temporal.PlainDate.from(source.toString({ calendarName: 'always' })).withCalendar('iso8601');
    super([source[Symbol.toStringTag], toOrdinal(date.year, date.month, date.day)]);
    this.#date = date;
  }

  strftime(format: unknown): string {
    return new PyDate(this.#date.year, this.#date.month, this.#date.day).strftime(format);
  }
}

/** The Temporal value behind each view. */
const sources = new WeakMap<object, TemporalValue>();

const isInRange = ({ year }: { readonly year: number }): boolean => year >= 1 && year <= 9999;

const toMicroseconds = (nanoseconds: bigint): bigint => floorDivision(nanoseconds, 1000n)[0];

const createTime = (clock: Temporal.PlainTime | Temporal.PlainDateTime, zone?: Timezone): Time =>
  new Time(clock.hour, clock.minute, clock.second, clock.millisecond * 1000 + clock.microsecond, zone);

function createDateView(source: Temporal.PlainDate): Ordered {
  const { year, month, day } = source.withCalendar('iso8601');
  return isInRange({ year }) ? new PyDate(year, month, day) : new GenericView(['date', toOrdinal(year, month, day)]);
}

function createNaiveView(source: Temporal.PlainDateTime): Ordered {
  const time = source.withCalendar('iso8601');
  if (isInRange(time)) return new Datetime(time.year, time.month, time.day, createTime(time));
  return new GenericView(['datetime', toMicroseconds(time.toZonedDateTime('UTC').epochNanoseconds)]);
}

function createAwareView(source: Temporal.ZonedDateTime): Ordered {
  const time = source.toPlainDateTime().withCalendar('iso8601');
  if (!isInRange(time)) return new GenericView(['aware datetime', toMicroseconds(source.epochNanoseconds)]);
  const zone = new Timezone(source.offsetNanoseconds / 1000, getZoneAbbreviation(source));
  // A Date is naive, and must be comparable with an Instant.
  return Object.assign(new Datetime(time.year, time.month, time.day, createTime(time, zone)), {
    _acceptsNaive: () => true,
  });
}

/** Returns the length of the weeks, days and smaller units, with a day as 24 hours. */
function getFixedNanoseconds(duration: Temporal.Duration): bigint {
  const { weeks, days, hours, minutes, seconds, milliseconds, microseconds, nanoseconds } = duration;
  const wholeSeconds = BigInt(((weeks * 7 + days) * 24 + hours) * 3600 + minutes * 60 + seconds);
  return (wholeSeconds * SECOND + BigInt(milliseconds) * 1000n + BigInt(microseconds)) * 1000n + BigInt(nanoseconds);
}

/** Months have no fixed length, so a duration with months is ordered only where their length does not matter. */
function createDurationView(source: Temporal.Duration): Ordered {
  const monthCount = source.years * 12 + source.months;
  const microseconds = toMicroseconds(getFixedNanoseconds(source));
  if (monthCount === 0) return new Timedelta(microseconds);
  return new GenericView(microseconds === 0n ? ['months', monthCount] : [`${monthCount} months`, microseconds]);
}

/** Returns the view, and the nanoseconds below the view's resolution of one microsecond. */
function convertTemporal(source: TemporalValue): [view: Ordered, nanosecond?: number] {
  if (source instanceof Temporal.PlainDate) return [createDateView(source)];
  if (source instanceof Temporal.PlainDateTime) return [createNaiveView(source), source.nanosecond];
  if (source instanceof Temporal.ZonedDateTime) return [createAwareView(source), source.nanosecond];
  if (source instanceof Temporal.Instant) return convertTemporal(source.toZonedDateTimeISO(getLocalTimeZone()));
  if (source instanceof Temporal.PlainTime) return [createTime(source), source.nanosecond];
  if (!(source instanceof Temporal.Duration)) return [new PartialDateView(source)];
  return [createDurationView(source), Number(floorDivision(getFixedNanoseconds(source), 1000n)[1])];
}

/** Returns the view `operand` as a duration to add to `source`, or undefined if it is no duration. */
function toDuration(operand: unknown, source: TemporalValue): Temporal.Duration | undefined {
  const original = sources.get(operand as object);
  if (original instanceof Temporal.Duration) return original;
  if (!(operand instanceof Timedelta)) return undefined;
  if (source instanceof Temporal.PlainDate) return Temporal.Duration.from({ days: operand.days });
  const total = Timedelta.microsecondsIn(operand);
  return Temporal.Duration.from({ days: Number(total / DAY), microseconds: Number(total % DAY) });
}

/** Adding a duration gives a Temporal value again, which keeps its calendar and follows its zone's transitions. */
function createArithmetic(source: TemporalValue, view: Ordered): object {
  if (source instanceof Temporal.Duration || source instanceof Temporal.PlainMonthDay) return {};
  const addDuration = (duration: Temporal.Duration): TemporalValue =>
    source instanceof Temporal.Instant
      ? source.toZonedDateTimeISO(getLocalTimeZone()).add(duration).toInstant()
      : source.add(duration);
  const add = (operand: unknown): unknown => {
    const duration = toDuration(operand, source);
    return duration ? addDuration(duration) : NOT_IMPLEMENTED;
  };
  const getDifference = view instanceof PyDate ? view.__sub__.bind(view) : () => NOT_IMPLEMENTED;
  const subtract = (operand: unknown): unknown => {
    const duration = toDuration(operand, source);
    return duration ? addDuration(duration.negated()) : getDifference(operand);
  };
  return { __add__: add, __radd__: add, __sub__: subtract };
}

function createTemporalView(source: TemporalValue): Ordered {
  const [view, nanosecond = 0] = convertTemporal(source);
  sources.set(view, source);
  // Temporal's own text loses nothing, so `from()` reads it back from a link or a control.
  const getText = (): string => source.toString();
  return Object.assign(view, createArithmetic(source, view), {
    _getNanosecond: () => nanosecond,
    __str__: getText,
    __format__(format: string): string {
      if (format === '') return getText();
      if ('strftime' in view) return (view as PyDate).strftime(format);
      throw new PyTypeError(`unsupported format string passed to ${source[Symbol.toStringTag]}.__format__`);
    },
  });
}

/** A view is costly to create, and sorting asks for it many times. That of an Instant depends on `timeZone`. */
const temporalViews = new WeakMap<object, { readonly timeZone: string; readonly view: Ordered }>();
/** One operation asks for the view of its Date several times. */
let latestDate: { readonly time: number; readonly timeZone: string; readonly view: Datetime } | undefined;

function getDateView(time: number): Datetime {
  const timeZone = getLocalTimeZone();
  if (latestDate?.time !== time || latestDate.timeZone !== timeZone)
    latestDate = { time, timeZone, view: Datetime.at(BigInt(time) * 1000n, null) };
  return latestDate.view;
}

/** A Date is the naive datetime that the local clock shows; a Temporal value is its nearest `datetime` class. */
export function getHostView(source: Date | TemporalValue): object {
  if (source instanceof Date) return getDateView(source.getTime());
  const timeZone = source[Symbol.toStringTag] === 'Temporal.Instant' ? getLocalTimeZone() : '';
  const cached = temporalViews.get(source);
  if (cached?.timeZone === timeZone) return cached.view;
  const view = createTemporalView(toNativeTemporal(source));
  temporalViews.set(source, { timeZone, view });
  return view;
}
