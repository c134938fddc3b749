import { didYouMean } from '../../errors/suggest.js';
import { labelFor } from '../../text/label.js';
import { getRules } from '../define.js';
import { MultipleChoiceField, SelectField } from '../fields/choice-fields.js';
import { ComputedField, type ComputedOptions } from '../fields/computed-field.js';
import type { DataHTMLTag, FieldSettings } from '../fields/field.js';
import { LookupField } from '../fields/lookup-field.js';
import { MultipleLookupField } from '../fields/multiple-lookup-field.js';
import { DecimalField } from '../fields/number-fields.js';
import { SearchField } from '../fields/search-field.js';
import { PasswordField, TextField } from '../fields/text-fields.js';
import { DateTimeField } from '../fields/time-fields.js';
import { UploadField } from '../fields/upload-field.js';
import { type Choices, toPairs } from '../model/choices.js';
import type { Condition } from '../model/conditions.js';
import { HTMLTag } from '../model/element.js';
import { badArgument, checkOptions } from '../model/errors.js';
import { isUnsafeAttr } from '../model/paths.js';
import { Rule } from '../model/rules.js';
import { changeSettings, createVisibilitySettings } from '../model/settings.js';
import { cloneTag, isField } from '../model/tree.js';
import { FieldGroup } from '../rendering/group.js';
import { IteratorTable } from '../table/table.js';
import { getAbsenceSettings, getBlank, getEmptinessSettings } from './blanks.js';
import { getPropertyId } from './defaults.js';
import { HiddenField, RestField, SECRET_KEY } from './own-fields.js';
import { createPlaceholder } from './placeholder.js';
import { type FieldPlan, planField, planFileField, planValueType } from './plan-field.js';
import type { Property, Shape } from './shape-types.js';
import type { FieldChange, FieldOverrides } from './types.js';

interface BuilderOptions {
  readonly fields?: Readonly<Record<string, FieldChange | undefined>>;
  readonly computed?: Readonly<Record<string, ComputedOptions['compute']>>;
  readonly order?: readonly string[];
  readonly timeZone?: string;
  readonly translate: (text: string) => string;
}

/** The location of a value: its path in the whole schema, and its attribute in the form or in its row. */
interface ValueLocation {
  readonly path: string;
  readonly attr: string;
  readonly label: string;
  /** The path, made unique among the variants of a union. */
  readonly id: string;
  /** The conditions of the unions around the value, in its form or row. */
  readonly conditions?: readonly Condition[] | undefined;
  /** Whether it is in an object that may be omitted. */
  readonly isInOptional?: boolean;
}

const joinSteps = (start: string, key: string): string => (start ? `${start}.${key}` : key);

/** Returns the conditions under which both `parent` and its property with `conditions` exist. */
function combineConditions(
  parent: ValueLocation,
  conditions: readonly Condition[] | undefined,
): ValueLocation['conditions'] {
  const own = conditions?.map(
    (condition): Condition => condition.map(([key, literals]) => [joinSteps(parent.attr, key), literals]),
  );
  return own && parent.conditions
    ? parent.conditions.flatMap((outer) => own.map((inner) => [...outer, ...inner]))
    : (own ?? parent.conditions);
}

/** Returns the `readOnly` and `writeOnly` of a container, which apply to all that it contains. */
const getAccess = ({ readOnly, writeOnly }: Shape): Partial<Shape> => ({
  ...(readOnly && { readOnly }),
  ...(writeOnly && { writeOnly }),
});

const COMPUTED_SHAPE: Shape = { kind: 'computed' };

/** Turns a schema's shape into the elements of a form. */
export class Builder {
  readonly #options: BuilderOptions;
  readonly #paths: string[] = [];

  constructor(options: BuilderOptions) {
    this.#options = options;
  }

