import { ApplicationError } from '../../errors/classes.js';
import { answerToPythonNames } from '../../python/values/index.js';
import type { CellPath, ChoiceOf, PathOf, ValueOf } from './attribute-types.js';
import { type Choices, toPairs } from './choices.js';
import { matchesAnyCondition } from './conditions.js';
import type { Conflict } from './conflict.js';
import type { DataHTMLTag, IteratorTable, RenderContext } from './element-types.js';
import { badArgument, readOr } from './errors.js';
import type { HtmlAttrs } from './html.js';
import { readAttr } from './paths.js';
import { changeSettings, type Settings } from './settings.js';
import { findChoiceFields, getMember } from './tree.js';

type ItemOf<Current> = NonNullable<Current> extends readonly (infer Item extends object)[] ? Item : never;
type TableOf<Current> = IteratorTable<unknown extends Current ? unknown : ItemOf<Current>>;

/** A list of objects may be in a table, or in a multiple choice. */
type FieldOf<Model, Current> = DataHTMLTag<Model, Current> &
  ([ItemOf<Current>] extends [never]
    ? unknown
    : Pick<
        TableOf<Current>,
        'rows' | 'selectedRows' | 'append' | 'remove' | 'removeSelected' | 'total' | 'exactTotal'
      >);

/** The columns of the model's tables, such as `lines.category`. */
type ColumnOf<Model> = {
  [Attr in PathOf<Model>]: [ItemOf<ValueOf<Model, Attr>>] extends [never]
    ? never
    : `${Attr}.${PathOf<ItemOf<ValueOf<Model, Attr>>>}`;
}[PathOf<Model>];

const NO_TAGS: readonly HTMLTag[] = [];

/** The base of everything in a form. */
export abstract class HTMLTag<Model = unknown> {
  /** Never set. It lets TypeScript hand the model's type down from a form to its fields. */
  declare readonly modelType?: (model: Model) => void;
  /** @internal */
  tagSettings: Settings;
  /** @internal */
  declare failureMessages?: string[];
  /** @internal Set on a field or a row that another user has changed too, until this user chooses a version. */
  declare conflict?: Conflict;
  /** @internal Set where a live form keeps the messages up to date: the user has left it, or a validation rejected it. */
  declare validationState?: 'blurred' | 'rejected';
  /** @internal Set while its condition, or that of a container, is false. It is then not rendered, validated or merged. */
  declare isInactive?: true;
  /** @internal For a computed field or a table: the row or form that it is in, and the form. It lasts for the request. */
  declare scopes?: readonly [scope: AnyTag, form: AnyTag];

  constructor(htmlAttrs?: HtmlAttrs) {
    this.tagSettings = htmlAttrs ? { htmlAttrs } : {};
  }

  get htmlAttrs(): HtmlAttrs | undefined {
    return this.tagSettings.htmlAttrs;
  }

  set htmlAttrs(htmlAttrs: HtmlAttrs) {
    this.tagSettings = { ...this.tagSettings, htmlAttrs };
  }

  /** @internal */
  get tagKind(): 'field' | 'table' | 'group' | 'layout' {
    return 'layout';
  }

  /** @internal Whether the element takes no room in a layout. */
  get isHidden(): boolean {
    return false;
  }

  /** @internal Returns the function that decides whether the element is active, if it has one. */
  getCondition(): ((values: Record<string, unknown>, formValues: Record<string, unknown>) => unknown) | undefined {
    const { visible, conditions } = this.tagSettings;
    const isVisible = visible?.validator as ReturnType<HTMLTag['getCondition']>;
    if (!conditions) return isVisible;
    return (values, formValues) =>
      matchesAnyCondition(conditions, (attr) => readAttr(values, attr)) &&
      (!isVisible || isVisible(values, formValues));
  }

  /** @internal Fetches what the element needs in order to be rendered. */
  prepare(): void | Promise<void> {}

  /** @internal Puts away what only helped to fill it in, once the form has been accepted. */
  afterAcceptance(): void {}

  /** The element's markup. */
  abstract toHtml(rendering: RenderContext): string;

  /** @internal The elements directly inside this one. */
  innerTags(): readonly HTMLTag[] {
    return NO_TAGS;
  }

  /** Copies the model's attributes into the fields. Unsaved edits are lost. */
  load(model: Model): this {
    for (const part of this.innerTags()) part.load(model);
    return this;
  }

  /** Empties the fields and drops the messages. The model is unchanged. */
  clear(): void {
    for (const part of this.innerTags()) part.clear();
  }
}

/** An element, whatever its model. */
export type AnyTag = HTMLTag<never>;

/** The base of containers. */
export abstract class HTMLTreeTag<Model = unknown> extends HTMLTag<Model> {
  readonly children: HTMLTag<Model>[];

  constructor(children: Iterable<HTMLTag<Model>>, htmlAttrs?: HtmlAttrs) {
    super(htmlAttrs);
    const isList = typeof children === 'object' && children !== null && Symbol.iterator in children;
    this.children = isList ? [...children] : [];
    if (!isList || !this.children.every((child) => child instanceof HTMLTag)) {
      throw badArgument(`${new.target.name} takes a list of form elements, such as fields and labels`);
    }
  }

  /** @internal */
  override innerTags(): readonly HTMLTag[] {
    return this.children as HTMLTag[];
  }

  /** Finds a field or a table by its attribute, or else by its label; and a cell by a path such as `lines[0].price`. */
  getField<Attr extends PathOf<Model>>(attr: Attr): FieldOf<Model, ValueOf<Model, Attr>>;
  getField(label: string): DataHTMLTag<Model>;
  getField(name: string): unknown {
    return getMember(this, name);
  }

  /** What a field contains now, without merging. If its text cannot be read, it returns `fallback` or else throws FieldValidationError. */
  getValue<Attr extends PathOf<Model>>(attr: Attr): ValueOf<Model, Attr>;
  getValue<Attr extends PathOf<Model>, Fallback>(attr: Attr, fallback: Fallback): ValueOf<Model, Attr> | Fallback;
  getValue(attr: string, ...fallback: unknown[]): unknown {
    return readOr(() => getMember(this, attr).getValue(), fallback);
  }

  /** Replaces the options of the choice fields for this attribute; in a table, those of every row, or of one cell. */
  setChoices<Attr extends PathOf<Model>>(attr: Attr, choices: Choices<ChoiceOf<ValueOf<Model, Attr>>>): void;
  setChoices(column: ColumnOf<Model> | CellPath, choices: Choices<unknown>): void;
  setChoices(attr: string, choices: Choices<unknown>): void {
    const fields = findChoiceFields(this, attr);
    if (fields.length === 0) throw new ApplicationError('bad-field', `No choice field has the attribute "${attr}"`);
    const listed = toPairs(choices).map(([value, text]) => [value, text] as const);
    for (const [earlier, sharingFields] of Map.groupBy(fields, (field) => field.tagSettings.choices)) {
      changeSettings(sharingFields, { choices: toPairs(listed, earlier) });
    }
  }

  /** The markup of each child. */
  protected childrenHtml(rendering: RenderContext): string[] {
    return this.children.map((child) => (child.isInactive ? '' : child.toHtml(rendering)));
  }
}

answerToPythonNames(HTMLTag);

type Implementation = AnyTag;

declare module './element-types.js' {
  interface ElementTypes<Model, Value> {
    anyTag: Implementation;
  }
}
