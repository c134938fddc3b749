import { ApplicationError } from '../../errors/classes.js';
import { getPageCount } from '../../html/pager.js';
import { preserveInputs } from '../fields/preserve-inputs.js';
import type { AttrOf } from '../model/attribute-types.js';
import { isOtherVariant } from '../model/conditions.js';
import { HTMLTag } from '../model/element.js';
import { deleteProperties } from '../model/element-state.js';
import { badArgument, checkOptions, readOr } from '../model/errors.js';
import { digestOf, getIdentity } from '../model/identity.js';
import { isEmptyModel, readAttr, writePath } from '../model/paths.js';
import { Rule } from '../model/rules.js';
import { linkScopes } from '../model/scope.js';
import { createVisibilitySettings, type Settings, shareSettings } from '../model/settings.js';
import { collectTags, getMembers, isActive, isVisible, propagateLanguage } from '../model/tree.js';
import { exactSum, toDecimal } from '../parsing/numbers.js';
import { Row } from '../rendering/layout.js';
import type { RenderContext } from '../rendering/render-context.js';
import { cloneItem } from './clone-item.js';
import { type Summable, TABLE_OPTIONS, type TableOptions } from './options.js';
import { IteratorTableRow } from './row.js';
import { ClassReference, createHeading, createRow, type RowClass } from './row-pattern.js';
import { type RowSnapshot, takeSnapshot } from './row-snapshot.js';
import { renderTable } from './table-html.js';

const MAX_ROW_COUNT = 1000;

/** A list of objects, one on each row. Adding or removing a row changes the list too, and the reverse. */
export class IteratorTable<Item = unknown> extends HTMLTag {
  /** @internal */
  declare tagSettings: Settings & Omit<TableOptions, 'rowSchema' | 'visible'> & { readonly minRows?: number };
  /** Names the table's inputs. A form whose model has a list under this name loads and merges that list. */
  readonly attr: string;
  /** All the rows but the header. */
  readonly children: IteratorTableRow<Item>[] = [];
  /** @internal */
  readonly headers: Row | null;
  /** @internal What makes a row: a class, or columns to copy. */
  readonly pattern: ClassReference | Row;
  /** @internal The application's own array, unless items are not stored. */
  list: Item[] | null = null;
  /** @internal Identifies the items that were removed since the last merge. */
  removed: string[] = [];
  /** @internal What those items contained, by identity. */
  declare removedSnapshots?: Map<string, RowSnapshot>;
  /** @internal Digests of the items that were both added and removed since then. */
  removedNewItems: string[] = [];
  /** @internal The null or undefined that the model had instead of a list, if the form's schema takes one. */
  declare originalValue?: [unknown];
  /** @internal Set if rows were moved since the last merge. */
  declare isReordered?: true;
  /** @internal The direction of the last move, for the focus. */
  declare wasMovedUp?: boolean;
  /** @internal */
  lastRowId = 0;
  /** @internal Null until the table has been rendered. */
  currentPage: number | null = null;

  /** `rows` is a row class, or the fields of one row; with fields, the labels serve when `headers` is null. */
  constructor(
    attr: string,
    headers: Row | null | undefined,
    rows: RowClass<Item> | readonly HTMLTag<Item>[],
    items: Iterable<Item> = [],
    options: TableOptions<NoInfer<Item>> = {},
  ) {
    super();
    const owner = `The table ${JSON.stringify(attr)}`;
    checkOptions(owner, options, TABLE_OPTIONS);
    const { rowSchema, visible, ...settings } = options as TableOptions;
    const { pageSize = 1, storeItems, key } = settings;
    if (typeof attr !== 'string' || (headers && !(headers instanceof Row))) {
      throw badArgument('An IteratorTable takes a name, a Row of headers or null, a row class or fields, and items');
    }
    if (!Number.isInteger(pageSize) || pageSize < 1)
      throw badArgument(`${owner}: pageSize must be 1 or more, not ${pageSize}`);
    if (storeItems === false && key === undefined) throw badArgument(`${owner}: storeItems: false needs a key`);
    this.attr = attr;
    this.tagSettings = {
      ...settings,
      ...createVisibilitySettings(owner, visible),
      ...(rowSchema && { rule: Rule.of(owner, rowSchema) }),
    };
    this.pattern =
      typeof rows === 'function' ? new ClassReference(rows as unknown as RowClass<never>) : new Row(rows as HTMLTag[]);
    this.headers =
      headers ??
      (this.pattern instanceof Row ? new Row(this.pattern.children.filter(isVisible).map(createHeading)) : null);
    this.setItems(items);
  }

