import type { TemplateContext } from '../../template/context.js';
import { getConflictMessageName } from '../model/conflict.js';
import type { AnyTag } from '../model/element.js';
import type { Form } from '../model/element-types.js';
import { element, getAttribute, type HtmlAttrs, input, toEscapedHtml } from '../model/html.js';
import { PRESENCE_MARKER } from '../model/input-names.js';
import { memoizeNames } from '../model/memoize-names.js';
import { formatMessage, type MessageName, type MessageValues } from '../model/messages.js';
import { getPositions, type NamedTag, type Position } from '../model/positions.js';
import type { Settings } from '../model/settings.js';
import { renderConflict } from './conflict-html.js';
import { type ColumnTemplates, type InputRecord, MARKER_POSITION, VALUE_MARKER } from './markup-template.js';
import type { StyleName } from './styles.js';

const getInputName = memoizeNames((formName, key: string) => [formName, '.inputs.', key]);

export interface RenderMode {
  /** The form's path in the locals. */
  readonly name: string;
  readonly isStatic: boolean;
  readonly showsErrors: boolean;
  readonly isPaged: boolean;
  /** Whether controls send the form when they change. */
  readonly isLive?: boolean;
  /** Whether the application serves the forms script and its searches. */
  readonly hasScript?: boolean;
  /** Whether the page is being rendered again while the user works in it, so that nothing may take the focus. */
  readonly isLiveUpdate?: boolean;
  /** Whether the markup will be thrown away, so that nothing may be recorded. */
  readonly isDryRun?: boolean;
}

/** One rendering of a form, as its elements see it. */
export class RenderContext {
  readonly ctx: TemplateContext;
  readonly form: Form;
  /** Whether the form is rendered as a report. */
  readonly isStatic: boolean;
  /** @internal */
  readonly mode: RenderMode;
  /** @internal */
  readonly positions: ReadonlyMap<NamedTag, Position>;
  /** @internal The ids that the error summary can link to. */
  readonly targets = new Map<NamedTag, string>();
  /** @internal */
  readonly idPrefix: string;
  /** @internal Whether a marker has been rendered that is sent whenever the next control is. */
  hasPresenceMarker = false;
  /** @internal What a table adds to the row that it is rendering: the heading of each cell, and a last cell. */
  rowParts: { readonly row: AnyTag; readonly headings: readonly string[]; readonly lastCell: string } | undefined;
  /** @internal */
  readonly columnTemplates = new Map<Settings, ColumnTemplates>();
  /** @internal For text cells and then for number cells, the start tag by heading. */
  readonly cellStartTags = [new Map<string | undefined, string>(), new Map<string | undefined, string>()];
  /** @internal Whether `renderButton` has been called. */
  hasOwnButton = false;
  /** @internal In a probe, what a control writes in place of its value. */
  valueMarker: string | undefined;
  /** @internal In a probe, the inputs that it would have recorded. */
  probeRecords: InputRecord[] | undefined;

  /** @internal */
  constructor(
    ctx: TemplateContext,
    form: Form,
    mode: RenderMode,
    positions: ReadonlyMap<NamedTag, Position> = getPositions(form),
  ) {
    this.ctx = ctx;
    this.form = form;
    this.mode = mode;
    this.isStatic = mode.isStatic;
    this.idPrefix = mode.name.replace(/[^\w\u0080-\uffff]+/g, '-');
    this.positions = positions;
  }

  /** @internal Returns a context in which `tag` renders the source of a `MarkupTemplate`. */
  createProbe(tag: NamedTag): RenderContext {
    const probe = new RenderContext(this.ctx, this.form, this.mode, new Map([[tag, MARKER_POSITION]]));
    probe.hasPresenceMarker = true;
    probe.valueMarker = VALUE_MARKER;
    probe.probeRecords = [];
    return probe;
  }

  /** @internal */
  getInputName(key: string): string {
    return getInputName(this.mode.name, key);
  }

