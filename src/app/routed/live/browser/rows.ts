// Finds a row of controls again after the server has added, removed or sorted rows.
import { type Control, type ControlIndex, getRenderedValues, isButton } from './controls.js';
import { queryAll } from './dom.js';

/** Splits `lines[2].text`, or a form object's `lines_7_text`, into what precedes the row's number, that, and the rest. */
export const ROW_NAME = /^(\S*[[_])(\d+)([\]_].*)/s;
/** The same for the key of a button such as `remove:2`, or one with the value 2. */
const ROW_BUTTON_KEY = /^(\S*[: ])(\d+)( .*)/s;
const ROW_SELECTOR = 'tr,li,fieldset,div,p';

/** By row number: the values of the row's controls, and the texts of its other cells. */
type Rows = Map<string, Set<string>>;

/** Returns the texts of the cells without controls in the table row of `control`. */
export const getCellTexts = (control: Control): string[] =>
  [...(control.closest('tr')?.cells ?? [])]
    .filter((cell) => !cell.querySelector('[name]:not([type=hidden])'))
    .map(({ textContent }) => textContent.trim());

function readRows(controls: ControlIndex, prefix: string, readValues: (control: Control) => string[]): Rows {
  const rows: Rows = new Map();
  for (const [key, control] of controls) {
    const [, ownPrefix, number = '', suffix] = ROW_NAME.exec(key) ?? [];
    if (ownPrefix !== prefix || isButton(control)) continue;
    const tokens = rows.get(number) ?? new Set(getCellTexts(control));
    // An action often normalizes text.
    rows.set(number, tokens.add(`${suffix}=${readValues(control).join().trim().toLowerCase()}`));
  }
  return rows;
}

/** Returns the new number of each row that still exists. `clickedNumber` is the row whose button was submitted. */
function matchRows(oldRows: Rows, newRows: Rows, hasIds: boolean, clickedNumber?: string): Map<string, string> {
  const matches = new Map<string, string>();
  const hasShrunk = newRows.size < oldRows.size;
  if (hasShrunk && clickedNumber) oldRows.delete(clickedNumber);
  const addMatches = (findMatch: (number: string, tokens: Set<string>) => string | undefined): void => {
    for (const [number, tokens] of oldRows) {
      const match = findMatch(number, tokens);
      if (match === undefined) continue;
      matches.set(number, match);
      oldRows.delete(number);
      newRows.delete(match);
    }
  };
  if (hasIds || !hasShrunk) {
    addMatches((number, tokens) => (newRows.get(number)?.isSupersetOf(tokens) ? number : undefined));
  }
  addMatches((_, tokens) => newRows.keys().find((other) => newRows.get(other)?.isSupersetOf(tokens)));
  addMatches((number, tokens) => {
    let [best, bestScore] = [!hasShrunk && newRows.has(number) ? number : undefined, 0];
    for (const [other, otherTokens] of newRows) {
      const sharedCount = tokens.intersection(otherTokens).size;
      const score = sharedCount && sharedCount + (other === number ? 0.5 : 0);
      if (score > bestScore) [best, bestScore] = [other, score];
    }
    return best;
  });
  return matches;
}

/** Returns the name of the row that `control` belongs to, split by ROW_NAME, and its own key split likewise. */
function findRow(key: string, control: Control): [row: string[], keyParts: string[]] | undefined {
  const ownParts = ROW_NAME.exec(key);
  if (ownParts) return [ownParts, ownParts];
  const keyParts = isButton(control) && ROW_BUTTON_KEY.exec(key);
  const container = keyParts && (control.closest('tr') ?? control.closest(ROW_SELECTOR));
  if (!container) return undefined;
  const rows = queryAll<Control>('[name]', container).map(({ name }) => ROW_NAME.exec(name));
  const row = rows.find((parts) => parts?.[2] === keyParts[2]);
  return row ? [row, keyParts] : undefined;
}

/**
 * Returns a function that maps the key of a control in `oldControls` to its key in `newControls`, or to undefined if its
 * row was removed. It must be called before the document changes.
 */
export function createKeyMapper(
  oldControls: ControlIndex,
  newControls: ControlIndex,
  sentValues: ReadonlyMap<Control, string[]>,
  submitter: Element | undefined,
): (key: string) => string | undefined {
  const matchesByPrefix = new Map<string, Map<string, string>>();
  const getMatches = (prefix: string): Map<string, string> => {
    const clicked = oldControls.entries().find(([, control]) => control === submitter);
    const clickedRow = clicked && findRow(...clicked)?.[0];
    return matchRows(
      readRows(oldControls, prefix, (control) => sentValues.get(control) ?? getRenderedValues(control)),
      readRows(newControls, prefix, getRenderedValues),
      prefix.endsWith('_'),
      clickedRow?.[1] === prefix ? clickedRow[2] : undefined,
    );
  };
  return (key) => {
    const row = findRow(key, oldControls.get(key) as Control);
    if (!row) return key;
    const [[, prefix = '', number = ''], [, keyPrefix, , keySuffix]] = row;
    const matches = matchesByPrefix.get(prefix) ?? getMatches(prefix);
    matchesByPrefix.set(prefix, matches);
    return matches.has(number) ? `${keyPrefix}${matches.get(number)}${keySuffix}` : undefined;
  };
}
