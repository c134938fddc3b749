import { type InputField, isEditable } from '../fields/input-field.js';
import { receiveChoice } from '../model/conflict.js';
import type { AnyTag } from '../model/element.js';
import { deleteProperties, setUnstored } from '../model/element-state.js';
import type { Form } from '../model/element-types.js';
import {
  ADD,
  MOVE_DOWN,
  MOVE_UP,
  PAGE,
  PRESENCE_MARKER,
  parseStampName,
  REMOVE,
  SELECTED,
  type Stamp,
  UPDATE,
  VERSION,
} from '../model/input-names.js';
import { formatMessage } from '../model/messages.js';
import { getPositions, type NamedTag } from '../model/positions.js';
import { linkScopes } from '../model/scope.js';
import { getMembers, isTable } from '../model/tree.js';
import { cloneItem } from '../table/clone-item.js';
import { IteratorTableRow } from '../table/row.js';
import type { IteratorTable } from '../table/table.js';

/** Returns the first field of a new row that takes input, or else the first of its tables that has an Add button. */
function findFirstControl(scope: AnyTag): AnyTag | undefined {
  for (const member of getMembers(scope)) {
    if (!isTable(member) && isEditable(member) && !member.isHidden) return member;
    const inner =
      isTable(member) && ((member.rows[0] && findFirstControl(member.rows[0])) ?? (member.canAdd && member));
    if (inner) return inner;
  }
  return undefined;
}

function indexByKey(form: Form): Map<string, NamedTag> {
  const tags = new Map<string, NamedTag>();
  for (const [tag, { key }] of getPositions(form)) tags.set(key, tag);
  return tags;
}

/** Hands a submission to the fields. It is a Map because request merging assigns to one through `set`. */
export class Inputs extends Map<string, unknown> {
  /** Whether the page was rendered before the form was loaded with something else. */
  isStale = false;
  /** Fields for which the page sent the very text that a later save has replaced. */
  superseded: InputField[] = [];
  #merges = 0;
  #isDisabled = false;
  readonly #form: Form;
  #byKey: Map<string, NamedTag> | undefined;

  constructor(form: Form) {
    super();
    this.#form = form;
  }

  override set(name: string, sent: unknown): this {
    const stamp = parseStampName(name);
    if (stamp) this.#begin(stamp);
    else if (name.endsWith(PRESENCE_MARKER)) this.#isDisabled = !sent;
    else if (!this.isStale) this.#deliver(name, sent);
    return this;
  }

  #begin(stamp: Stamp): void {
    linkScopes(this.#form);
    this.#byKey = undefined;
    this.#isDisabled = false;
    this.#merges = stamp.merges;
    deleteProperties(this.#form, 'focusTarget');
    this.superseded = [];
    this.isStale = stamp.digest !== this.#form.getCurrentStamp().digest;
    const message = formatMessage(this.#form.formLanguage, 'stalePage');
    const others = this.#form.failureMessages?.filter((displayed) => displayed !== message) ?? [];
    this.#form.failureMessages = this.isStale ? [message, ...others] : others;
    if (!this.isStale) return;
    // Otherwise a Delete button on the old page would remove rows that were checked on another.
    for (const tag of getPositions(this.#form).keys()) if (tag instanceof IteratorTableRow) tag.selected = false;
  }

  /** What was sent for a row that has since been removed goes nowhere. */
  #deliver(name: string, sent: unknown): void {
    this.#byKey ??= indexByKey(this.#form);
    const suffixIndex = name.indexOf('__');
    const key = suffixIndex < 0 ? name : name.slice(0, suffixIndex);
    const tag = this.#byKey.get(key);
    if (!tag || (this.#isDisabled && [sent ?? []].flat().length === 0)) return;
    if (name.slice(key.length) === VERSION) receiveChoice(tag.conflict, sent);
    else if (tag instanceof IteratorTableRow) {
      if (name.endsWith(SELECTED)) tag.selected = Boolean(sent);
    } else if (isTable(tag)) {
      if (sent) this.#handleButton(tag, name.slice(key.length), Number(sent));
    } else if (name.endsWith(UPDATE)) {
      if (sent) this.#form.focusTarget = tag;
    } else if (isEditable(tag)) {
      const previousText = tag.typedText;
      if (name !== key) tag.receivePart(name.slice(key.length), sent, this.#form);
      else tag.receive(sent, this.#form);
      if (tag.typedText !== previousText) setUnstored(tag, 'isEditedInRequest', true);
      if (tag.dropIfSuperseded(this.#merges)) this.superseded.push(tag);
    }
  }

  /** Add sends the id that its row will have and Remove that of its own, so a repeat of either does nothing. */
  #handleButton(table: IteratorTable, button: string, number: number): void {
    if (button === PAGE) table.page = number;
    else if (button === ADD && table.canAdd && number === table.lastRowId + 1) {
      const row = table.append(cloneItem(table.tagSettings.newItem));
      this.#form.focusTarget = findFirstControl(row) ?? table;
      deleteProperties(table, 'failureMessages');
    } else if (button === REMOVE && table.tagSettings.removable) {
      const row = table.rows.find(({ rowId }) => rowId === number);
      if (row) table.remove(row);
      this.#form.focusTarget = table;
      deleteProperties(table, 'failureMessages');
    } else if ((button === MOVE_UP || button === MOVE_DOWN) && table.tagSettings.reorderable)
      this.#moveRow(table, number, button === MOVE_UP);
  }

  #moveRow(table: IteratorTable, rowId: number, isUp: boolean): void {
    const { rows } = table;
    const oldIndex = rows.findIndex((row) => row.rowId === rowId);
    const [row, index] = [rows[oldIndex], oldIndex + (isUp ? -1 : 1)];
    if (!row) return;
    if (rows[index]) table.move(row, index);
    table.wasMovedUp = isUp;
    this.#form.focusTarget = row;
  }
}
