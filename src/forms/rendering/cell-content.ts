// Renders the content of a table cell, from a template if its field is like an earlier one. See markup-template.ts.
import { SelectField } from '../fields/choice-fields.js';
import { DateField } from '../fields/date-field.js';
import type { InputField } from '../fields/input-field.js';
import { LookupField } from '../fields/lookup-field.js';
import { DecimalField, FloatField, IntegerField } from '../fields/number-fields.js';
import { Checkbox, TextArea, TextField } from '../fields/text-fields.js';
import { DateTimeField, TimeField } from '../fields/time-fields.js';
import type { AnyTag } from '../model/element.js';
import type { RenderContext } from '../model/element-types.js';
import { type ControlTemplate, MarkupTemplate } from './markup-template.js';

/** Not their subclasses, whose markup may depend on anything. */
const TEMPLATED_TYPES: ReadonlySet<unknown> = new Set([
  TextField,
  TextArea,
  IntegerField,
  FloatField,
  DecimalField,
  DateField,
  TimeField,
  DateTimeField,
  SelectField,
  Checkbox,
  LookupField,
]);

const getStateIndex = (field: InputField): number => (field.hasDependents ? 1 : 0) + (field.isConditionInput ? 2 : 0);

function createTemplate(rendering: RenderContext, field: InputField): ControlTemplate {
  const probe = rendering.createProbe(field);
  return { markup: new MarkupTemplate(field.toHtml(probe)), records: probe.probeRecords ?? [] };
}

/** Returns undefined if `field` needs markup of its own. */
function renderFromTemplate(rendering: RenderContext, field: InputField): string | undefined {
  const { tagSettings } = field;
  const column = rendering.columnTemplates.get(tagSettings);
  if (!column) {
    // Settings that only one field has are not worth a template.
    const isTemplated = TEMPLATED_TYPES.has(field.constructor) && !tagSettings.static && !tagSettings.isWriteOnly;
    if (isTemplated) rendering.columnTemplates.set(tagSettings, { type: field.constructor, variants: [] });
    return undefined;
  }
  const position = rendering.positions.get(field);
  if (column.type !== field.constructor || position?.row === undefined) return undefined;
  if (field.failureMessages || field.conflict || rendering.form.focusTarget === field) return undefined;
  const text = field.getCurrentText(rendering.form, rendering.ctx);
  const variant = field.getMarkupVariant(rendering, text);
  if (variant === undefined) return undefined;
  const stateIndex = getStateIndex(field);
  column.variants[stateIndex] ??= new Map();
  let template = column.variants[stateIndex].get(variant);
  if (!template) {
    template = createTemplate(rendering, field);
    column.variants[stateIndex].set(variant, template);
  }
  for (const { type, suffix, isList } of template.records) rendering.recordKey(type, position.key + suffix, isList);
  return template.markup.fill(position, field.renderControlValue(text, variant));
}

export function renderCellContent(rendering: RenderContext, tag: AnyTag): string {
  if (tag.isInactive) return '';
  return (rendering.isStatic ? undefined : renderFromTemplate(rendering, tag as InputField)) ?? tag.toHtml(rendering);
}
