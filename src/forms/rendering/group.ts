import { isDeepEqual } from '../../calendar/deep-equal.js';
import { isEditable } from '../fields/input-field.js';
import { type HTMLTag, HTMLTreeTag } from '../model/element.js';
import { deleteProperties } from '../model/element-state.js';
import { isEmptyModel, readAttr } from '../model/paths.js';
import type { Settings } from '../model/settings.js';
import { getFields, getMembers, isActive, isField, isTable, type Member } from '../model/tree.js';
import { groupIntoBlocks, renderGroup } from './layout.js';
import type { RenderContext } from './render-context.js';

const isEdited = (member: Member): boolean => !isTable(member) && member.typedText !== undefined;

function isEmpty(member: Member): boolean {
  if (isTable(member)) return member.rows.length === 0;
  if (member.typedText !== undefined) return member.typedText.trim() === '';
  const nothing = [undefined, null, '', false, [], member.tagSettings.preset];
  return !isEditable(member) || nothing.some((value) => isDeepEqual(value, member.typedValue));
}

/** The fields of an object within the model. Their attributes are whole paths. With `blank`, the object is optional. */
export class FieldGroup extends HTMLTreeTag {
  /** @internal */
  declare tagSettings: Settings & { readonly label: string; readonly attr: string; readonly blank?: unknown };
  /** @internal Whether the model had the object. */
  declare wasLoaded?: true;
  /** @internal Whether the model lacked the key, for an object whose blank is null. */
  declare wasAbsent?: true;
  /** @internal Whether the model had null, for an object that has a default. */
  declare wasNull?: true;

  constructor(label: string, attr: string, children: Iterable<HTMLTag>, optional?: { blank: unknown }) {
    super(children);
    this.tagSettings = { label, attr, ...optional };
  }

  /** @internal */
  override get tagKind(): 'group' {
    return 'group';
  }

  get label(): string {
    return this.tagSettings.label;
  }

  get attr(): string {
    return this.tagSettings.attr;
  }

  /** @internal */
  get steps(): readonly string[] {
    return this.attr.split('.');
  }

  /** @internal See InputField. */
  get preservesNull(): boolean {
    return (
      this.wasNull === true &&
      !this.wasLoaded &&
      getMembers(this).every((member) => isEmpty(member) && !isEdited(member))
    );
  }

  /** @internal An object that was loaded goes only when the user empties it. */
  get isOmitted(): boolean {
    if (!('blank' in this.tagSettings)) return this.preservesNull;
    const members = getMembers(this).filter(isActive);
    return members.every(isEmpty) && (!this.wasLoaded || members.some(isEdited));
  }

  override load(model: unknown): this {
    const value = readAttr(model, this.attr);
    deleteProperties(this, 'wasLoaded', 'wasAbsent', 'wasNull');
    if (value != null) this.wasLoaded = true;
    else if (value === undefined && !isEmptyModel(model) && this.tagSettings.blank === null) this.wasAbsent = true;
    else if (value === null && this.tagSettings.replacesNull) this.wasNull = true;
    super.load(model);
    // The default of the object does not fill in the optional keys of one that was loaded, or any key of a null.
    for (const field of this.wasNull ? getFields(this) : this.wasLoaded ? this.children.filter(isField) : []) {
      if (!field.isPreset || field.isHidden || !(this.wasNull || 'hasInheritedPreset' in field.tagSettings)) continue;
      const { tagSettings } = field;
      field.tagSettings = { ...tagSettings, preset: undefined };
      field.load(model);
      field.tagSettings = tagSettings;
      field.originalValue ??= [undefined];
    }
    return this;
  }

  toHtml(rendering: RenderContext): string {
    return renderGroup(
      rendering,
      this.label,
      groupIntoBlocks(this.children).map((block) => block.toHtml(rendering)),
    );
  }
}
