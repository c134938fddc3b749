// Maps a column's type to a JSON Schema for `formFor`, and its values between the database and the form.
import { isDeepStrictEqual } from 'node:util';
import { formatValue, isValidValue, parseValue } from '../../database/catalog/index.js';
import type { CellValue, ColumnInfo, ColumnType } from '../../database/catalog/types.js';
import { isLongTextColumn } from '../model/conventions.js';

export interface JsonSchema {
  readonly type?: string | readonly string[];
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly required?: readonly string[];
  readonly items?: JsonSchema;
  readonly [keyword: string]: unknown;
}

const WALL_CLOCK_PATTERN = String.raw`^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?$`;

/** Limits are left to `isValidValue`, since a JSON number cannot represent those of 64 bits. */
export function getJsonSchema(column: ColumnInfo, type: ColumnType = column.type): JsonSchema {
  switch (type.kind) {
    case 'integer':
    case 'boolean':
      return { type: type.kind };
    case 'float':
      return { type: 'number' };
    case 'decimal':
    case 'date':
    case 'time':
      return { type: 'string', format: type.kind };
    case 'instant':
      return { type: 'string', format: 'date-time' };
    case 'dateTime':
      return { type: 'string', pattern: WALL_CLOCK_PATTERN };
    case 'enum':
      return { type: 'string', enum: type.choices };
    case 'array':
      return {
        type: 'array',
        items: type.item?.kind === 'enum' ? getJsonSchema(column, type.item) : { type: 'string' },
      };
    default:
      return { type: 'string', ...((type.kind === 'json' || isLongTextColumn(column)) && { format: 'textarea' }) };
  }
}

/** Checkboxes return each choice once, in the order of the type. A list of lines splits and trims its text. */
function isEditableList({ choices }: ColumnType, items: readonly CellValue[]): boolean {
  if (choices)
    return isDeepStrictEqual(
      items,
      choices.filter((choice) => choice !== '' && items.includes(choice)),
    );
  return items.every((item) => /^\S(?:.*\S)?$/.test(formatValue(item)));
}

/** Whether the field for `type` can show the stored `value` and return it unchanged. */
export function isEditableValue(type: ColumnType, value: CellValue | undefined): boolean {
  if (value == null) return true;
  if (Array.isArray(value) && !isEditableList(type.item as ColumnType, value)) return false;
  return isValidValue(type, value) && (value !== '' || type.kind !== 'enum');
}

export function toFormValue(value: CellValue | undefined): unknown {
  return Array.isArray(value) ? value.map(formatValue) : value;
}

/** Converts the value of a field, or one that the application supplied. Returns undefined if `type` cannot store it. */
export function toCellValue(type: ColumnType, value: unknown): CellValue | undefined {
  if (value == null) return null;
  if (value instanceof Uint8Array) return type.kind === 'hex' ? value.toHex() : value;
  if (type.item && Array.isArray(value)) {
    const items = value.map((item) => toCellValue(type.item as ColumnType, item));
    return items.includes(undefined) ? undefined : (items as CellValue[]);
  }
  const cell = parseValue(type, toText(type, value));
  return cell !== undefined && isValidValue(type, cell) ? cell : undefined;
}

function toText({ kind }: ColumnType, value: unknown): string {
  if (kind === 'json' && typeof value !== 'string') return JSON.stringify(value);
  if (kind === 'boolean' && /^[01]$/.test(String(value))) return String(String(value) === '1');
  if (kind === 'uuid' || kind === 'hex') return String(value).trim().toLowerCase();
  if (!(value instanceof Date)) return String(value);
  const text = value.toISOString().replace('.000', '');
  return kind === 'date' ? text.slice(0, 10) : kind === 'dateTime' ? text.slice(0, -1) : text;
}