  build(root: Shape): HTMLTag[] {
    if (root.kind !== 'object') {
      const what = /^an? /.test(root.kind) ? root.kind : `of the type ${root.kind}`;
      const fix = root.kind.includes('union') ? 'use a discriminated union of objects' : 'put it under a key of one';
      throw badArgument(`formFor takes the schema of an object, but this one is ${what}; ${fix}`);
    }
    const children = this.#buildChildren(root, { path: '', attr: '', label: '', id: '' });
    const { fields = {}, computed = {}, order = [] } = this.#options;
    const unknown = [...Object.keys({ ...computed, ...fields }), ...order].find((path) => !this.#paths.includes(path));
    if (unknown === undefined) return children;
    throw badArgument(
      `formFor: the form has no "${unknown}"${didYouMean(unknown, this.#paths) || `; it has ${this.#paths.join(', ')}`}`,
    );
  }

  #buildChildren(object: Shape, parent: ValueLocation): HTMLTag[] {
    const { properties = [] } = object;
    const [pathStart, declaredKeys] = [joinSteps(parent.path, ''), [...new Set(properties.map(([key]) => key))]];
    const { order = [], computed = {} } = this.#options;
    const rank = (key: string): number =>
      order.includes(pathStart + key) ? order.indexOf(pathStart + key) : order.length;
    const computedKeys = Object.keys(computed).flatMap((path) =>
      path.startsWith(pathStart) && !path.includes('.', pathStart.length) ? path.slice(pathStart.length) : [],
    );
    const takenKey = computedKeys.find((key) => declaredKeys.includes(key));
    if (takenKey) throw badArgument(`formFor: "${pathStart}${takenKey}" in computed is a key of the schema; rename it`);
    const children = [...properties, ...computedKeys.map((key): Property => [key, COMPUTED_SHAPE])]
      .sort(([a], [b]) => rank(a) - rank(b))
      .map((property) => this.#buildProperty(property, object, parent));
    if (!object.isLoose) return children;
    const rest = new RestField(parent.attr ? parent.attr.split('.') : [], declaredKeys);
    return [...children, rest];
  }

  #buildProperty(property: Property, object: Shape, parent: ValueLocation): HTMLTag {
    const [key, own] = property;
    const [path, attr] = [joinSteps(parent.path, key), joinSteps(parent.attr, key)];
    if (key === '' || key.includes('.') || isUnsafeAttr(attr))
      throw badArgument(
        `formFor cannot render "${path}": the key ${JSON.stringify(key)} cannot be a step of a path; rename it`,
      );
    this.#paths.push(path);
    const { translate } = this.#options;
    const inherited = Object(object.default)[key];
    const shape = {
      ...own,
      ...getAccess(object),
      ...(inherited !== undefined && { default: inherited }),
      ...(own.description && { description: translate(own.description) }),
    };
    const [id, conditions] = [getPropertyId(parent.id, property), combineConditions(parent, own.conditions)];
    const location = { ...parent, path, attr, id, conditions, label: translate(own.title ?? labelFor(key)) };
    const element = own === COMPUTED_SHAPE ? this.#buildComputed(location) : this.#buildElement(shape, location);
    const needsPlaceholder = own !== COMPUTED_SHAPE && element.tagSettings.visible && !own.isOptional;
    changeSettings([element], {
      ...(conditions && { conditions }),
      ...(inherited !== undefined && own.isOptional && !own.hasDefault && { hasInheritedPreset: true }),
      ...(needsPlaceholder && { placeholder: [createPlaceholder(own)] }),
      ...(isField(element) && this.#getValueSettings(shape, element, location)),
    });
    return element;
  }

  #getValueSettings(shape: Shape, field: DataHTMLTag, { path, attr, id }: ValueLocation): Partial<FieldSettings> {
    const valueType = planValueType(shape, Reflect.get(field.tagSettings, 'timeZone') ?? this.#options.timeZone);
    return {
      ...(valueType && { valueType }),
      // Its functions know a record by the value that the database returned.
      ...(field instanceof SearchField && { loadsRawValues: true }),
      ...(path !== attr && shape.hasDefault && { presetId: id }),
      ...(shape.loadsAnyVariant && { loadsAnyVariant: true }),
      ...(shape.isDiscriminator && { isDiscriminator: true }),
      ...(shape.writeOnly && { isWriteOnly: true }),
      ...(shape.readOnly && !field.isHidden && !('static' in field.tagSettings) && { static: true, isReadOnly: true }),
    };
  }

  #buildComputed({ path, attr, label: defaultLabel }: ValueLocation): HTMLTag {
    const { fields = {}, computed = {} } = this.#options;
    const { label = defaultLabel, ...options } = { ...(fields[path] as FieldOverrides | undefined) };
    return new ComputedField(label, attr, { ...options, compute: computed[path] } as ComputedOptions);
  }

  #buildElement(shape: Shape, location: ValueLocation): HTMLTag {
    const { fields = {} } = this.#options;
    const change = Object.hasOwn(fields, location.path) ? fields[location.path] : undefined;
    const [only] =
      shape.kind === 'choice' &&
      shape.choices?.length === 1 &&
      ('const' in shape || shape.bigintLiterals) &&
      !getBlank(shape)
        ? shape.choices
        : [];
    if (change === false || (change === undefined && only)) {
      const field = new HiddenField(location.label, location.attr, {
        blank: shape.takesNull && !shape.isOptional ? null : undefined,
      });
      changeSettings([field], {
        ...getAbsenceSettings(shape),
        ...(only && { preset: only[0] }),
        ...(shape.isOptional && !shape.takesNull && { rejectedBlanks: [null] }),
      });
      return field;
    }
    if (change instanceof HTMLTag) return this.#supplied(change, shape, location);
    if (change !== undefined && (typeof change !== 'object' || change === null))
      throw badArgument(`formFor: "${location.path}" in fields must be a field, options for one, or false`);
    const { label = location.label, ...overrides }: FieldOverrides = change ?? {};
    const isChosen = overrides.choices ?? overrides.lookup;
    if (!isChosen && shape.kind === 'object') {
      checkOptions(`formFor: "${location.path}"`, change ?? {}, ['label', 'visible']);
      const optional = 'default' in shape ? undefined : getBlank(shape);
      const group = new FieldGroup(
        label,
        location.attr,
        this.#buildChildren(shape, { ...location, ...(optional && { isInOptional: true }) }),
        optional,
      );
      const visibility = createVisibilitySettings(`formFor: "${location.path}"`, overrides.visible);
      group.tagSettings = { ...group.tagSettings, ...getAbsenceSettings(shape), ...visibility };
      return group;
    }
    if (!isChosen && shape.item?.kind === 'object')
      return this.#buildTable(shape, shape.item, { ...location, label }, overrides);
    return this.#buildField(shape, { ...location, label }, overrides);
  }

