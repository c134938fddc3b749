import type { Markup } from '../../text/markup.js';
import { isEditable } from '../fields/input-field.js';
import { type AnyTag, HTMLTag, HTMLTreeTag } from '../model/element.js';
import { badArgument } from '../model/errors.js';
import {
  element,
  formatAttributes,
  type HtmlAttrs,
  input,
  joinWithSpaces,
  lines,
  toEscapedHtml,
} from '../model/html.js';
import type { MessageName } from '../model/messages.js';
import type { Settings } from '../model/settings.js';
import { isActive, isField, isVisible } from '../model/tree.js';
import { renderCellContent } from './cell-content.js';
import type { RenderContext } from './render-context.js';

/** Fixed text. */
export class Label extends HTMLTag {
  readonly text: string | Markup;

  constructor(text: string | Markup = '', htmlAttrs?: HtmlAttrs) {
    super(htmlAttrs);
    this.text = text;
  }

  toHtml(): string {
    return this.htmlAttrs ? element('span', toEscapedHtml(this.text), {}, this.htmlAttrs) : toEscapedHtml(this.text);
  }
}

/** What a cell contains: elements, or a string for a Label. */
type CellContent<Model> = Iterable<HTMLTag<Model> | string> | HTMLTag<Model> | string;

function toTags<Model>(content: CellContent<Model>): HTMLTag<Model>[] {
  const items = typeof content === 'string' || content instanceof HTMLTag ? [content] : [...content];
  return items.map((item) => (typeof item === 'string' ? new Label(item) : item));
}

/** Whether a cell shows a number and nothing else. */
export function isNumeric(cell: AnyTag | undefined): boolean {
  if (cell && isField(cell)) return cell.isNumeric;
  return cell instanceof Col && cell.children.length === 1 && isNumeric(cell.children[0]);
}

const getCellAttributes = (rendering: RenderContext, isNumber: boolean, heading: HtmlAttrs[string]): HtmlAttrs => ({
  class: isNumber && rendering.classOf('number'),
  'data-label': heading,
});

/** Renders `child` as a Col around it would. */
function renderCell(rendering: RenderContext, child: AnyTag, heading: string | undefined): string {
  const isNumber = isNumeric(child);
  const startTags = rendering.cellStartTags[Number(isNumber)] as Map<string | undefined, string>;
  let startTag = startTags.get(heading);
  if (startTag === undefined) {
    startTag = ['<td', formatAttributes('td', getCellAttributes(rendering, isNumber, heading)), '>'].join('');
    startTags.set(heading, startTag);
  }
  return `${startTag}${renderCellContent(rendering, child)}</td>`;
}

/** A `<td>`. */
export class Col<Model = unknown> extends HTMLTreeTag<Model> {
  constructor(children: CellContent<NoInfer<Model>>, htmlAttrs?: HtmlAttrs) {
    super(toTags(children), htmlAttrs);
  }

  toHtml(rendering: RenderContext, attrs: HtmlAttrs = {}): string {
    const own = getCellAttributes(rendering, isNumeric(this), attrs['data-label']);
    return element('td', this.childrenHtml(rendering).join(' '), own, this.htmlAttrs);
  }

  protected override childrenHtml(rendering: RenderContext): string[] {
    return this.children.map((child) => renderCellContent(rendering, child));
  }
}

/** A `<th>`. */
export class HeaderCol<Model = unknown> extends Col<Model> {
  override toHtml(rendering: RenderContext, own: HtmlAttrs = {}): string {
    const content = this.childrenHtml(rendering).join(' ');
    // A screen reader would announce an empty heading with every cell.
    return content === '' ? element('td', '', {}, this.htmlAttrs) : element('th', content, own, this.htmlAttrs);
  }
}

/** A `<tr>`. A child that is not a Col gets a cell of its own. */
export class Row<Model = unknown> extends HTMLTreeTag<Model> {
  constructor(cols: Iterable<HTMLTag<NoInfer<Model>>>, htmlAttrs?: HtmlAttrs) {
    super(cols, htmlAttrs);
  }

  /** `firstCell` is markup that a table puts before the row's own cells. */
  toHtml(rendering: RenderContext, firstCell = ''): string {
    const { headings = [], lastCell = '' } = rendering.rowParts?.row === this ? rendering.rowParts : {};
    let [html, index] = [firstCell, 0];
    for (const child of this.children) {
      if (child.isHidden) continue;
      const heading = (isActive(child) && headings[index]) || undefined;
      html +=
        !isField(child) && child instanceof Col
          ? child.toHtml(rendering, { 'data-label': heading })
          : renderCell(rendering, child, heading);
      index++;
    }
    return this.htmlAttrs ? element('tr', html + lastCell, {}, this.htmlAttrs) : `<tr>${html}${lastCell}</tr>`;
  }
}