  /** @internal */
  override get tagKind(): 'table' {
    return 'table';
  }

  /** @internal */
  override innerTags(): readonly HTMLTag[] {
    const parts = [this.headers, this.pattern].filter((part) => part instanceof HTMLTag);
    return (parts as HTMLTag[]).concat(this.children as HTMLTag[]);
  }

  get label(): string {
    return this.tagSettings.label ?? '';
  }

  /** The messages about the whole table, if it has a label. */
  get errors(): readonly string[] {
    return this.failureMessages ?? [];
  }

  /** @internal */
  get steps(): readonly string[] {
    return this.attr.split('.');
  }

  /** @internal */
  get canAdd(): boolean {
    const { newItem, maxRows = MAX_ROW_COUNT } = this.tagSettings;
    return newItem !== undefined && this.rows.length < maxRows;
  }

  /** The current values of the rows, without merging. Throws FieldValidationError if a cell cannot be read. */
  getValue(): Item[] {
    return this.rows.map((row) => {
      const values = { ...(row.boundItem as object) };
      for (const member of getMembers(row))
        if (member.attr !== undefined) writePath(values, member.steps, member.getValue());
      return values as Item;
    });
  }

  /** The same as `setItems`. */
  setValue(items: Iterable<Item>): void {
    this.setItems(items);
  }

  /** The rows that represent items, in the list's order. */
  get rows(): IteratorTableRow<Item>[] {
    this.syncWithList();
    return this.children.filter((row) => !row.isExtra);
  }

  /** The list. Edits reach its items at `merge`. */
  get items(): Item[] {
    if (this.list) return this.list;
    throw new ApplicationError('misuse', `The table "${this.attr}" does not store its items; give merge the list`);
  }

  get selectedRows(): IteratorTableRow<Item>[] {
    return this.rows.filter((row) => row.selected);
  }

  get pageCount(): number {
    return getPageCount(this.bodyLength, this.tagSettings.pageSize ?? Number.POSITIVE_INFINITY);
  }

  /** The page that is shown, from 1. It stays within the pages that exist. */
  get page(): number {
    return Math.min(this.currentPage ?? 1, this.pageCount);
  }

  set page(page: number) {
    if (Number.isInteger(page)) this.currentPage = Math.max(1, Math.min(page, this.pageCount));
  }

  /** @internal How many rows come before those, such as totals, that end every page. */
  get bodyLength(): number {
    return this.children.findLastIndex((row) => !row.isExtra) + 1;
  }

  /** Starts again with another list. Rows from `appendRow` that end the table stay. */
  setItems(items: Iterable<Item>): void {
    if (typeof items !== 'object' || items === null || !(Symbol.iterator in items)) {
      throw badArgument(`The table "${this.attr}" takes a list of objects, not ${String(items)}`);
    }
    const list: Item[] = Array.isArray(items) ? items : [...items];
    let earlier: IteratorTableRow<Item> | undefined;
    const rows = list.map((item) => {
      earlier = this.adopt(this.buildRow(item), earlier);
      return earlier;
    });
    preserveInputs(this, () => this.replaceBody(rows));
    this.bind(list, rows, list);
  }

  /** @internal See InputField. */
  get preservesNull(): boolean {
    return this.originalValue?.[0] === null && this.tagSettings.replacesNull === true && this.rows.length === 0;
  }

  /** Loads the model if it is an array, or else its list that is named like the table. */
  override load(model: unknown): this {
    const { preset, minRows = 0, newItem, conditions, acceptedBlanks, replacesNull } = this.tagSettings;
    const source = isOtherVariant(conditions, model) ? {} : model;
    const list = this.findList(source);
    if (list ?? preset) this.setItems(list ?? []);
    if (!list && acceptedBlanks && !isEmptyModel(source)) this.originalValue = [readAttr(source, this.attr)];
    const isNull = this.originalValue?.[0] === null && (replacesNull || acceptedBlanks?.includes(null));
    // What the model lacks is new to it, and must be added by a merge.
    if (!list && preset && !isNull) for (const item of preset as Item[]) this.append(cloneItem(item));
    for (let count = this.rows.length; count < minRows; count++) this.append(cloneItem(newItem) as Item);
    deleteProperties(this, 'failureMessages');
    return this;
  }

  override clear(): void {
    deleteProperties(this, 'failureMessages');
    for (const row of this.children) row.clear();
  }

  /** Adds an item to the list, and its row before any totals. A table that has been shown turns to it. */
  append(item: Item): IteratorTableRow<Item> {
    const row = this.buildRow(item);
    this.insert(row, this.bodyLength);
    return row;
  }

