import { fromOrdinal } from '../../../calendar/gregorian.js';
import {
  asIndex,
  asText,
  defineType,
  native,
  natives,
  PyTypeError,
  typeName,
  ValueError,
  viewOf,
} from '../../values/index.js';
import { PyModule } from '../module.js';
import { strptime } from '../time/strptime.js';
import { PyDate } from './date.js';
import { Datetime } from './datetime.js';
import { type DateParts, dateOfIsoDay, parseIsoDate, parseIsoDatetime } from './iso-format.js';
import { END_OF_DAY, MIDNIGHT, TIME_PARAMETERS, Time, timeType } from './time.js';
import { DAY, SECOND, sumOfMicroseconds, Timedelta, timedeltaType } from './timedelta.js';
import { asZone, timezoneType, tzinfoType, UTC, zoneWith } from './timezone.js';

export { PyDate } from './date.js';
export { Datetime } from './datetime.js';
export { Time } from './time.js';
export { Timedelta } from './timedelta.js';
export { Timezone, zoneWith } from './timezone.js';

const now = (): bigint => BigInt(Date.now()) * 1000n;

const instantOf = (timestamp: unknown): bigint => sumOfMicroseconds([[timestamp, SECOND]]);

/** The class methods that `date` and `datetime` both have. */
function dayConstructors(make: (parts: DateParts) => PyDate): object {
  return natives({
    'fromordinal(ordinal)': (ordinal) => {
      if (asIndex(ordinal) < 1) throw new ValueError('ordinal must be >= 1');
      return make(fromOrdinal(asIndex(ordinal)));
    },
    'fromisocalendar(year, week, day)': (year, week, day) =>
      make(dateOfIsoDay(asIndex(year), asIndex(week), asIndex(day))),
  });
}

function combine(dateInput: unknown, timeInput: unknown, zone: unknown): Datetime {
  const [date, time] = [viewOf(dateInput), viewOf(timeInput)];
  if (!(date instanceof PyDate))
    throw new PyTypeError(`combine() argument 1 must be datetime.date, not ${typeName(date)}`);
  if (!(time instanceof Time))
    throw new PyTypeError(`combine() argument 2 must be datetime.time, not ${typeName(time)}`);
  const parts: unknown[] = Time.partsOf(time);
  return new Datetime(date.year, date.month, date.day, new Time(...(zone === undefined ? parts : parts.with(4, zone))));
}

function parse(text: unknown, format: unknown): Datetime {
  const parsed = strptime(asText(text, 'strptime() argument 1'), asText(format, 'strptime() argument 2'));
  const { year, month, day, hour, minute, second, microsecond, offset, zoneName } = parsed;
  const zone = offset === undefined ? null : zoneWith(offset, zoneName);
  return new Datetime(year, month, day, new Time(hour, minute, second, microsecond, zone));
}

const dateType = defineType('datetime.date', {
  instances: PyDate,
  construct: native('date(year, month, day)', (year, month, day) => new PyDate(year, month, day)),
  attributes: {
    min: new PyDate(1, 1, 1),
    max: new PyDate(9999, 12, 31),
    resolution: new Timedelta(DAY),
    ...dayConstructors((parts) => new PyDate(...parts)),
    ...natives({
      'today()': () => Datetime.at(now(), null).date(),
      'fromtimestamp(timestamp)': (timestamp) => Datetime.at(instantOf(timestamp), null).date(),
      'fromisoformat(date_string)': (text) => new PyDate(...parseIsoDate(text)),
    }),
  },
});

const datetimeType = defineType('datetime.datetime', {
  instances: Datetime,
  base: dateType,
  construct: native(
    `datetime(year, month, day, ${TIME_PARAMETERS})`,
    (year, month, day, ...clock: unknown[]) => new Datetime(year, month, day, new Time(...clock)),
  ),
  attributes: {
    min: new Datetime(1, 1, 1, MIDNIGHT),
    max: new Datetime(9999, 12, 31, END_OF_DAY),
    resolution: new Timedelta(1n),
    ...dayConstructors((parts) => new Datetime(...parts, MIDNIGHT)),
    ...natives({
      'today()': () => Datetime.at(now(), null),
      'now(tz=)': (zone) => Datetime.at(now(), asZone(zone)),
      'utcnow()': () => Datetime.showing(now(), null),
      'fromtimestamp(timestamp, tz=)': (timestamp, zone) => Datetime.at(instantOf(timestamp), asZone(zone)),
      'utcfromtimestamp(timestamp)': (timestamp) => Datetime.showing(instantOf(timestamp), null),
      'combine(date, time, tzinfo=)': combine,
      'strptime(date_string, format)': parse,
      'fromisoformat(date_string)': (text) => {
        const [date, time] = parseIsoDatetime(text);
        return new Datetime(...date, new Time(...time));
      },
    }),
  },
});

export function datetimeModule(): PyModule {
  return new PyModule('datetime', {
    MINYEAR: 1,
    MAXYEAR: 9999,
    UTC,
    date: dateType,
    datetime: datetimeType,
    time: timeType,
    timedelta: timedeltaType,
    timezone: timezoneType,
    tzinfo: tzinfoType,
  });
}
