// Reads a JSON Schema as a Shape.
import { TEMPORAL_KINDS } from '../../calendar/date-values.js';
import { matchesAnyCondition } from '../model/conditions.js';
import { readStep } from '../model/paths.js';
import type { JsonSchema } from './json-schema.js';
import type { Shape } from './shape-types.js';
import { flattenVariants, getCommonEntries } from './variants.js';

const NATIVE_KINDS = ['date', 'bigint', ...TEMPORAL_KINDS];

function getEnumValues(json: JsonSchema): unknown[] | undefined {
  const values = 'const' in json ? [json.const] : json.enum;
  return json.bigintLiterals ? json.bigintLiterals.map(BigInt) : values;
}

function joined(parts: readonly JsonSchema[]): JsonSchema {
  const all: JsonSchema = Object.assign({}, ...parts);
  if (!all.properties) return all;
  const properties = Object.assign({}, ...parts.map((part) => part.properties));
  return { ...all, properties, required: parts.flatMap((part) => part.required ?? []) };
}

class Reader {
  readonly #root: JsonSchema;

  constructor(root: JsonSchema) {
    this.#root = root;
  }

  /** `refs` lists the references that lead here. Each one that is followed is appended. */
  #resolved(json: JsonSchema, refs: string[]): JsonSchema {
    const { $ref, allOf, ...own } = json;
    if ($ref === undefined) return allOf ? joined([...allOf.map((part) => this.#resolved(part, refs)), own]) : own;
    if (refs.includes($ref)) return { native: 'schema that contains itself' };
    refs.push($ref);
    const steps = $ref
      .split('/')
      .slice(1)
      .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
    return { ...this.#resolved(steps.reduce(readStep, this.#root) ?? {}, refs), ...own };
  }

  /** The branches of a union, flattened. Each has what was said of the whole, and its own title apart. */
  #branches(json: JsonSchema, outer: readonly string[]): { json: JsonSchema; refs: string[]; caption?: string }[] {
    const refs = [...outer];
    const { anyOf, oneOf, ...own } = this.#resolved(json, refs);
    const parts = anyOf ?? oneOf ?? (Array.isArray(own.type) ? own.type.map((type) => ({ type })) : undefined);
    if (!parts) return [{ json: own, refs }];
    const { type: _, ...shared } = own;
    return parts.flatMap((part) =>
      this.#branches(part, refs).map((branch) => {
        const { title, ...inner } = branch.json;
        const isOption = getEnumValues(inner)?.length === 1 && title !== undefined && branch.caption === undefined;
        const isVariant = 'properties' in inner && title !== undefined && branch.caption === undefined;
        return {
          ...branch,
          json: joined([shared, isOption ? inner : branch.json, shared]),
          ...((isOption || isVariant) && { caption: title }),
        };
      }),
    );
  }

  toShape(supplied: JsonSchema, outer: readonly string[]): Shape {
    const all = this.#branches(supplied, outer);
    const takes = (value: unknown): boolean => all.some(({ json }) => getEnumValues(json)?.includes(value));
    const empties = {
      takesNull: !all[0]?.json.replacesNull && (takes(null) || all.some(({ json }) => json.type === 'null')),
      takesEmptyText: takes(''),
    };
    const branches = all.filter(
      ({ json }) => json.type !== 'null' && !getEnumValues(json)?.every((value) => value === null || value === ''),
    );
    const { json = {}, refs = [] } = branches[0] ?? {};
    const { type, properties, items, inputDefault, ...rest } = json;
    const shape = { ...(inputDefault !== undefined && { default: inputDefault }), ...rest, ...empties };
    if (shape.default != null) shape.hasDefault = true;
    if (branches.length > 0 && branches.every((branch) => getEnumValues(branch.json))) {
      const choices = branches.flatMap(({ json: branch, caption }) =>
        (getEnumValues(branch) ?? [])
          .filter((value) => value !== null && value !== '')
          .map((value) => [value, caption ?? String(value)] as const),
      );
      const isBoolean =
        branches.every(({ caption }) => !caption) && choices.every(([value]) => typeof value === 'boolean');
      return { ...shape, kind: isBoolean ? 'boolean' : 'choice', choices };
    }
    if (branches.length > 0 && branches.every((branch) => /^(?:file|blob)$/.test(branch.json.native ?? ''))) {
      const mediaTypes = branches.flatMap((branch) => branch.json.contentMediaType ?? []);
      return { ...shape, kind: 'file', ...(mediaTypes.length === branches.length && { mediaTypes }) };
    }
    if (branches.length > 1) {
      const variants = branches.map((branch) => ({ ...branch, shape: this.toShape(branch.json, branch.refs) }));
      if (variants.some((variant) => variant.shape.kind !== 'object'))
        return { ...shape, kind: 'a union of different types' };
      const flattened = flattenVariants(variants.map(({ shape, caption }) => ({ shape, caption })));
      if (!flattened) return { ...shape, kind: 'a union of objects without a key whose literal selects one of them' };
      const common = getCommonEntries(variants.map((variant) => variant.shape));
      return { ...common, ...empties, kind: 'object', properties: flattened };
    }
    if (json.native) return { ...shape, kind: NATIVE_KINDS.includes(json.native) ? json.native : `a ${json.native}` };
    if (json.prefixItems) return { ...shape, kind: 'a tuple' };
    if (type === 'array')
      return { ...shape, kind: type, item: this.toShape(typeof items === 'object' ? items : {}, refs) };
    if (type !== 'object') return { ...shape, kind: typeof type === 'string' ? type : 'a value of any type' };
    if (!properties) return { ...shape, kind: 'an object without fixed keys' };
    const entries = Object.entries(properties).map(
      ([key, inner]) => [key, { ...this.toShape(inner, refs), isOptional: !json.required?.includes(key) }] as const,
    );
    const isLoose = Boolean(json.additionalProperties ?? this.#root.isLooseByDefault);
    return { ...shape, kind: type, properties: entries, isLoose };
  }
}

export const toShape = (json: JsonSchema): Shape => new Reader(json).toShape(json, ['#']);

/** Returns the shape at `path`, in the variants that `value` selects. */
export function findShape(shape: Shape, [step, ...rest]: readonly string[], value: unknown): Shape | undefined {
  if (step === undefined) return shape;
  const inner =
    shape.item ??
    shape.properties?.find(
      ([key, { conditions }]) => key === step && matchesAnyCondition(conditions, (name) => readStep(value, name)),
    )?.[1];
  return inner && findShape(inner, rest, readStep(value, step));
}

/** Undefined without a pattern, or with one that needs flags which JSON Schema dropped. */
export function matchesPattern({ pattern }: Shape, text: string): boolean | undefined {
  try {
    return pattern === undefined ? undefined : new RegExp(pattern, /\\p\{/i.test(pattern) ? 'u' : '').test(text);
  } catch {
    return undefined;
  }
}
