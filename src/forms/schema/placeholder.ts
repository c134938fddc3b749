// Values that satisfy a schema in place of a required key that `visible` hides. They never reach the output.
import { matchesAnyCondition } from '../model/conditions.js';
import { matchesPattern } from './shape.js';
import type { Shape } from './shape-types.js';

const TEXT_BY_FORMAT: Readonly<Record<string, string>> = {
  email: 'name@example.com',
  uri: 'https://example.com',
  uuid: '00000000-0000-4000-8000-000000000000',
  date: '2000-01-01',
  time: '00:00:00',
  'date-time': '2000-01-01T00:00:00Z',
};

function createText(shape: Shape): string {
  const length = shape.minLength ?? 1;
  const samples = [...['1', 'a', 'A'].map((character) => character.repeat(length)), ...Object.values(TEXT_BY_FORMAT)];
  const forFormat = Object.entries(TEXT_BY_FORMAT).flatMap(([format, text]) => (format === shape.format ? text : []));
  return [...forFormat, ...samples].find((text) => matchesPattern(shape, text) !== false) ?? '';
}

function createNumber({ minimum, exclusiveMinimum, maximum, exclusiveMaximum }: Shape): number {
  const lower = Math.max(minimum ?? -Infinity, (exclusiveMinimum ?? -Infinity) + 1);
  return Math.min(Math.max(lower, 0), maximum ?? Infinity, (exclusiveMaximum ?? Infinity) - 1);
}

export function createPlaceholder(shape: Shape): unknown {
  const { kind, item, properties = [] } = shape;
  if (shape.takesNull) return null;
  if (kind === 'string') return createText(shape);
  if (kind === 'number' || kind === 'integer') return createNumber(shape);
  if (kind === 'bigint') return 1n;
  if (kind === 'boolean') return false;
  if (kind === 'date') return new Date(0);
  if (kind === 'array') return Array.from({ length: shape.minItems ?? 0 }, () => item && createPlaceholder(item));
  if (kind !== 'object') return shape.choices?.[0]?.[0];
  const values: Record<string, unknown> = {};
  for (const [key, property] of properties) {
    const isInVariant = matchesAnyCondition(property.conditions, (name) => values[name]);
    if (isInVariant && (!property.isOptional || property.isDiscriminator)) values[key] = createPlaceholder(property);
  }
  return values;
}
