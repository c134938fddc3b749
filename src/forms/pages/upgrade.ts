// After a deploy, moves the input, rows and uploads of a stored form to the form that `state` creates now.
import { isDeepEqual } from '../../calendar/deep-equal.js';
import { ChoiceField } from '../fields/choice-fields.js';
import type { DataHTMLTag } from '../fields/field.js';
import { type InputField, isEditable } from '../fields/input-field.js';
import { PasswordField } from '../fields/text-fields.js';
import { UploadField } from '../fields/upload-field.js';
import { Form } from '../form.js';
import { indexOptions } from '../model/choices.js';
import { type AnyTag, HTMLTag } from '../model/element.js';
import { deleteProperties } from '../model/element-state.js';
import { digestOf, isObject } from '../model/identity.js';
import { getMemberName } from '../model/positions.js';
import { changeSettings, shareSettings } from '../model/settings.js';
import {
  collectTags,
  getFields,
  getGroups,
  getMembers,
  isField,
  isTable,
  type Member,
  propagateLanguage,
} from '../model/tree.js';
import type { IteratorTableRow } from '../table/row.js';
import { getLoadedValues } from '../table/row-snapshot.js';
import type { IteratorTable } from '../table/table.js';
import { isOutdated } from './shape.js';

/** These properties belong to the definition of an element, as do all that refer to other elements. */
const DEFINITION_KEYS = new Set([
  'tagSettings',
  'children',
  'buttons',
  'styles',
  'headers',
  'pattern',
  'stateOrigin',
  'preservesNewer',
]);

/** Copies all other own properties, including those of subclasses and those that last for one request. */
function copyState(stored: AnyTag, fresh: AnyTag): void {
  for (const [key, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(stored))) {
    const isDefinition =
      DEFINITION_KEYS.has(key) || [descriptor.value].flat().some((value) => value instanceof HTMLTag);
    if (!isDefinition) Object.defineProperty(fresh, key, descriptor);
  }
}

function isEdited(member: Member): boolean {
  if (!isTable(member)) return member.typedText !== undefined || member.isAssigned === true;
  return member.removed.length > 0 || member.rows.some((row) => row.isUnmerged || getMembers(row).some(isEdited));
}

/** Returns the `typeof` of the choices, or undefined for a field without choices. */
function getChoiceType({ tagSettings }: DataHTMLTag): string | undefined {
  const choice = tagSettings.choices?.find(([value]) => value != null && value !== '');
  return choice && typeof choice[0];
}

function isSameType(stored: DataHTMLTag, fresh: DataHTMLTag): boolean {
  const [storedType, freshType] = [getChoiceType(stored), getChoiceType(fresh)];
  return (
    stored.constructor.name === fresh.constructor.name &&
    stored.tagSettings.as === fresh.tagSettings.as &&
    (!storedType || !freshType || storedType === freshType)
  );
}

/** Returns the content of `stored` as `fresh` would receive it. A choice is converted by its text. */
function convertText(stored: InputField, fresh: InputField, form: Form): string {
  const text = stored.getCurrentText(form);
  const getOptions = ({ tagSettings }: InputField) => indexOptions(tagSettings.choices ?? [], '');
  if (!(fresh instanceof ChoiceField))
    return text.replace(/.+/g, (token) => getOptions(stored).get(token)?.text ?? token);
  const options = [...getOptions(fresh).values()];
  return text.replace(/.+/g, (token) => {
    const label = getOptions(stored).get(token)?.text ?? token;
    return options.find((option) => option.text === label)?.token ?? token;
  });
}

/** Pairs each of `stored` that has no entry in `pairs` with an unpaired one of `fresh` that has the same key. */
function pairByKey<Item>(
  stored: readonly Item[],
  fresh: readonly Item[],
  getKey: (item: Item, isFresh: boolean) => string,
  pairs = new Map<Item, Item>(),
): Map<Item, Item> {
  const paired = new Set(pairs.values());
  const candidates = Map.groupBy(
    fresh.filter((item) => !paired.has(item)),
    (item) => getKey(item, true),
  );
  for (const item of stored) {
    const match = pairs.get(item) ?? candidates.get(getKey(item, false))?.shift();
    if (match) pairs.set(item, match);
  }
  return pairs;
}

