import type { TemplateContext } from '../../template/context.js';
import type { FieldText } from '../application.js';
import { ChoiceField } from '../fields/choice-fields.js';
import { type InputField, isEditable } from '../fields/input-field.js';
import { Checkbox } from '../fields/text-fields.js';
import { Form } from '../form.js';
import { formatMessage } from '../model/messages.js';
import { getPositions } from '../model/positions.js';

/** Returns each editable field of `form` with its label, by the key in its control's name. */
function indexFields(form: Form): Map<string, [field: InputField, label: string]> {
  const fields = new Map<string, [InputField, string]>();
  for (const [tag, { key, row }] of getPositions(form)) {
    if (!isEditable(tag)) continue;
    const { label } = tag;
    fields.set(key, [tag, row === undefined ? label : formatMessage(form.formLanguage, 'cell', { label, row })]);
  }
  return fields;
}

function getShownText(field: InputField, texts: readonly string[]): string {
  if (field instanceof Checkbox) return formatMessage(field.formLanguage, 'yes');
  return texts.map((text) => (field instanceof ChoiceField && field.getOptionText(text)) || text).join('\n');
}

/** Drops the unedited fields of form objects from `input`, and labels the rest. It changes the forms in `ctx`. */
export function selectEditedInput(input: readonly FieldText[], ctx: TemplateContext): FieldText[] {
  const fieldsByForm = new Map<Form, ReturnType<typeof indexFields>>();
  return [...Map.groupBy(input, ({ name }) => name)].flatMap(([name, group]) => {
    const [, path, key = ''] = /^(.+)\.inputs\.(\w+)$/.exec(name) ?? [];
    const form = path !== undefined && ctx.hasValue(path) && ctx.getValue(path);
    if (!(form instanceof Form)) return group;
    const [field, label] = fieldsByForm.getOrInsertComputed(form, indexFields).get(key) ?? [];
    // A key with two underscores is of the form's own controls, such as the box that selects a row.
    if (!field) return key.includes('__') ? [] : group;
    const texts = group.map(({ text }) => text);
    const wasEdited = field.typedText !== undefined || field.replacedTexts !== undefined;
    field.receive(texts.length > 1 ? texts : texts[0], form);
    return wasEdited || field.typedText !== undefined ? [{ name, label, text: getShownText(field, texts) }] : [];
  });
}
