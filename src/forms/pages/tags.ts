import type { TemplateContext } from '../../template/context.js';
import { type Attributes, EmptyTag } from '../../template/tags.js';
import { getFormHost } from '../application.js';
import { loadLabels } from '../binding/labels.js';
import type { DataHTMLTag } from '../fields/field.js';
import { SearchField } from '../fields/search-field.js';
import { Form } from '../form.js';
import type { AnyTag } from '../model/element.js';
import { setUnstored } from '../model/element-state.js';
import { element, joinWithSpaces } from '../model/html.js';
import { formatStampName } from '../model/input-names.js';
import { formatMessage } from '../model/messages.js';
import { getPositions, type NamedTag, type Position } from '../model/positions.js';
import { collectTags, getGroups, isField, isTable } from '../model/tree.js';
import { renderDefaultButton, renderSummary } from '../rendering/form-html.js';
import { getLabelClass } from '../rendering/layout.js';
import { RenderContext, type RenderMode } from '../rendering/render-context.js';
import { applyContextSettings, validateChangedFields } from './request.js';

/** What the tags of one request have worked out about a form, so that a layout of many tags does it once. */
interface RenderCache {
  checking?: Promise<unknown>;
  positions?: ReadonlyMap<NamedTag, Position>;
}

/** In a WeakMap by context, a form that refers to its context would survive every minor garbage collection. */
const RENDER_CACHES = Symbol('render caches');

function getRenderCache(ctx: TemplateContext & { [RENDER_CACHES]?: Map<Form, RenderCache> }, form: Form): RenderCache {
  ctx[RENDER_CACHES] ??= new Map();
  return ctx[RENDER_CACHES].getOrInsertComputed(form, () => ({}));
}

function prepareTags(tags: readonly AnyTag[]): Promise<unknown>[] {
  const promises = loadLabels(tags);
  for (const tag of tags) {
    const promise = tag.prepare();
    if (promise) promises.push(promise);
  }
  return promises;
}

/** Whether `tag` needs the forms script. */
const needsScript = (tag: AnyTag): boolean =>
  tag instanceof SearchField ||
  (isTable(tag) && tag.tagSettings.newItem !== undefined) ||
  tag.getCondition() !== undefined;

/** What the tags that render a form, or a part of one, share. */
abstract class FormPartTag extends EmptyTag {
  /** The attribute that names the form. */
  readonly #formAttrib: string;

  constructor(formAttrib: string, others: readonly string[], ...args: ConstructorParameters<typeof EmptyTag>) {
    super(...args);
    this.#formAttrib = formAttrib;
    this.assertAnyAttrib(formAttrib, `${formAttrib}expr`);
    const known = [formAttrib, `${formAttrib}expr`, ...others, 'unstyled'];
    const unknown = Object.keys(args[3]).find((name) => !known.includes(name));
    if (unknown) this.raiseError(`there is no attribute "${unknown}"; there are ${known.join(', ')}`);
  }

  /** @internal */
  protected getText(ctx: TemplateContext, attrib: string): string {
    return this.getAttrib(attrib) ?? String(ctx.evalExpr(this.getAttrib(`${attrib}expr`, "''")));
  }

  /** @internal What the tag renders of the form. */
  protected getPart(_ctx: TemplateContext, form: Form): AnyTag {
    return form;
  }

  /** @internal */
  protected abstract renderPart(ctx: TemplateContext, form: Form, mode: RenderMode): string;

  #getForm(ctx: TemplateContext): [form: Form, name: string] {
    const name = this.getText(ctx, this.#formAttrib);
    const form = ctx.getValue(name);
    if (!(form instanceof Form)) {
      this.raiseError(
        form === null ? `"${name}" is not in the locals; keep the form in the session` : `"${name}" is not a Form`,
      );
    }
    applyContextSettings(form, getFormHost(ctx));
    return [form, name];
  }

  override async toHtmlAsync(ctx: TemplateContext): Promise<void> {
    const [form, name] = this.#getForm(ctx);
    const known = getRenderCache(ctx, form);
    known.checking ??= validateChangedFields(form, name, getFormHost(ctx)).then(() =>
      Promise.all(loadLabels(collectTags(form))),
    );
    await known.checking;
    const tags = collectTags(this.getPart(ctx, form));
    await Promise.all(prepareTags(tags));
    if (this.toHtml === FormPartTag.prototype.toHtml) this.#write(ctx, form, name, tags);
    else await this.toHtml(ctx);
  }

  override toHtml(ctx: TemplateContext): void {
    const [form, name] = this.#getForm(ctx);
    const tags = collectTags(this.getPart(ctx, form));
    const awaited = prepareTags(tags);
    if (awaited.length > 0) {
      void Promise.allSettled(awaited);
      this.raiseError(
        'a function of a LookupField returned a promise; render the page with streamTemplate or renderAsync',
      );
    }
    this.#write(ctx, form, name, tags);
  }

