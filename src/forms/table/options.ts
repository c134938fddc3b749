import type { AttrOf, PathOf, ValueOf } from '../model/attribute-types.js';
import type { FieldOptions, Validator } from '../model/field-types.js';
import type { HtmlAttrs } from '../model/html.js';

/** The attributes whose type includes `Value`. */
type AttrHolding<Item, Value> = {
  [Attr in PathOf<Item>]: [Extract<Value, ValueOf<Item, Attr>>] extends [never] ? never : Attr;
}[PathOf<Item>];

export type Summable<Item> = AttrHolding<Item, number | bigint | string>;

export interface TableOptions<Item = unknown> {
  /** Rows on a page. Without it, all are rendered. */
  readonly pageSize?: number;
  /** Gives each row a checkbox. */
  readonly selectable?: boolean;
  /** The attributes to add up in a last row. */
  readonly totals?: readonly Summable<Item>[];
  /** The attribute that identifies an item, for merging into a list that was fetched afresh. */
  readonly key?: AttrOf<Item>;
  /** False keeps the items out of the session. It needs `key`, and `merge` must then receive the list. */
  readonly storeItems?: boolean;
  /** Validates the values of each row together. */
  readonly rowSchema?: Validator<Item, unknown>;
  /** A heading, which also names the table in its messages. */
  readonly label?: string;
  /** Gives the table an Add button, which appends a copy of this plain object. */
  readonly newItem?: Partial<Item>;
  /** The caption of that button. */
  readonly addCaption?: string;
  /** At this many rows the Add button is no longer rendered. Default 1,000. */
  readonly maxRows?: number;
  /** Gives each row a Remove button. */
  readonly removable?: boolean;
  /** Gives each row buttons that move it up and down. */
  readonly reorderable?: boolean;
  /** As for a field. */
  readonly visible?: FieldOptions['visible'];
  readonly htmlAttrs?: HtmlAttrs;
}

export const TABLE_OPTIONS = [
  'pageSize',
  'selectable',
  'totals',
  'key',
  'storeItems',
  'rowSchema',
  'label',
  'newItem',
  'addCaption',
  'maxRows',
  'removable',
  'reorderable',
  'visible',
  'htmlAttrs',
];
