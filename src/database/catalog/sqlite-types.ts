// Derives the type of a SQLite column from its declared type, and from stored values where that is not enough.
import { encodeParameter, parseBoolean, sqliteCodec } from './sqlite-codec.js';
import type { TemporalParts } from './temporal.js';
import { DEFAULT_TEXT_FORMAT, isTemporalKind, isUtcOffset, splitTemporal } from './temporal.js';
import type { ColumnInfo, ColumnKind, ColumnType, TemporalFormat } from './types.js';
import { isValidValue, MAX_INT64, MIN_INT64 } from './values.js';

/** A stored non-null value: its storage class, and the start of its text. */
export type Sample = readonly [storageClass: 'integer' | 'real' | 'text' | 'blob', text: string];

/** The first match applies. Where a name determines the affinity, the order is that of SQLite's rules. */
const KIND_PATTERNS: readonly (readonly [RegExp, ColumnKind])[] = [
  [/^(?:BOOL|BOOLEAN|BIT|BIT ?\(1\)|TINYINT ?\(1\))$/, 'boolean'],
  [/POINT$|INTERVAL/, 'unknown'],
  [/INT|^(?:BIG|SMALL)?SERIAL$|^YEAR$/, 'integer'],
  [/^JSON/, 'json'],
  [/CHAR|CLOB|TEXT|^STRING/, 'text'],
  [/BLOB|BINARY|^BYTEA$|^IMAGE$/, 'binary'],
  [/REAL|FLOA|DOUB/, 'float'],
  [/^(?:NUMERIC|DECIMAL|DEC|NUMBER|MONEY|SMALLMONEY)\b/, 'decimal'],
  [/^(?:TIMESTAMPTZ|DATETIMEOFFSET|TIMESTAMP.* WITH TIME ZONE)/, 'instant'],
  [/^(?:TIMESTAMP|(?:SMALL)?DATETIME)/, 'dateTime'],
  [/^DATE$/, 'date'],
  [/^TIME\b/, 'time'],
  [/^(?:UUID|GUID|UNIQUEIDENTIFIER)$/, 'uuid'],
];
const KIND_BY_STORAGE_CLASSES: Readonly<Record<string, ColumnKind>> = {
  integer: 'integer',
  real: 'float',
  'integer,real': 'float',
  text: 'text',
  blob: 'binary',
};
const BOOLEAN_TEXTS = ['f t', 'F T', 'false true', 'False True', 'FALSE TRUE', 'n y', 'N Y'].map(
  (pair) => pair.split(' ') as [string, string],
);
/** As seconds, this is in the year 5138; as milliseconds, in 1973. */
const MIN_EPOCH_MILLISECONDS = 1e11;
/** Numbers outside these limits are more likely to be years, or digits such as 20260403 and 20260403103000. */
const [MIN_EPOCH_SECONDS, MAX_EPOCH_MILLISECONDS] = [1e8, 1e13];
/** The years 1000 to 3000. */
const [MIN_JULIAN_DAY, MAX_JULIAN_DAY] = [2_086_302, 2_816_788];

function createType(kind: ColumnKind, sqlName: string): ColumnType {
  const [, size, scale = '0'] = /\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)/.exec(sqlName) ?? [];
  const hasNumericAffinity = !/CHAR|CLOB|TEXT|BLOB|^ANY$|^$/i.test(sqlName);
  if (kind === 'integer') return { kind, sqlName, minimum: MIN_INT64, maximum: MAX_INT64 };
  if (kind === 'decimal') {
    return {
      kind,
      sqlName,
      hasNumericAffinity,
      ...(Number(size) > 0 && { precision: Number(size), scale: Number(scale) }),
    };
  }
  if (kind !== 'text' && kind !== 'json') return { kind, sqlName };
  const hasLength = kind === 'text' && Number(size) > 0;
  return {
    kind,
    sqlName,
    ...(hasLength && { maxLength: Number(size) }),
    ...(hasNumericAffinity && { hasNumericAffinity }),
  };
}

export function parseDeclaredType(sqlName: string): ColumnType {
  const upperCaseName = sqlName.toUpperCase();
  return createType(KIND_PATTERNS.find(([pattern]) => pattern.test(upperCaseName))?.[1] ?? 'unknown', sqlName);
}

export const isUntyped = ({ sqlName }: ColumnType): boolean => /^(?:ANY)?$/i.test(sqlName);