/** A `<table>` of fixed rows, for a layout of your own. */
export class Table<Model = unknown> extends HTMLTreeTag<Model> {
  constructor(rows: Iterable<HTMLTag<NoInfer<Model>>>, htmlAttrs?: HtmlAttrs) {
    super(rows, htmlAttrs);
  }

  toHtml(rendering: RenderContext): string {
    return element('table', lines(this.childrenHtml(rendering)), {}, this.htmlAttrs);
  }
}

export function getLabelClass(rendering: RenderContext, field: AnyTag): string | undefined {
  const isRequired = !rendering.isStatic && isEditable(field) && field.required;
  return joinWithSpaces(rendering.classOf('label'), isRequired && rendering.classOf('required'));
}

function renderLabelledRow(rendering: RenderContext, child: AnyTag): string {
  if (!isField(child)) return element('tr', element('td', child.toHtml(rendering), { colspan: 2 }));
  const [label, control] = child.renderLabelled(rendering);
  // In a report nothing else ties a value to its label.
  const heading = rendering.isStatic && label !== '';
  const labelCell = element(heading ? 'th' : 'td', label, {
    class: getLabelClass(rendering, child),
    scope: heading && 'row',
  });
  return element('tr', labelCell + element('td', control, { class: rendering.classOf('field') }));
}

/** Fields with their labels, one on each row. */
export class Fieldset<Model = unknown> extends HTMLTreeTag<Model> {
  constructor(fields: Iterable<HTMLTag<NoInfer<Model>>>, htmlAttrs?: HtmlAttrs) {
    super(fields, htmlAttrs);
  }

  toHtml(rendering: RenderContext): string {
    const rows = this.children
      .filter(isVisible)
      .filter(isActive)
      .map((child) => renderLabelledRow(rendering, child));
    const own = { class: rendering.classOf('fields'), role: !rendering.isStatic && 'presentation' };
    return element('table', lines(rows), own, this.htmlAttrs);
  }
}

/** Fields that are direct children of a form or a group are laid out as if a Fieldset contained them. */
export function groupIntoBlocks(children: readonly AnyTag[]): AnyTag[] {
  const blocks: AnyTag[] = [];
  let run: Fieldset | undefined;
  for (const child of children.filter(isVisible).filter(isActive)) {
    if (!isField(child)) {
      run = undefined;
      blocks.push(child);
    } else if (run) run.children.push(child);
    else {
      run = new Fieldset([child]);
      blocks.push(run);
    }
  }
  return blocks;
}

export const renderGroup = (rendering: RenderContext, label: string, content: readonly string[]): string =>
  element('fieldset', lines([element('legend', toEscapedHtml(label)), ...content]), {
    class: rendering.classOf('group'),
  });

/** A submit button. `value` is its caption, and `name` is what `ctx.reqEquals` tests. */
export class Button extends HTMLTag {
  /** @internal */
  declare tagSettings: Settings & { readonly value: string; readonly name: string; readonly message?: MessageName };

  constructor(value: string, name: string, htmlAttrs?: HtmlAttrs) {
    super(htmlAttrs);
    if (!value || !name) throw badArgument('A Button takes a caption and a name, as in new Button("Save", "save")');
    this.tagSettings = { ...this.tagSettings, value, name };
  }

  get value(): string {
    return this.tagSettings.value;
  }

  get name(): string {
    return this.tagSettings.name;
  }

  /** @internal */
  getCaption(rendering: RenderContext): string {
    return this.tagSettings.message ? rendering.formatMessage(this.tagSettings.message) : this.value;
  }

  /** It is not recorded: `reqEquals` needs no record, and merging would overwrite a local of the same name. */
  toHtml(rendering: RenderContext): string {
    return rendering.isStatic
      ? ''
      : input({ type: 'submit', name: this.name, value: this.getCaption(rendering) }, this.htmlAttrs);
  }
}

/** A form's buttons. The first is the one that the Enter key activates. */
export class Buttons extends HTMLTreeTag {
  constructor(buttons: Iterable<HTMLTag>, htmlAttrs?: HtmlAttrs) {
    super(buttons, htmlAttrs);
  }

  toHtml(rendering: RenderContext): string {
    if (rendering.isStatic) return '';
    return element(
      'div',
      this.childrenHtml(rendering).join(' '),
      { class: rendering.classOf('buttons') },
      this.htmlAttrs,
    );
  }
}
