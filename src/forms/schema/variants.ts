// Flattens a discriminated union into the properties of one object, each with the conditions under which it exists.
import { isDeepEqual } from '../../calendar/deep-equal.js';
import type { Condition } from '../model/conditions.js';
import type { Property, Shape } from './shape-types.js';

export interface Variant {
  readonly shape: Shape;
  /** The title of the variant's own schema. */
  readonly caption: string | undefined;
}

/** A variant, or a group of them, and the values of the discriminators that select it. */
interface Selection {
  readonly condition: Condition;
  readonly properties: readonly Property[];
}

const findProperty = ({ shape }: Variant, key: string): Shape | undefined =>
  shape.properties?.find(([name]) => name === key)?.[1];

/** Returns the literals that `variant` takes for `key`; none if it takes other values. */
function getLiterals(variant: Variant, key: string): unknown[] {
  const { kind, choices, takesNull, isOptional, hasDefault } = findProperty(variant, key) ?? {};
  if (!choices) return kind === 'a value of any type' && takesNull ? [null] : [];
  return [...choices.map(([value]) => value), ...(takesNull || (isOptional && !hasDefault) ? [null] : [])];
}

/** Returns the groups into which `key` divides `variants`, if no literal is in two of them. */
function partitionByKey(variants: readonly Variant[], key: string): Variant[][] | undefined {
  const groups = [...Map.groupBy(variants, (variant) => getLiterals(variant, key).map(String).sort().join('\0'))];
  const literals = groups.flatMap(([, [first]]) => getLiterals(first as Variant, key));
  const isPartition = groups.every(([name]) => name !== '') && new Set(literals).size === literals.length;
  return groups.length > 1 && isPartition ? groups.map(([, group]) => group) : undefined;
}

/** Returns the entries of `shapes` that all of them have. */
export function getCommonEntries<Entries extends object>([first, ...others]: readonly Entries[]): Partial<Entries> {
  const isCommon = ([key, value]: [string, unknown]): boolean =>
    others.every((other) => isDeepEqual(Reflect.get(other, key), value));
  return Object.fromEntries(Object.entries(first ?? {}).filter(isCommon)) as Partial<Entries>;
}

/** Returns one choice among the literals of all `groups`. The title of a variant, or else of its literal, is its text. */
function createDiscriminator(groups: readonly Variant[][], key: string): Shape {
  const shapes = groups.map(([first]) => findProperty(first as Variant, key) as Shape);
  const { const: _, ...common } = getCommonEntries(shapes);
  const variantCaptions = groups.map((group) => getCommonEntries(group).caption);
  const choices = shapes.flatMap(({ choices: own = [], title }, index) => {
    const caption = variantCaptions[index];
    const isUnique = variantCaptions.filter((other) => other === caption).length === 1;
    const text = (isUnique ? caption : undefined) ?? (common.title === undefined ? title : undefined);
    return own.map(([value, ownText]) => [value, (own.length === 1 && text) || ownText] as const);
  });
  const withDefault = shapes.find((shape) => 'default' in shape);
  return {
    ...common,
    kind:
      choices.length > 1 && choices.every(([value, text]) => typeof value === 'boolean' && text === String(value))
        ? 'boolean'
        : 'choice',
    choices,
    isDiscriminator: true,
    takesNull: shapes.some(({ takesNull }) => takesNull),
    isOptional: shapes.some(({ isOptional }) => isOptional),
    ...(withDefault && { default: withDefault.default, hasDefault: true }),
  };
}

/** A group may need a second discriminator, as in a union of unions. Undefined if the variants cannot be told apart. */
function selectVariants(variants: readonly Variant[], condition: Condition): Selection[] | undefined {
  const properties = (variants[0]?.shape.properties ?? []).filter(([key]) => !condition.some(([used]) => used === key));
  if (variants.length === 1) return [{ condition, properties }];
  for (const [key] of properties) {
    const groups = partitionByKey(variants, key);
    const inner = groups?.map((group) =>
      selectVariants(group, [...condition, [key, getLiterals(group[0] as Variant, key)]]),
    );
    if (groups && inner?.every((selections) => selections !== undefined))
      return [{ condition, properties: [[key, createDiscriminator(groups, key)]] }, ...inner.flat()];
  }
  return undefined;
}

const isSameScalarType = (a: Shape, b: Shape): boolean =>
  !/^(?:object|array|choice)$/.test(a.kind) &&
  a.kind === b.kind &&
  a.format === b.format &&
  a.writeOnly === b.writeOnly;

/**
 * Returns the properties of all `variants`, or undefined if they have no discriminator. A property that is the same in
 * several variants is listed once, so its input is shared. A key occurs more than once if its schema differs.
 */
export function flattenVariants(variants: readonly Variant[]): Property[] | undefined {
  const selections = selectVariants(variants, []);
  if (!selections) return undefined;
  const entries: { key: string; shape: Shape; conditions: Condition[] }[] = [];
  for (const { condition, properties } of selections) {
    for (const [key, shape] of properties) {
      const known = entries.find((entry) => entry.key === key && isDeepEqual(entry.shape, shape));
      if (known) known.conditions.push(condition);
      else entries.push({ key, shape, conditions: [condition] });
    }
  }
  // What precedes the discriminator in the schema stays there, if every variant has it.
  const keys = (variants[0]?.shape.properties ?? []).map(([key]) => key);
  const leadingKeys = keys.slice(0, keys.indexOf(entries[0]?.key as string));
  const properties = entries.map(({ key, shape, conditions }): Property => {
    const isInAll = conditions.length === variants.length || conditions[0]?.length === 0;
    if (isInAll) return [key, shape];
    const namesakes = entries.filter((entry) => entry.key === key);
    const isShared = namesakes.length > 1 && namesakes.every((entry) => isSameScalarType(entry.shape, shape));
    return [key, { ...shape, conditions, ...(isShared && { loadsAnyVariant: true }) }];
  });
  const isLeading = ([key, { conditions }]: Property): boolean => !conditions && leadingKeys.includes(key);
  return [...properties.filter(isLeading), ...properties.filter((property) => !isLeading(property))];
}
