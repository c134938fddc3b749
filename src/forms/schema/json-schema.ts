// Asks a schema for its JSON Schema. That has no type for a Date or a bigint, so each library is configured to emit one.

import type { StandardJSONSchemaV1 } from '@standard-schema/spec';
import { TEMPORAL_KINDS, type TemporalKind } from '../../calendar/date-values.js';
import { messageOf } from '../../errors/classes.js';
import { badArgument } from '../model/errors.js';

export interface JsonSchema {
  type?: string | string[];
  /** Ours: `date`, `bigint` or a Temporal class such as `PlainDate`, or the library's name for what JSON cannot represent. */
  native?: string;
  $ref?: string;
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  allOf?: JsonSchema[];
  enum?: unknown[];
  const?: unknown;
  default?: unknown;
  /** Ours: the default of a transform's input, which Zod omits from `default`. */
  inputDefault?: unknown;
  /** Ours: whether a default replaces a missing value, even if JSON cannot represent it; and whether it replaces null. */
  hasDefault?: boolean;
  replacesNull?: boolean;
  /** Ours: the digits of literals that are bigints. */
  bigintLiterals?: string[];
  /** Ours, at the root: whether an object without `additionalProperties` passes on undeclared keys. */
  isLooseByDefault?: boolean;
  additionalProperties?: JsonSchema | boolean;
  readOnly?: boolean;
  writeOnly?: boolean;
  title?: string;
  description?: string;
  properties?: Record<string, JsonSchema>;
  required?: string[];
  items?: JsonSchema | boolean;
  prefixItems?: unknown;
  format?: string;
  pattern?: string;
  contentMediaType?: string;
  minLength?: number;
  maxLength?: number;
  minItems?: number;
  maxItems?: number;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  multipleOf?: number;
  /** Ours: the limits of a Date, in milliseconds. */
  earliest?: number | undefined;
  latest?: number | undefined;
}

const NATIVE = new Set(['date', 'bigint', 'file', 'blob', 'set', 'map', 'record']);

const getTimestamp = (limit: unknown): number | undefined => (limit instanceof Date ? limit.getTime() : undefined);

const findTemporalKind = (type: unknown): TemporalKind | undefined =>
  TEMPORAL_KINDS.find((kind) => Temporal[kind] === type);

/** Bigints and dates become text, which a field converts when it loads the value. */
const encodeDefault = (value: unknown): unknown =>
  JSON.parse(JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? String(each) : each)) ?? 'null');

const describeBigintLiterals = (values: readonly unknown[]): JsonSchema | undefined =>
  values.length > 0 && values.every((value) => typeof value === 'bigint')
    ? { bigintLiterals: values.map(String) }
    : undefined;

interface ZodSchema {
  meta?(): { readOnly?: boolean } | undefined;
  _zod: {
    bag: { Class?: unknown };
    def: {
      type: string;
      checks?: { _zod: { def: { check: string; value?: unknown } } }[];
      values?: unknown[];
      innerType?: ZodSchema;
      defaultValue?: unknown;
    };
  };
}

function describeZodDefault({ _zod: { def } }: ZodSchema, json: JsonSchema): void {
  json.hasDefault = true;
  // `default` is a value of the output, so it is omitted after a transform. Zod also omits one that contains a bigint.
  if (json.default !== undefined) json.inputDefault = json.default;
  else if (def.type === 'prefault' || (def.innerType?._zod.def.type !== 'pipe' && (json.native || json.bigintLiterals)))
    json.inputDefault = encodeDefault(def.defaultValue);
}

const hasReadOnlyMetadata = (schema: ZodSchema | undefined): boolean =>
  schema !== undefined && (schema.meta?.()?.readOnly ?? hasReadOnlyMetadata(schema._zod.def.innerType));