/** Returns whether the declared type leaves the kind or the format of the stored values open. */
export const needsSamples = ({ kind }: ColumnType): boolean => !['integer', 'float', 'text', 'enum'].includes(kind);

function findMostFrequent<Item>(items: readonly Item[]): Item | undefined {
  return [...Map.groupBy(items, (item) => item).values()].sort((first, second) => second.length - first.length)[0]?.[0];
}

function inferTextFormat(samples: readonly TemporalParts[]): TemporalFormat {
  const fractionLengths = samples.flatMap(({ fraction }) => fraction?.length ?? []);
  const getLastPart = ({ minute, second, fraction }: TemporalParts) =>
    (fraction && 'fraction') || (second && 'second') || (minute && 'minute') || 'day';
  const lastParts = samples.map(getLastPart);
  // Some writers omit a fraction of zero, so one value without a fraction decides against padding it.
  const lastPart = findMostFrequent(lastParts.filter((part) => part !== 'fraction')) ?? 'fraction';
  const omitsFraction = lastPart !== 'fraction' && !samples.some(({ fraction }) => /^0+$/.test(fraction ?? ''));
  const offset = findMostFrequent(samples.map((parts) => parts.offset ?? '')) ?? '';
  return {
    unit: 'text',
    separator: findMostFrequent(samples.flatMap(({ separator }) => separator ?? [])) ?? ' ',
    lastPart: omitsFraction ? lastPart : 'fraction',
    fractionDigits: fractionLengths.length > 0 ? Math.min(...fractionLengths) : 0,
    suffix: isUtcOffset(offset) ? offset : offset.replace(/[+-]/, '+').replace(/\d/g, '0'),
  };
}

function getNumberUnit([storageClass, text]: Sample): 'seconds' | 'milliseconds' | 'julianDay' | undefined {
  const number = Math.abs(Number(text));
  if (storageClass === 'text' || storageClass === 'blob') return undefined;
  if (number >= MIN_JULIAN_DAY && number <= MAX_JULIAN_DAY) return 'julianDay';
  if (number < MIN_EPOCH_SECONDS || number > MAX_EPOCH_MILLISECONDS) return undefined;
  return number >= MIN_EPOCH_MILLISECONDS ? 'milliseconds' : 'seconds';
}

function inferTemporalFormat(samples: readonly Sample[]): TemporalFormat | undefined {
  const textSamples = samples.flatMap(([, text]) => splitTemporal(text) ?? []);
  const units = samples.flatMap((sample) => getNumberUnit(sample) ?? []);
  if (units.length <= textSamples.length) return textSamples.length > 0 ? inferTextFormat(textSamples) : undefined;
  // A date near 1970 in milliseconds looks like one in seconds, and never the reverse.
  return { unit: units.includes('milliseconds') ? 'milliseconds' : (findMostFrequent(units) as 'seconds') };
}

