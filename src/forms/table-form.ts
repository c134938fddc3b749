import { FieldsetForm, FORM_OPTIONS, type FormOptions } from './form.js';
import type { ChoiceOf, PathOf, ValueOf } from './model/attribute-types.js';
import type { Choices } from './model/choices.js';
import type { HTMLTag } from './model/element.js';
import { badArgument, checkOptions } from './model/errors.js';
import { TABLE_OPTIONS, type TableOptions } from './table/options.js';
import { IteratorTable } from './table/table.js';

export interface TableFormOptions<Item = unknown> extends FormOptions<Item[]>, TableOptions<Item> {}

const only = (options: object, names: readonly string[]): object =>
  Object.fromEntries(Object.entries(options).filter(([name]) => names.includes(name)));

/** A form whose model is a list: one table, with a column for each field. */
export class TableForm<Item = unknown> extends FieldsetForm<Item[]> {
  readonly table: IteratorTable<Item>;

  constructor(title: string, columns: readonly HTMLTag<Item>[], options: TableFormOptions<NoInfer<Item>> = {}) {
    checkOptions(`The form ${JSON.stringify(title)}`, options, [...new Set([...FORM_OPTIONS, ...TABLE_OPTIONS])]);
    const { htmlAttrs: _, ...shared } = options;
    const table = new IteratorTable<Item>('rows', null, columns, [], only(shared, TABLE_OPTIONS));
    super(title, [table], only(options, FORM_OPTIONS));
    this.table = table;
  }

  /** @internal */
  override get subjectPath(): readonly string[] {
    return [this.table.attr];
  }

  override load(items: Item[]): this {
    if (!Array.isArray(items)) throw badArgument(`The form "${this.title}" loads an array`);
    return super.load(items);
  }

  override setChoices<Attr extends PathOf<Item>>(attr: Attr, choices: Choices<ChoiceOf<ValueOf<Item, Attr>>>): void;
  override setChoices(attr: never, choices: never): void;
  override setChoices(attr: never, choices: never): void {
    super.setChoices(attr, choices);
  }
}