const LIBRARY_OPTIONS: Readonly<Record<string, Record<string, unknown>>> = {
  zod: {
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }: { zodSchema: ZodSchema; jsonSchema: JsonSchema }) {
      const { type, checks = [], values = [] } = zodSchema._zod.def;
      const native = NATIVE.has(type) ? type : findTemporalKind(zodSchema._zod.bag.Class);
      if (native) jsonSchema.native = native;
      if (type === 'literal') Object.assign(jsonSchema, describeBigintLiterals(values));
      if (type === 'default' || type === 'prefault') describeZodDefault(zodSchema, jsonSchema);
      // On an object or an array, `.readonly()` only freezes the output.
      const isContainer = /"type":"(?:object|array)"|"\$ref"/.test(
        type === 'readonly' ? JSON.stringify(jsonSchema) : '',
      );
      if (isContainer && !hasReadOnlyMetadata(zodSchema)) delete jsonSchema.readOnly;
      if (type !== 'date') return;
      for (const { _zod } of checks) {
        if (_zod.def.check === 'greater_than') jsonSchema.earliest = getTimestamp(_zod.def.value);
        if (_zod.def.check === 'less_than') jsonSchema.latest = getTimestamp(_zod.def.value);
      }
    },
  },
  valibot: {
    errorMode: 'ignore',
    overrideSchema: ({
      valibotSchema: { type, class: instanceClass, literal, options = [literal], default: defaultValue },
      jsonSchema,
    }: {
      valibotSchema: { type: string; class?: unknown; literal?: unknown; options?: unknown[]; default?: unknown };
      jsonSchema: JsonSchema;
    }): JsonSchema => {
      const native = NATIVE.has(type) ? type : findTemporalKind(instanceClass);
      return {
        ...jsonSchema,
        ...(native && { native }),
        ...describeBigintLiterals(options),
        ...(type === 'loose_object' && { additionalProperties: true }),
        ...(defaultValue != null && { hasDefault: true, replacesNull: type.startsWith('null') }),
      };
    },
    // Several kinds of time share one format.
    overrideAction({
      valibotAction,
      jsonSchema,
    }: {
      valibotAction: { type: string; requirement?: unknown };
      jsonSchema: JsonSchema;
    }) {
      const { type, requirement } = valibotAction;
      if (type === 'min_value' && getTimestamp(requirement))
        return { ...jsonSchema, earliest: getTimestamp(requirement) };
      if (type === 'max_value' && getTimestamp(requirement))
        return { ...jsonSchema, latest: getTimestamp(requirement) };
      if (type === 'decimal') return { ...jsonSchema, format: type };
      return type.startsWith('iso_') && requirement instanceof RegExp
        ? { ...jsonSchema, pattern: requirement.source }
        : undefined;
    },
  },
  arktype: {
    fallback: {
      date: ({ base, after, before }: { base: JsonSchema; after?: Date; before?: Date }) => ({
        ...base,
        native: 'date',
        earliest: getTimestamp(after),
        latest: getTimestamp(before),
      }),
      unit: ({ base, unit }: { base: JsonSchema; unit: unknown }) => ({ ...base, ...describeBigintLiterals([unit]) }),
      defaultValue: ({ value }: { value: unknown }) => encodeDefault(value),
      default: ({ base, domain, proto }: { base: JsonSchema; domain?: string; proto?: { name: string } }) => {
        const native = domain ?? findTemporalKind(proto) ?? proto?.name.toLowerCase();
        return native ? { ...base, native } : base;
      },
    },
  },
};

export function toJsonSchema(schema: StandardJSONSchemaV1): JsonSchema {
  const { vendor, jsonSchema } = schema?.['~standard'] ?? {};
  if (!jsonSchema) {
    const fix =
      vendor === 'valibot'
        ? 'pass it through toStandardJsonSchema of the package @valibot/to-json-schema'
        : 'Zod does from 4.2, but not zod/mini, and ArkType does';
    throw badArgument(`formFor takes a Standard Schema that offers JSON Schema; ${fix}`);
  }
  try {
    const json = jsonSchema.input({ target: 'draft-2020-12', libraryOptions: LIBRARY_OPTIONS[vendor] });
    return { ...json, isLooseByDefault: vendor === 'arktype' };
  } catch (error) {
    throw badArgument(`formFor: ${vendor} could not describe the schema: ${messageOf(error)}`);
  }
}