/** Returns a value in the format that the default expression `expression` produces. */
export function getDefaultSample(expression: string): Sample | undefined {
  if (/unixepoch\s*\(|'%s'|julianday/i.test(expression)) {
    if (/1000|86400000/.test(expression)) return ['integer', '1000000000000'];
    return /julianday/i.test(expression) && !/86400/.test(expression)
      ? ['real', '2451545.5']
      : ['integer', '1000000000'];
  }
  if (/current_timestamp|^\(*datetime\s*\(/i.test(expression) && !/strftime/i.test(expression)) {
    return ['text', '2001-01-01 01:01:01'];
  }
  const fields: Record<string, string> = { Y: '2001', f: '01.001', F: '2001-01-01', T: '01:01:01', R: '01:01' };
  const text = /'([^']*)'/.exec(expression)?.[1]?.replace(/%(.)/g, (_, letter) => fields[letter] ?? '01');
  return text && splitTemporal(text) ? ['text', text] : undefined;
}

const decodeSample = (column: ColumnInfo, [storageClass, text]: Sample) =>
  sqliteCodec.decode(column, storageClass === 'real' ? Number(text) : text);

/** Returns whether most of `samples` are valid values of `column`. */
function fitsSamples(column: ColumnInfo, samples: readonly Sample[]): boolean {
  const filledSamples = samples.filter(([storageClass, text]) => storageClass === 'blob' || text !== '');
  const validCount = filledSamples.filter((sample) => isValidValue(column.type, decodeSample(column, sample))).length;
  return validCount * 2 >= filledSamples.length;
}

function refineTemporal(column: ColumnInfo, samples: readonly Sample[], hints: readonly Sample[]): ColumnInfo {
  const { kind, sqlName } = column.type;
  const fallback = { ...DEFAULT_TEXT_FORMAT, ...(kind === 'date' && { lastPart: 'day' as const }) };
  const temporalFormat = inferTemporalFormat(samples) ?? inferTemporalFormat(hints) ?? fallback;
  const isText = temporalFormat.unit === 'text';
  const withKind = (newKind: ColumnKind): ColumnInfo => ({
    ...column,
    type: { kind: newKind, sqlName, ...(!isText && { maxFractionDigits: temporalFormat.unit === 'seconds' ? 6 : 3 }) },
    temporalFormat,
  });
  if (kind === 'time' || kind === 'instant') return withKind(kind);
  const withTime = withKind(isText && temporalFormat.suffix === '' ? 'dateTime' : 'instant');
  if (kind === 'dateTime') return withTime;
  const hasTimeOfDay = (sample: Sample): boolean =>
    !isValidValue(column.type, decodeSample(withKind('date'), sample)) &&
    isValidValue(withTime.type, decodeSample(withTime, sample));
  return samples.some(hasTimeOfDay) ? withTime : withKind('date');
}

function inferFromStorage(column: ColumnInfo, samples: readonly Sample[]): ColumnInfo {
  const storageClasses = [...new Set(samples.map(([storageClass]) => storageClass))].sort().join();
  const kind = samples.length === 0 ? 'text' : (KIND_BY_STORAGE_CLASSES[storageClasses] ?? 'unknown');
  const type = createType(kind, column.type.sqlName);
  // Numbers mixed with text. Without an affinity, each is stored as `encodeParameter` binds it.
  const isEditable = kind === 'unknown' && isUntyped(type) && !storageClasses.includes('blob');
  return { ...column, type: isEditable ? { ...type, isEditable } : type };
}

/**
 * Adapts `column` to `samples` of its stored values. Without samples, the format of dates and times is that of `hints`.
 * If most values contradict the declared type, their storage class decides.
 */
export function refineColumn(column: ColumnInfo, samples: readonly Sample[], hints: readonly Sample[]): ColumnInfo {
  const { kind, sqlName } = column.type;
  const hasBlobs = samples.some(([storageClass]) => storageClass === 'blob');
  if (kind === 'binary') return hasBlobs || samples.length === 0 ? column : inferFromStorage(column, samples);
  // SQLite's binary JSON would be damaged by a conversion to text.
  if (kind === 'json') return hasBlobs ? { ...column, type: { kind: 'unknown', sqlName } } : column;
  if (kind === 'unknown') return isUntyped(column.type) ? inferFromStorage(column, samples) : column;
  let refined = column;
  if (isTemporalKind(kind)) refined = refineTemporal(column, samples, hints);
  if (kind === 'boolean') {
    const texts = samples.map(([, text]) => text).filter((text) => parseBoolean(text) !== undefined);
    const booleanTexts = findMostFrequent(texts.map((text) => BOOLEAN_TEXTS.find((pair) => pair.includes(text))));
    if (booleanTexts) refined = { ...column, booleanTexts };
  }
  return kind === 'decimal' || fitsSamples(refined, samples) ? refined : inferFromStorage(column, samples);
}

/** A key must find its row again, so a key column whose values have several spellings is read as it is stored. */
export function refineKeyColumn(column: ColumnInfo, samples: readonly Sample[]): ColumnInfo {
  if (column.type.kind === 'unknown' && isUntyped(column.type))
    return { ...column, type: { kind: 'unknown', sqlName: column.type.sqlName, quotesText: true } };
  if (!isTemporalKind(column.type.kind) && !['integer', 'uuid', 'boolean'].includes(column.type.kind)) return column;
  const isReproducible = (sample: Sample): boolean => {
    const value = decodeSample(column, sample);
    if (!isValidValue(column.type, value)) return false;
    const parameter = encodeParameter(column, value);
    return typeof parameter === 'number' ? parameter === Number(sample[1]) : String(parameter) === sample[1];
  };
  if (samples.every(isReproducible)) return column;
  return {
    ...column,
    type: createType(samples.some(([name]) => name === 'blob') ? 'unknown' : 'text', column.type.sqlName),
  };
}
