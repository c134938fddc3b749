import { ApplicationError } from '../../errors/classes.js';
import type { HTMLTag } from '../model/element.js';
import { deleteProperties } from '../model/element-state.js';
import type { Validator } from '../model/field-types.js';
import type { HtmlAttrs } from '../model/html.js';
import { readAttr } from '../model/paths.js';
import { getFields } from '../model/tree.js';
import { Row } from '../rendering/layout.js';

/** One item of an IteratorTable. A subclass takes the item, passes its cells on, and calls `this.load(item)`. */
export class IteratorTableRow<Item = unknown> extends Row<Item> {
  /** @internal Never used twice in one table. */
  rowId = 0;
  /** @internal */
  boundItem: unknown = null;
  /** @internal The item's key, when the item itself is not stored. */
  declare itemKey?: unknown;
  /** @internal Set on a row that represents no item of the list, such as a total. */
  declare isExtra?: true;
  /** @internal Set from `append` until the next merge. */
  declare isUnmerged?: true;
  /** @internal Set when the last validation could not match the row to an item of the schema's output. */
  declare hasUnknownOutput?: true;
  /** @internal Set until the form has evaluated its schema's defaults for this row. */
  declare needsDefaults?: true;
  /** @internal Set when the row was added without a key, which the database may assign later. */
  declare lacksKey?: true;
  /** @internal */
  declare isChecked?: true;

  constructor(cols: Iterable<HTMLTag<NoInfer<Item>>>, htmlAttrs?: HtmlAttrs) {
    super(cols, htmlAttrs);
  }

  /** The object that the row represents. */
  get item(): Item {
    if (this.boundItem !== null) return this.boundItem as Item;
    throw new ApplicationError(
      'misuse',
      'This row holds no item: it loaded none, or its table has storeItems: false, as those of formFor do. Read its cells with row.getValue(attr)',
    );
  }

  /** Whether the row's box is checked, in a table that is `selectable`. */
  get selected(): boolean {
    return this.isChecked ?? false;
  }

  set selected(selected: boolean) {
    if (selected) this.isChecked = true;
    else deleteProperties(this, 'isChecked');
  }

  override load(item: Item): this {
    if (this.rowId === 0) this.boundItem = item;
    deleteProperties(this, 'failureMessages');
    return super.load(item);
  }

  override clear(): void {
    deleteProperties(this, 'failureMessages', 'isChecked');
    super.clear();
  }

  /** @internal */
  getDisplayedValues(item: unknown): unknown[] {
    return getFields(this).map(({ attr }) => (attr === undefined ? undefined : readAttr(item, attr)));
  }

  /** A validator of this row's values, instead of the table's `rowSchema`. It needs no registration. */
  getSchema(): Validator<Item, unknown> | undefined {
    return undefined;
  }
}
