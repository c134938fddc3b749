import { modulo } from '../../../calendar/gregorian.js';
import {
  asIndex,
  asText,
  isHostTime,
  makeFloat,
  makeInt,
  makeTuple,
  natives,
  PyTypeError,
  type Tuple,
  ValueError,
} from '../../values/index.js';
import { PyModule } from '../module.js';
import { type Fields, fieldsAt, wallSecondsOf } from './fields.js';
import { checkReach, now, strftimeLocal, wholeSeconds, zoneDirectives } from './local-format.js';
import { instantOfLocal, isSummerTime, localOffsetAt, localZoneNameAt, seasonsAround } from './local-zone.js';
import { strftime } from './strftime.js';
import { strptime } from './strptime.js';
import { structTimeOf, structTimeRecord, zoneOf } from './struct-time.js';

function localtime(value: unknown): Tuple {
  const seconds = wholeSeconds(value);
  const offset = localOffsetAt(seconds);
  return structTimeOf(fieldsAt(seconds + offset), Number(isSummerTime(seconds)), [localZoneNameAt(seconds), offset]);
}

function fieldsOf(time: unknown, caller: string): Fields & { isSummer: number } {
  if (!Array.isArray(time)) throw new PyTypeError('Tuple or struct_time argument required');
  if (time.length !== 9) throw new PyTypeError(`${caller}(): illegal time tuple argument`);
  const item = (index: number): number => asIndex(time[index]);
  const date = { year: item(0), month: item(1), day: item(2), weekday: item(6), yearDay: item(7) };
  return { ...date, hour: item(3), minute: item(4), second: item(5), isSummer: item(8) };
}

function checkedFields(time: unknown, caller: string): Fields & { isSummer: number } {
  const fields = fieldsOf(time, caller);
  const { month, day, hour, minute, second, yearDay, weekday } = fields;
  const bounds = {
    month: [month, 12],
    'day of month': [day, 31],
    hour: [hour, 23],
    minute: [minute, 59],
    seconds: [second, 61],
    'day of year': [yearDay, 366],
  } as const;
  for (const [name, [value, most]] of Object.entries(bounds)) {
    if (value < 0 || value > most) throw new ValueError(`${name} out of range`);
  }
  // A zero is a common way to say "not known".
  return { ...fields, month: month || 1, day: day || 1, yearDay: yearDay || 1, weekday: modulo(weekday, 7) };
}

function formatTime(format: unknown, time: unknown): string {
  const text = asText(format, 'strftime() argument 1');
  if (time === undefined || isHostTime(time)) return strftimeLocal(text, time);
  const fields = checkedFields(time, 'strftime');
  const [name, offset] = zoneOf(time as object);
  const isKnown = fields.isSummer >= 0;
  const localName = (): string => (isKnown ? localZoneNameAt(seasonsAround(now())[fields.isSummer ? 1 : 0]) : '');
  return strftime(
    text,
    fields,
    zoneDirectives(() => name ?? localName(), isKnown ? (offset ?? 0) : null),
  );
}

function mktime(time: unknown): unknown {
  const fields = fieldsOf(time, 'mktime');
  const wall = checkReach(wallSecondsOf(fields));
  const instants = [instantOfLocal(wall, 0), instantOfLocal(wall, 1)];
  if (fields.isSummer < 0) return makeFloat(instants[0] as number);
  const fitting = instants.find((at) => isSummerTime(at) === fields.isSummer > 0 && at + localOffsetAt(at) === wall);
  if (fitting !== undefined) return makeFloat(fitting);
  return makeFloat(wall - localOffsetAt(seasonsAround(wall)[fields.isSummer ? 1 : 0]));
}

function asctime(time: unknown = localtime(null)): string {
  return strftime('%c', checkedFields(time, 'asctime'), () => undefined);
}

function parse(text: unknown, format: unknown = '%a %b %d %H:%M:%S %Y'): Tuple {
  const parsed = strptime(asText(text, 'strptime() argument 0'), asText(format, 'strptime() argument 1'));
  const name = parsed.zoneName?.toUpperCase();
  const isSummer =
    name === 'UTC' || name === 'GMT' ? 0 : name ? seasonsAround(now()).map(localZoneNameAt).indexOf(name) : -1;
  return structTimeOf(parsed, isSummer, [
    parsed.zoneName ?? null,
    parsed.offset === undefined ? null : Math.floor(parsed.offset / 1e6),
  ]);
}

export function timeModule(): PyModule {
  const westOffset = (season: 0 | 1): number => 0 - localOffsetAt(seasonsAround(now())[season]);
  const elapsed = (): unknown => makeFloat(performance.now() / 1000);
  return new PyModule(
    'time',
    {
      struct_time: structTimeRecord().type,
      get timezone(): number {
        return westOffset(0);
      },
      get altzone(): number {
        return westOffset(1);
      },
      get daylight(): number {
        return Number(westOffset(0) !== westOffset(1));
      },
      get tzname(): Tuple {
        return makeTuple(seasonsAround(now()).map(localZoneNameAt));
      },
    },
    natives({
      'time()': () => makeFloat(now()),
      'time_ns()': () => makeInt(BigInt(Date.now()) * 1_000_000n),
      'monotonic()': elapsed,
      'perf_counter()': elapsed,
      'gmtime(seconds=)': (seconds) => structTimeOf(fieldsAt(wholeSeconds(seconds)), 0, ['GMT', 0]),
      'localtime(seconds=)': localtime,
      'mktime(time)': mktime,
      'asctime(time=)': asctime,
      'ctime(seconds=)': (seconds) => strftimeLocal('%c', seconds),
      'strftime(format, time=)': formatTime,
      'strptime(string, format=)': parse,
    }),
  );
}
