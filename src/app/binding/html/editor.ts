import { removeAttribute } from './attributes.js';
import type { HtmlChoice } from './controls.js';

/** Collects edits to scanned HTML and applies them together, so that the scanner's offsets stay valid. */
export class HtmlEditor {
  readonly #html: string;
  readonly #edits: { start: number; end: number; text: string }[] = [];

  constructor(html: string) {
    this.#html = html;
  }

  insert(offset: number, text: string): void {
    this.#edits.push({ start: offset, end: offset, text });
  }

  setSelected(choice: HtmlChoice, attribute: 'selected' | 'checked', isSelected: boolean): void {
    const { start, end } = choice;
    const tag = this.#html.slice(start, end - 1);
    const text = isSelected ? tag.replace(/^<\w+/, `$& ${attribute}`) : removeAttribute(tag, attribute);
    choice.isSelected = isSelected;
    this.#edits.push({ start, end: end - 1, text });
  }

  applyEdits(): string {
    let [html, offset] = ['', 0];
    for (const { start, end, text } of this.#edits.sort((left, right) => left.start - right.start)) {
      html += this.#html.slice(offset, start) + text;
      offset = end;
    }
    return html + this.#html.slice(offset);
  }
}
