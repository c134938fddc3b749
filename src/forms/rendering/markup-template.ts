// The rows of a table differ only in their positions and values. So a control is rendered once with markers in place of
// those, and each row fills in its own. The markup has a single definition, in the code that renders one control.
import type { Position } from '../model/positions.js';

/** Digits need no escaping. They are random, so that no label or choice contains them. */
const MARKER_PREFIX = Array.from({ length: 24 }, () => Math.floor(Math.random() * 10)).join('');
const MARKER = new RegExp(`~${MARKER_PREFIX}(\\d)`);

const [KEY, ROW_PATH, OUTER_ROW_KEY, VALUE] = [0, 1, 2, 3];
const getMarker = (slot: number): string => `~${MARKER_PREFIX}${slot}`;

export const VALUE_MARKER = getMarker(VALUE);
export const MARKER_POSITION: Position = {
  key: getMarker(KEY),
  row: 1,
  rowPath: getMarker(ROW_PATH),
  outerRowKey: getMarker(OUTER_ROW_KEY),
};

/** HTML that was rendered at `MARKER_POSITION`, with `VALUE_MARKER` as its value. */
export class MarkupTemplate {
  readonly #chunks: readonly string[];
  /** What follows each chunk but the last. */
  readonly #slots: readonly number[];

  constructor(html: string) {
    const parts = html.split(MARKER);
    this.#chunks = parts.filter((_, index) => index % 2 === 0);
    this.#slots = parts.filter((_, index) => index % 2 === 1).map(Number);
  }

  fill({ key, rowPath, outerRowKey }: Position, valueHtml: string): string {
    const chunks = this.#chunks;
    const slots = this.#slots;
    let html = chunks[0] as string;
    for (let index = 0; index < slots.length; index++) {
      const slot = slots[index];
      html += slot === KEY ? key : slot === VALUE ? valueHtml : slot === ROW_PATH ? rowPath : outerRowKey;
      html += chunks[index + 1];
    }
    return html;
  }
}

/** The arguments of a call of `RenderContext.record`. */
export interface InputRecord {
  readonly type: string;
  readonly suffix: string;
  readonly isList: boolean;
}

export interface ControlTemplate {
  readonly markup: MarkupTemplate;
  readonly records: readonly InputRecord[];
}

/** The templates for the fields that share one settings object. */
export interface ColumnTemplates {
  readonly type: unknown;
  /** By the flags of `getStateIndex`, and then by `InputField.getMarkupVariant`. */
  readonly variants: Map<string, ControlTemplate>[];
}
