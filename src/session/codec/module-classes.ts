// The values of Python's modules. The names are part of the stored format.
import { Counter, Deque, OrderedDict } from '../../python/modules/collections/index.js';
import { Datetime, PyDate, Time, Timedelta, Timezone, zoneWith } from '../../python/modules/datetime/index.js';
import { Decimal, decimalFrom } from '../../python/modules/decimal/index.js';
import { UUID } from '../../python/modules/uuid.js';
import { isRegisteredClass, registerClass } from './registry.js';

function registerModuleValues(): void {
  registerClass(Decimal, { name: 'py:Decimal', save: String, revive: (text) => decimalFrom(text) });
  registerClass(UUID, { name: 'py:UUID', save: ({ hex }) => hex, revive: (hex) => new UUID(hex) });
  registerClass(OrderedDict, { name: 'py:OrderedDict' });
  registerClass(Counter, { name: 'py:Counter' });
  registerClass(Deque, {
    name: 'py:deque',
    save: (deque) => [[...deque], deque.maxlen] as const,
    revive: (parts) => new Deque(...parts),
  });
}

function registerDatetimeValues(): void {
  registerClass(PyDate, {
    name: 'py:date',
    save: ({ year, month, day }) => [year, month, day] as const,
    revive: (parts) => new PyDate(...parts),
  });
  registerClass(Datetime, {
    name: 'py:datetime',
    save: (moment) => [moment.year, moment.month, moment.day, ...Time.partsOf(moment.timetz())],
    revive: ([year, month, day, ...clock]) => new Datetime(year, month, day, new Time(...clock)),
  });
  registerClass(Time, { name: 'py:time', save: Time.partsOf, revive: (parts) => new Time(...parts) });
  registerClass(Timezone, { name: 'py:timezone', save: Timezone.partsOf, revive: (parts) => zoneWith(...parts) });
  registerClass(Timedelta, {
    name: 'py:timedelta',
    save: Timedelta.microsecondsIn,
    revive: (microseconds) => new Timedelta(microseconds),
  });
}

export function registerModuleClasses(): void {
  if (isRegisteredClass(PyDate)) return;
  registerDatetimeValues();
  registerModuleValues();
}