  /** Adds a ready-made row at the very end. One of the table's row class brings its item; any other is an extra. */
  appendRow<Other>(row: IteratorTableRow<Other> | Row<Other>): void {
    if (!(row instanceof Row)) throw badArgument('appendRow takes an IteratorTableRow or a Row');
    const own = (
      row instanceof IteratorTableRow ? row : new IteratorTableRow<Other>(row.children, row.htmlAttrs)
    ) as IteratorTableRow<Item>;
    if (this.children.includes(own)) throw badArgument(`The table "${this.attr}" has that row already`);
    if (this.pattern instanceof ClassReference && own instanceof this.pattern.type && own.boundItem !== null) {
      this.insert(own, this.children.length);
    } else {
      own.isExtra = true;
      this.children.push(this.adopt(own));
    }
  }

  /** Removes a row, given it or its item, from the table and the list. */
  remove(rowOrItem: IteratorTableRow<Item> | Item): void {
    const row = this.children.find((child) => child === rowOrItem || child.boundItem === rowOrItem);
    if (!row) throw badArgument(`The table "${this.attr}" has no such row or item`);
    const index = this.list && !row.isExtra ? this.list.indexOf(row.boundItem as Item) : -1;
    if (index >= 0) this.list?.splice(index, 1);
    this.children.splice(this.children.indexOf(row), 1);
    if (!row.isExtra) this.recordRemoval(row);
  }

  /** Moves a row to `index` among `rows`, in the table and the list. */
  move(row: IteratorTableRow<Item>, index: number): void {
    const { rows } = this;
    const oldIndex = rows.indexOf(row);
    if (oldIndex < 0) throw badArgument(`The table "${this.attr}" has no such row`);
    const displaced = rows[index];
    if (!displaced) throw badArgument(`move: expected "index" to be from 0 to ${rows.length - 1}, received ${index}`);
    if (index === oldIndex) return;
    this.children.splice(this.children.indexOf(displaced), 0, ...this.children.splice(this.children.indexOf(row), 1));
    this.list?.splice(index, 0, ...this.list.splice(oldIndex, 1));
    this.isReordered = true;
    if (this.currentPage !== null) this.showRow(row);
  }

  /** Removes the checked rows, on every page, and returns them. */
  removeSelected(): IteratorTableRow<Item>[] {
    const rows = this.selectedRows;
    for (const row of rows) this.remove(row);
    return rows;
  }

  /** The sum of a column over all pages, edits included. Throws FieldValidationError if a cell cannot be read. */
  total(attr: Summable<Item>): number;
  total<Fallback>(attr: Summable<Item>, fallback: Fallback): number | Fallback;
  total(attr: Summable<Item>, ...fallback: unknown[]): unknown {
    return readOr(() => Number(this.exactTotal(attr as string)), fallback);
  }

  /** The same as text, with every digit: `'1234.50'`. */
  exactTotal(attr: AttrOf<Item> | string): string;
  exactTotal<Fallback>(attr: AttrOf<Item> | string, fallback: Fallback): string | Fallback;
  exactTotal(attr: string, ...fallback: unknown[]): unknown {
    return readOr(() => this.sumColumn(attr), fallback);
  }

  /** @internal */
  private sumColumn(attr: string): string {
    const cells = this.rows.map((row) => (row as IteratorTableRow).getField(attr));
    const values = cells.filter(isActive).map((cell) => cell.getValue() ?? 0);
    const decimals = values.map((value) => toDecimal(value) ?? toDecimal(Number(value)));
    return decimals.every((decimal) => decimal !== undefined) ? exactSum(decimals) : 'NaN';
  }

  toHtml(rendering: RenderContext): string {
    this.currentPage = this.page;
    return renderTable(this as IteratorTable, rendering);
  }

  /** @internal */
  findList(model: unknown): Item[] | undefined {
    const list = Array.isArray(model) ? model : readAttr(model, this.attr);
    return Array.isArray(list) ? list : undefined;
  }

  /** @internal */
  showRow(row: IteratorTableRow<Item>): void {
    const index = this.children.indexOf(row);
    if (this.tagSettings.pageSize && index < this.bodyLength)
      this.page = Math.floor(index / this.tagSettings.pageSize) + 1;
  }

  /** @internal */
  identify(row: IteratorTableRow<Item>): string {
    return row.boundItem === null ? (row.itemKey as string) : getIdentity(row.boundItem, this.tagSettings.key);
  }