/** The identity of an item without a key is a digest that a new column changes, so those are paired by their cells. */
function pairRows(stored: IteratorTable, fresh: IteratorTable): Map<IteratorTableRow, IteratorTableRow> {
  const [storedRows, freshRows] = [
    stored.rows.filter((row) => !row.isUnmerged),
    fresh.rows.filter((row) => !row.isUnmerged),
  ];
  const pairs = pairByKey(storedRows, freshRows, (row, isFresh) => (isFresh ? fresh : stored).identify(row));
  const [storedNames, freshNames] = [storedRows[0], freshRows[0]].map(
    (row) => new Set(row && getFields(row).map(getMemberName)),
  ) as [Set<string>, Set<string>];
  const names = [...storedNames.intersection(freshNames)];
  const digestCells = (row: IteratorTableRow): string =>
    digestOf(names.map((name) => String(row.getField(name).loadedValue)));
  // If any identity still matches, then the others belong to records that have been deleted or added.
  return pairs.size > 0 || names.length === 0 ? pairs : pairByKey(storedRows, freshRows, digestCells);
}

class FormUpgrade {
  /** Set when a save could lose input, or overwrite a value that the user has not seen. */
  needsReview = false;
  readonly #form: Form;

  constructor(form: Form) {
    this.#form = form;
  }

  /** `isLoaded` is false if `fresh` is the row of an existing item that `state` did not load. */
  transferScope(stored: AnyTag, fresh: AnyTag, isLoaded = true): void {
    const [storedMembers, freshMembers] = [getMembers(stored), getMembers(fresh)];
    const pairs = pairByKey(storedMembers, freshMembers, (member) => `${member.tagKind} ${getMemberName(member)}`);
    let isSameModel = isLoaded;
    for (const member of storedMembers) {
      const target = pairs.get(member);
      if (!target) this.needsReview ||= isEdited(member);
      else if (isTable(member) && isTable(target)) this.#transferTable(member, target);
      else if (isField(member) && isField(target)) {
        if (!isSameType(member, target)) this.#convertField(member, target);
        else {
          isSameModel &&= member.isAssigned === true || isDeepEqual(member.loadedValue, target.loadedValue);
          this.#transferField(member, target);
        }
      }
    }
    // A new field has the value that `state` loaded, which may be that of another model than an action loaded.
    this.needsReview ||= !isSameModel && pairs.size < freshMembers.length;
    for (const [group, target] of pairByKey(getGroups(stored), getGroups(fresh), ({ attr }) => attr)) {
      deleteProperties(target, 'wasLoaded');
      copyState(group, target);
    }
  }