  /** The class name that the form's styles assign to a part. */
  classOf(name: StyleName): string | undefined {
    return this.form.styles.classOf(name);
  }

  /** @internal */
  formatMessage(name: MessageName, values?: MessageValues): string {
    return formatMessage(this.form.formLanguage, name, values);
  }

  /** @internal */
  getElementId(tag: NamedTag): string {
    const { key, row } = this.positions.get(tag) ?? {};
    // In a table, an id from `htmlAttrs` would be repeated on every row.
    return String((row === undefined && tag.htmlAttrs?.id) || `${this.idPrefix}-${key}`);
  }

  /** @internal A field's label, with its row if it has one. */
  getLabel(tag: NamedTag, label: string | undefined): string | undefined {
    const row = this.positions.get(tag)?.rowPath;
    return row === undefined
      ? label
      : this.formatMessage(label === undefined ? 'row' : 'cell', { label: label ?? '', row });
  }

  /** @internal Records an input of this element, and returns its name. */
  record(type: string, tag: NamedTag, suffix = '', isList = false): string {
    return this.recordKey(type, `${this.positions.get(tag)?.key}${suffix}`, isList);
  }

  /** @internal */
  recordKey(type: string, key: string, isList = false): string {
    const name = this.getInputName(key);
    if (this.probeRecords) this.probeRecords.push({ type, suffix: key.slice(MARKER_POSITION.key.length), isList });
    // A single box always has the value "on". Recording that saves a scan of the form's HTML.
    else if (!this.mode.isDryRun)
      this.ctx.inputAdd(type === 'checkbox' && !isList ? 'flag' : type, name, undefined, isList);
    return name;
  }

  /** @internal A button that the form handles by itself. A half-filled control must not keep it from working. */
  renderButton(tag: NamedTag, suffix: string, caption: string, attrs: HtmlAttrs): string {
    const name = this.record('submit', tag, suffix);
    this.hasOwnButton = true;
    return element('button', toEscapedHtml(caption), {
      type: 'submit',
      name,
      value: 1,
      formnovalidate: true,
      ...attrs,
    });
  }

  /** @internal */
  takesFocus(tag: AnyTag): boolean {
    return this.form.focusTarget === tag && !this.mode.isLiveUpdate;
  }

  /**
   * @internal A browser sends nothing for a box that was unchecked, and nothing for one in a disabled fieldset.
   * The marker tells the two apart. Call this before recording a checked box.
   */
  renderPresenceMarker(tag: NamedTag): string {
    const form = getAttribute(tag.htmlAttrs, 'form');
    if (this.hasPresenceMarker && form === undefined) return '';
    this.hasPresenceMarker = form === undefined;
    return input({ type: 'hidden', name: this.record('hidden', tag, PRESENCE_MARKER), value: 1, form });
  }

  /** @internal `''` when there are no messages to show. A conflict is rendered even without `errors`, as it needs input. */
  renderMessages(tag: NamedTag, messages: readonly string[] | undefined): string {
    const { conflict } = tag;
    if (!conflict || this.isStatic) return this.mode.showsErrors && messages ? this.renderTexts(tag, messages) : '';
    const report = new RenderContext(this.ctx, this.form, { ...this.mode, isStatic: true }, this.positions);
    const texts = messages ?? [this.formatMessage(getConflictMessageName(conflict))];
    return this.renderTexts(tag, texts) + renderConflict(this, report, tag, conflict);
  }

  /** @internal */
  private renderTexts(tag: NamedTag, messages: readonly string[]): string {
    return element('span', messages.map(toEscapedHtml).join('<br />'), {
      class: this.classOf('error'),
      id: `${this.getElementId(tag)}-error`,
      // The summary announces the others.
      role: tag.validationState === 'blurred' && 'alert',
    });
  }
}

type Implementation = RenderContext;

declare module '../model/element-types.js' {
  interface ElementTypes<Model, Value> {
    renderContext: Implementation;
  }
}