  /** @internal Notes that `rows` now represent `items`, which are in `list`. */
  bind(list: Item[], rows: readonly IteratorTableRow<Item>[], items: readonly unknown[]): void {
    this.list = this.tagSettings.storeItems === false ? null : list;
    deleteProperties(this, 'removedSnapshots');
    this.removed = [];
    this.removedNewItems = [];
    deleteProperties(this, 'originalValue', 'isReordered');
    rows.forEach((row, index) => {
      this.bindRow(row, items[index]);
      deleteProperties(row, 'isUnmerged', 'failureMessages', 'conflict');
    });
  }

  /** @internal */
  private bindRow(row: IteratorTableRow<Item>, item: unknown): void {
    const { storeItems = true, key } = this.tagSettings;
    if (key === undefined || Reflect.get(item as object, key) != null) deleteProperties(row, 'lacksKey');
    else if (row.isUnmerged) row.lacksKey = true;
    row.boundItem = storeItems ? item : null;
    if (!storeItems) row.itemKey = getIdentity(item, key);
  }

  /**
   * @internal Follows a list that another user has changed. `items` has the current item of each row that is in that list,
   * and `removals` that of each index in `removed` that still is.
   */
  replaceRows(
    rows: readonly IteratorTableRow<Item>[],
    items: ReadonlyMap<IteratorTableRow<Item>, unknown>,
    removals: ReadonlyMap<number, unknown>,
  ): void {
    const { removed, removedSnapshots, children } = this;
    for (const row of rows) if (row.rowId === 0) this.adopt(row, children[0]);
    for (const [row, item] of items) this.bindRow(row, item);
    this.replaceBody(rows);
    this.list &&= rows.map((row) => row.boundItem as Item);
    this.removed = [];
    deleteProperties(this, 'removedSnapshots');
    for (const [index, item] of removals)
      this.addRemoval(getIdentity(item, this.tagSettings.key), removedSnapshots?.get(removed[index] as string));
  }

  /** @internal Catches up with what the application has done to the list itself. */
  syncWithList(): void {
    const { list } = this;
    if (!list) return;
    const rows = this.children.filter((row) => !row.isExtra);
    if (list.length === rows.length && rows.every((row, index) => row.boundItem === list[index])) return;
    const waiting = Map.groupBy(rows, (row) => row.boundItem);
    const getOrBuildRow = (item: Item): IteratorTableRow<Item> =>
      waiting.get(item)?.shift() ?? Object.assign(this.adopt(this.buildRow(item), rows[0]), { isUnmerged: true });
    this.replaceBody(list.map(getOrBuildRow));
    for (const row of [...waiting.values()].flat()) this.recordRemoval(row);
  }

  /** @internal */
  private recordRemoval(row: IteratorTableRow<Item>): void {
    if (row.isUnmerged) this.removedNewItems.push(digestOf(row.boundItem));
    else this.addRemoval(this.identify(row), takeSnapshot(row as IteratorTableRow));
  }

  /** @internal */
  private addRemoval(identity: string, snapshot: RowSnapshot | undefined): void {
    this.removed.push(identity);
    if (snapshot) this.removedSnapshots = (this.removedSnapshots ?? new Map()).set(identity, snapshot);
  }

  /** @internal */
  private replaceBody(rows: readonly IteratorTableRow<Item>[]): void {
    const footer = this.children.slice(this.bodyLength);
    this.children.length = 0;
    for (const row of [...rows, ...footer]) this.children.push(row);
  }

  /** @internal */
  buildRow(item: Item): IteratorTableRow<Item> {
    return createRow(this.pattern, item, this.attr, this.tagSettings.totals);
  }

  /** @internal */
  private adopt(row: IteratorTableRow<Item>, earlier?: IteratorTableRow<Item>): IteratorTableRow<Item> {
    row.rowId = ++this.lastRowId;
    const { language } = this.tagSettings;
    if (language) propagateLanguage(row, language);
    linkScopes(row, this.scopes?.[1]);
    if (earlier) shareSettings(collectTags(row), collectTags(earlier));
    return row;
  }

  /** @internal */
  private insert(row: IteratorTableRow<Item>, index: number): void {
    const item = row.boundItem as Item;
    // An application that keeps the list in step by itself has added the item already.
    const isListed = this.list?.includes(item) && !this.children.some((child) => child.boundItem === item);
    if (!isListed) this.list?.push(item);
    row.isUnmerged = true;
    this.children.splice(index, 0, this.adopt(row, this.children[this.bodyLength - 1]));
    if (this.currentPage !== null) this.showRow(row);
  }
}

type Implementation<Model> = IteratorTable<Model>;

declare module '../model/element-types.js' {
  interface ElementTypes<Model, Value> {
    table: Implementation<Model>;
  }
}