  #transferField(stored: DataHTMLTag, fresh: DataHTMLTag): void {
    this.needsReview ||= fresh.static && !stored.static && isEdited(stored);
    fresh.clear();
    deleteProperties(fresh, 'isAssigned');
    copyState(stored, fresh);
    // An action may have set these two, and the submitted token refers to the stored choices.
    const { choices, static: isStatic } = stored.tagSettings;
    if (choices) changeSettings([fresh], { choices });
    if (isStatic) fresh.static = true;
  }

  #convertField(stored: DataHTMLTag, fresh: DataHTMLTag): void {
    this.needsReview = true;
    if (!isEditable(stored) || !isEditable(fresh) || fresh.isHidden) return;
    if (stored instanceof UploadField || fresh instanceof UploadField) {
      if (stored instanceof UploadField && fresh instanceof UploadField) fresh.setValue(stored.getValue());
      return;
    }
    // Any other field would write the password into the page.
    if (stored instanceof PasswordField && !(fresh instanceof PasswordField)) return;
    // An unedited field shows what `state` loaded, in its new type.
    if (!isEdited(stored) && fresh.getCurrentText(this.#form) !== '') return;
    const text = convertText(stored, fresh, this.#form);
    fresh.receive(
      fresh instanceof ChoiceField && Array.isArray(fresh.typedValue) ? text.split('\n').filter(Boolean) : text,
      this.#form,
    );
  }

  #transferTable(stored: IteratorTable, fresh: IteratorTable): void {
    const pairs = pairRows(stored, fresh);
    const removed = this.#translateRemovals(stored, fresh, pairs);
    const rows = stored.rows.map((row) => this.#transferRow(row, pairs.get(row), fresh));
    const [storedExtras = [], extras = []] = [stored, fresh].map(({ children }) =>
      children.filter((row) => row.isExtra),
    );
    copyState(stored, fresh);
    fresh.removed = removed;
    for (const [index, row] of extras.entries()) {
      const storedRow = storedExtras[index];
      row.rowId = storedRow?.rowId ?? ++fresh.lastRowId;
      if (storedRow) this.transferScope(storedRow, row);
    }
    this.needsReview ||= storedExtras.length > extras.length;
    fresh.children.length = 0;
    for (const [index, row] of [...rows, ...extras].entries()) {
      const previous = rows[index - 1];
      if (previous) shareSettings(collectTags(row), collectTags(previous));
      fresh.children.push(row);
    }
  }

  /** If the identities have changed, then the removed items are those that no stored row is paired with. */
  #translateRemovals(
    stored: IteratorTable,
    fresh: IteratorTable,
    pairs: Map<IteratorTableRow, IteratorTableRow>,
  ): string[] {
    const paired = new Set(pairs.values());
    const unpaired = fresh.rows.filter((row) => !row.isUnmerged && !paired.has(row)).map((row) => fresh.identify(row));
    if (stored.list || unpaired.length === 0 || stored.removed.every((identity) => unpaired.includes(identity)))
      return stored.removed;
    const isCertain =
      unpaired.length === stored.removed.length &&
      pairs.size > 0 &&
      pairs.entries().every(([row, match]) => stored.identify(row) !== fresh.identify(match));
    this.needsReview = true;
    return isCertain ? unpaired : stored.removed;
  }

  #transferRow(stored: IteratorTableRow, match: IteratorTableRow | undefined, table: IteratorTable): IteratorTableRow {
    const row = match ?? table.buildRow(stored.boundItem ?? getLoadedValues(stored));
    const { boundItem: freshItem, itemKey } = row;
    this.transferScope(stored, row, match !== undefined || stored.isUnmerged === true);
    copyState(stored, row);
    if (match && itemKey !== undefined) row.itemKey = itemKey;
    // The stored item stays, since the rest of the state may refer to it.
    if (match && isObject(freshItem) && isObject(row.boundItem)) {
      for (const [key, value] of Object.entries(freshItem)) if (!(key in row.boundItem)) row.boundItem[key] = value;
    }
    return row;
  }
}

/** Implements `PagePlugin.upgrade`. */
export function upgradeForm(stored: object, fresh: object): { value: Form; needsReview: boolean } | undefined {
  if (!(stored instanceof Form && fresh instanceof Form) || !isOutdated(stored, fresh)) return undefined;
  // The input is in the locale and time zone that it was rendered in.
  const { messages } = fresh.formLanguage;
  propagateLanguage(fresh, { ...stored.formLanguage, ...(messages && { messages }) }, fresh);
  const upgrade = new FormUpgrade(fresh);
  upgrade.transferScope(stored, fresh);
  copyState(stored, fresh);
  const { isStale = false, superseded = [] } = stored.pendingInputs ?? {};
  deleteProperties(fresh, 'pendingInputs');
  fresh.adoptChildren();
  return { value: fresh, needsReview: upgrade.needsReview || isStale || superseded.length > 0 };
}
