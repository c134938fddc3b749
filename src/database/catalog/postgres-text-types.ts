// The PostgreSQL types that have no kind of their own, and that a user can edit in their text form.
import type { ColumnType } from './types.js';

const DATE = String.raw`\d{4}-\d\d-\d\d`;
const TIME = String.raw`\d\d?:\d\d(?::\d\d(?:\.\d{1,6})?)?`;
const OFFSET = String.raw`(?:Z|[+-]\d\d(?::\d\d){0,2})`;

function createRangePattern(boundPattern: string): RegExp {
  const bound = `(?:"?(?:${boundPattern}|-?infinity)"?)?`;
  return new RegExp(String.raw`^(?:empty|[[(]${bound}, ?${bound}[\])])$`);
}

/**
 * By type name. A pattern excludes text whose meaning PostgreSQL would guess, or take from the connection's settings:
 * an interval without a unit, a date in another order, a time without an offset. PostgreSQL validates the rest.
 */
export const TEXT_TYPES: ReadonlyMap<string, Pick<ColumnType, 'example' | 'pattern'>> = new Map(
  Object.entries({
    cidr: { example: '192.0.2.0/24' },
    daterange: { example: '[2026-12-01,2026-12-31]', pattern: createRangePattern(DATE) },
    hstore: { example: 'a=>1, b=>2' },
    inet: { example: '192.0.2.1' },
    int4range: { example: '[1,10]' },
    int8range: { example: '[1,10]' },
    interval: { example: '1 day 02:30:00', pattern: /[a-z:]|\d-\d/i },
    ltree: { example: 'a.b.c' },
    macaddr: { example: '00:00:5e:00:53:01' },
    numrange: { example: '[1.5,10]' },
    timetz: { example: '14:30+01', pattern: new RegExp(`^${TIME}${OFFSET}$`) },
    tsrange: {
      example: '[2026-12-01 09:00,2026-12-31 17:00)',
      pattern: createRangePattern(`${DATE}(?:[ T]${TIME})?`),
    },
    tstzrange: {
      example: '[2026-12-01 09:00+01,2026-12-31 17:00+01)',
      pattern: createRangePattern(`${DATE}[ T]${TIME}${OFFSET}`),
    },
  }),
);