  /** `tags` are the elements to render, which have been prepared. */
  #write(ctx: TemplateContext, form: Form, name: string, tags: readonly AnyTag[]): void {
    const host = getFormHost(ctx);
    const isStatic = this.hasAttrib('static');
    const mode = {
      name,
      isStatic,
      showsErrors: !isStatic,
      isPaged: !isStatic || this.hasAttrib('paged'),
      isLive: this.hasAttrib('live'),
      hasScript: host.linkScript !== undefined,
      isLiveUpdate: host.getChangedNames() !== undefined,
    };
    if (!this.hasAttrib('unstyled')) host.linkStylesheet();
    if (!isStatic && tags.some(needsScript)) {
      const { formLanguage } = form;
      host.linkScript?.(formatMessage(formLanguage, 'searching'), formatMessage(formLanguage, 'searchFailed'));
    }
    ctx.writeContent(this.renderPart(ctx, form, mode));
  }
}

/** Runs `render`, during which no value changes, so that each computed field is evaluated once. */
function withComputedValues(form: Form, render: () => string): string {
  setUnstored(form, 'computedValues', new Map());
  try {
    return render();
  } finally {
    form.computedValues = undefined;
  }
}

function recordStamp(rendering: RenderContext): void {
  if (!rendering.isStatic) rendering.recordKey('submit', formatStampName(rendering.form.getCurrentStamp()));
}

/**
 * Renders a form object. An editable one goes inside an `<al-form>`.
 *
 * @example <alx-form name="guestForm" errors>
 */
export class FormTag extends FormPartTag {
  static override readonly name = 'alx-form';

  constructor(ctx: TemplateContext, filename: string, lineNum: number, attribs: Attributes) {
    super('name', ['static', 'errors', 'paged', 'live'], ctx, filename, lineNum, attribs);
  }

  /** @internal */
  protected renderPart(ctx: TemplateContext, form: Form, mode: RenderMode): string {
    const showsErrors =
      this.hasAttrib('errors') || (!mode.isStatic && (this.hasAttrib('live') || getFormHost(ctx).showsErrors));
    form.adoptChildren();
    const rendering = new RenderContext(ctx, form, { ...mode, showsErrors });
    recordStamp(rendering);
    return withComputedValues(form, () => form.toHtml(rendering));
  }
}

/**
 * Renders one field with its label, hint and messages; or one table, or the fields of one nested object.
 *
 * @example <alx-field form="form" name="owner.town">
 */
export class FieldTag extends FormPartTag {
  static override readonly name = 'alx-field';

  constructor(ctx: TemplateContext, filename: string, lineNum: number, attribs: Attributes) {
    super('form', ['name', 'nameexpr', 'static', 'live', 'nolabel'], ctx, filename, lineNum, attribs);
    this.assertAnyAttrib('name', 'nameexpr');
  }

  /** @internal */
  protected override getPart(ctx: TemplateContext, form: Form): AnyTag {
    const name = this.getText(ctx, 'name');
    return getGroups(form).find(({ attr }) => attr === name) ?? form.getField(name);
  }

  /** @internal */
  protected renderPart(ctx: TemplateContext, form: Form, mode: RenderMode): string {
    const [part, known] = [this.getPart(ctx, form), getRenderCache(ctx, form)];
    if (!isField(part) || !known.positions?.has(part)) {
      form.adoptChildren();
      known.positions = getPositions(form);
    }
    const rendering = new RenderContext(ctx, form, mode, known.positions);
    recordStamp(rendering);
    if (part.isInactive) return '';
    const html =
      isField(part) && !this.hasAttrib('nolabel') ? renderLabelledField(rendering, part) : part.toHtml(rendering);
    const own = { class: joinWithSpaces(rendering.classOf('form'), rendering.classOf('single')) };
    return element('div', renderDefaultButton(rendering, [html]) + html, own);
  }
}

function renderLabelledField(rendering: RenderContext, field: DataHTMLTag): string {
  const [label, control] = field.renderLabelled(rendering);
  const labelClass = getLabelClass(rendering, field);
  return element('div', label, { class: labelClass }) + element('div', control, { class: rendering.classOf('field') });
}

/**
 * Renders the summary of a form's messages, for a layout that is made of `<alx-field>`.
 *
 * @example <alx-errors form="form">
 */
export class ErrorsTag extends FormPartTag {
  static override readonly name = 'alx-errors';

  constructor(ctx: TemplateContext, filename: string, lineNum: number, attribs: Attributes) {
    super('form', [], ctx, filename, lineNum, attribs);
  }

  /** @internal */
  protected renderPart(ctx: TemplateContext, form: Form, mode: RenderMode): string {
    form.adoptChildren();
    if (form.errors.length === 0) return '';
    // The fields come later in the page, and only rendering them tells what a message can link to.
    const rendering = new RenderContext(ctx, form, { ...mode, isDryRun: true });
    form.toHtml(rendering);
    const summary = renderSummary(rendering);
    return summary && element('div', summary, { class: rendering.classOf('form') });
  }
}
