// The controls that the scanner finds, and what a browser submits for them.
import { type Attributes, sanitizeValue } from '../browser-values.js';

/** An option, a radio button or a checkbox. */
export interface HtmlChoice {
  readonly text: string;
  readonly isDisabled: boolean;
  isSelected: boolean;
  /** The offsets of its start tag. */
  readonly start: number;
  readonly end: number;
}

export interface HtmlControl {
  readonly tagName: string;
  /** The type of an input, and otherwise `tagName`. */
  readonly type: string;
  readonly attributes: Attributes;
  readonly isDisabled: boolean;
  /** The value before sanitization. */
  readonly text: string;
  /** Undefined unless it is a select, a radio button or a checkbox. */
  readonly choices: HtmlChoice[] | undefined;
  /** The offset of a select's end tag, or -1. */
  end: number;
}

function getSelectedOptions({ attributes, choices = [] }: HtmlControl): HtmlChoice[] {
  const selected = choices.filter(({ isSelected }) => isSelected);
  if ('multiple' in attributes) return selected;
  if (selected.length > 0 || Number(attributes.size) > 1) return selected.slice(-1);
  return choices.filter(({ isDisabled }) => !isDisabled).slice(0, 1);
}

/** Returns what a browser submits for the controls of one name if the user edits none of them. */
export function getPristineTexts(controls: readonly HtmlControl[]): string[] {
  const texts: string[] = [];
  const lastRadio = controls.findLast(({ type, choices }) => type === 'radio' && choices?.[0]?.isSelected);
  for (const control of controls) {
    const { type, text, choices } = control;
    if (control.isDisabled) continue;
    if (!choices) texts.push(sanitizeValue(type, text, control.attributes));
    else if (type !== 'select') {
      if (type === 'radio' ? control === lastRadio : choices[0]?.isSelected) texts.push(text);
    } else for (const option of getSelectedOptions(control)) if (!option.isDisabled) texts.push(option.text);
  }
  return texts;
}
