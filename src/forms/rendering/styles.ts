const DEFAULT_CLASSES = {
  form: 'alx-form',
  title: 'title',
  fields: 'fields',
  label: 'label',
  field: 'field',
  required: 'required',
  hint: 'hint',
  error: 'field-error',
  conflict: 'versions',
  summary: 'error-summary',
  choices: 'choices',
  number: 'number-right',
  multiline: 'multiline',
  buttons: 'buttons',
  scroller: 'scroller',
  table: 'rows',
  rowButtons: 'row-buttons',
  update: 'update',
  totals: 'totals',
  pager: 'pager',
  group: 'group',
  single: 'alx-field',
  lookup: 'lookup',
  matches: 'matches',
  selection: 'selection',
  files: 'files',
};

/** The parts of a form that carry a class. */
export type StyleName = keyof typeof DEFAULT_CLASSES;

/** The class names that a form writes. This one starts with none. */
export class CSSStyles {
  /** May be changed at any time. */
  readonly classes: Partial<Record<StyleName, string>>;

  constructor(classes: Partial<Record<StyleName, string>> = {}) {
    this.classes = { ...classes };
  }

  classOf(name: StyleName): string | undefined {
    return this.classes[name];
  }
}

/** The class names that `albatross-ts/forms.css` knows, except those that the constructor overrides. */
export class DefaultCSSStyles extends CSSStyles {
  override classOf(name: StyleName): string {
    return super.classOf(name) ?? DEFAULT_CLASSES[name];
  }
}