  #buildTable(shape: Shape, item: Shape, { path, attr, label, id }: ValueLocation, overrides: FieldOverrides): HTMLTag {
    const { minItems, maxItems, readOnly } = shape;
    const absence = getAbsenceSettings(shape);
    // It keeps no items, so the list that was loaded is never changed and may contain unstorable values.
    const options = {
      label,
      ...(!readOnly && { newItem: {} }),
      removable: !readOnly,
      reorderable: overrides.removable ?? !readOnly,
      key: 'id',
      storeItems: false,
      ...(maxItems !== undefined && { maxRows: maxItems }),
    };
    const columns = this.#buildChildren({ ...item, ...getAccess(shape) }, { path, attr: '', label, id });
    const table = new IteratorTable(attr, null, columns, [], {
      ...options,
      ...(overrides as object),
    });
    const least = minItems && !readOnly && !absence.whenEmpty && { minRows: minItems };
    table.tagSettings = { ...table.tagSettings, preset: shape.default ?? [], ...absence, ...least };
    return table;
  }

  #planField(
    shape: Shape,
    path: string,
    { choices, lookup, timeZone, precision, decimals }: FieldOverrides,
  ): FieldPlan {
    if (lookup) return { type: shape.kind === 'array' ? MultipleLookupField : LookupField, options: lookup };
    if (choices) return { type: shape.kind === 'array' ? MultipleChoiceField : SelectField };
    if ((timeZone || precision) && shape.kind === 'date')
      return { type: DateTimeField, options: { as: 'Date', timeZone: this.#options.timeZone } };
    if (decimals !== undefined && shape.kind === 'string') return { type: DecimalField };
    // A text box would show it, and write it back into the page.
    if (shape.kind === 'string' && SECRET_KEY.test(path)) return { type: PasswordField };
    const plan = planField(shape, this.#options.timeZone);
    if (plan)
      return shape.writeOnly && plan.type === TextField && shape.kind === 'string' ? { type: PasswordField } : plan;
    const { kind, item } = shape;
    const what = item
      ? `a list of ${/^an? /.test(item.kind) ? `which each item is ${item.kind}` : `${item.kind}s`}`
      : kind;
    throw badArgument(
      `formFor cannot render "${path}", which is ${what}. Supply a field, as in { fields: { '${path}': new TextField('Label') } }, or false to leave it out`,
    );
  }

  #buildField(shape: Shape, { path, attr, label, isInOptional }: ValueLocation, overrides: FieldOverrides): HTMLTag {
    const plan = this.#planField(shape, path, overrides);
    const { choices = plan.choices && this.#translated(plan.choices), lookup: _, ...supplied } = overrides;
    const htmlAttrs = { ...(plan.options as FieldOverrides | undefined)?.htmlAttrs, ...supplied.htmlAttrs };
    const options = {
      ...(shape.description && { hint: shape.description }),
      ...plan.options,
      ...supplied,
      ...(Object.keys(htmlAttrs).length > 0 && { htmlAttrs }),
    };
    const middle = choices ? [withBlank(choices, shape, isInOptional)] : [];
    const field = Reflect.construct(plan.type, [label, attr, ...middle, options]) as DataHTMLTag;
    field.tagSettings = { ...getEmptinessSettings(shape, field), ...plan.settings, ...field.tagSettings };
    return field;
  }

  #translated(choices: Choices<unknown>): Choices<unknown> {
    // To gettext, the empty message represents the catalogue's header.
    return toPairs(choices).map(([value, text]) => [value, text && this.#options.translate(text)] as const);
  }

  /** A copy, since the options may serve many forms. */
  #supplied(supplied: HTMLTag, shape: Shape, { path, attr }: ValueLocation): HTMLTag {
    if (!isField(supplied))
      throw badArgument(`formFor: "${path}" in fields must be a field, options for one, or false`);
    const field = cloneTag(supplied);
    const rules = getRules(supplied).map(([option, rule]) => [option, new Rule(rule.validator)]);
    const hint = shape.description && { hint: shape.description };
    field.tagSettings = {
      ...hint,
      ...getEmptinessSettings(shape, field),
      ...(field instanceof UploadField && planFileField(shape)?.settings),
      ...supplied.tagSettings,
      ...Object.fromEntries(rules),
      attr,
    };
    return field;
  }
}

/** An optional choice can be undone, and so can one in an optional object. */
function withBlank(choices: Choices<unknown>, shape: Shape, isInOptional = false): Choices<unknown> {
  const pairs = toPairs(choices).map(([value, text]) => [value, text] as const);
  const hasNoBlank = shape.kind === 'array' || (('default' in shape || shape.hasDefault) && !shape.takesNull);
  const optional = hasNoBlank ? undefined : (getBlank(shape) ?? (isInOptional && { blank: undefined }));
  return optional && !pairs.some(([value]) => value == null || value === '') ? [[optional.blank, ''], ...pairs] : pairs;
}
