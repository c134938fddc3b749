import { registerFormClasses } from './serialization.js';

export type { RecordChanges, RowChanges } from './concurrency/changes.js';
export { defineForm, registerValidator } from './define.js';
export {
  MultipleChoiceField,
  type MultipleChoiceOptions,
  RadioField,
  SelectField,
} from './fields/choice-fields.js';
export { ComputedField, type ComputedOptions } from './fields/computed-field.js';
export { DateField, type DateOptions } from './fields/date-field.js';
export { DataHTMLTag } from './fields/field.js';
export { FileField, type FileOptions, MultipleFileField, type MultipleFileOptions } from './fields/file-field.js';
export { InputField } from './fields/input-field.js';
export { LookupField } from './fields/lookup-field.js';
export { MultipleLookupField } from './fields/multiple-lookup-field.js';
export {
  DecimalField,
  type DecimalOptions,
  FloatField,
  type FloatOptions,
  IntegerField,
  type NumberOptions,
} from './fields/number-fields.js';
export type { LookupOptions } from './fields/search-field.js';
export { Checkbox, PasswordField, StaticField, TextArea, TextField, type TextOptions } from './fields/text-fields.js';
export { DateTimeField, type DateTimeOptions, TimeField, type TimeOptions } from './fields/time-fields.js';
export { FieldsetForm, Form, type FormOptions } from './form.js';
export type { AttrOf, PathOf } from './model/attribute-types.js';
export type { Choices } from './model/choices.js';
export { HTMLTag, HTMLTreeTag } from './model/element.js';
export { FieldValidationError, type FormIssue, FormValidationError } from './model/errors.js';
export type { FieldArgs, FieldOptions, Validator } from './model/field-types.js';
export type { HtmlAttrs } from './model/html.js';
export type { FormMessages } from './model/messages.js';
export type { Verdict } from './model/rules.js';
export { ErrorsTag, FieldTag, FormTag } from './pages/tags.js';
export { Button, Buttons, Col, Fieldset, HeaderCol, Label, Row, Table } from './rendering/layout.js';
export type { RenderContext as Drawing } from './rendering/render-context.js';
export { CSSStyles, DefaultCSSStyles, type StyleName } from './rendering/styles.js';
export { formFor, type SchemaForm } from './schema/schema-form.js';
export type { FieldOverrides, SchemaFormOptions } from './schema/types.js';
export type { TableOptions } from './table/options.js';
export { IteratorTableRow } from './table/row.js';
export type { RowClass } from './table/row-pattern.js';
export { IteratorTable } from './table/table.js';
export { TableForm, type TableFormOptions } from './table-form.js';

registerFormClasses();
