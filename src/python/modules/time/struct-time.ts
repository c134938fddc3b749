import type { Tuple } from '../../values/index.js';
import { defineRecord, type RecordType } from '../record.js';
import type { Fields } from './fields.js';

type Zone = readonly [name: string | null, offset: number | null];

/** `tm_zone` and `tm_gmtoff` are attributes but not items. */
const zones = new WeakMap<object, Zone>();

let record: RecordType | undefined;

export const zoneOf = (time: object): Zone => zones.get(time) ?? [null, null];

export function structTimeRecord(): RecordType {
  const fields = ['year', 'mon', 'mday', 'hour', 'min', 'sec', 'wday', 'yday', 'isdst'];
  record ??= defineRecord(
    'time.struct_time',
    fields.map((field) => `tm_${field}`),
    {
      fromSequence: true,
      members: {
        get tm_zone(): unknown {
          return zoneOf(this)[0];
        },
        get tm_gmtoff(): unknown {
          return zoneOf(this)[1];
        },
      },
    },
  );
  return record;
}

export function structTimeOf(fields: Fields, isSummer: number, zone?: Zone): Tuple {
  const { year, month, day, hour, minute, second, weekday, yearDay } = fields;
  const time = structTimeRecord().make([year, month, day, hour, minute, second, weekday, yearDay, isSummer]);
  if (zone) zones.set(time, zone);
  return time;
}
