// The names of a form's own inputs. Pages that are open in browsers contain them, so they are a stored format.
export const SELECTED = '__selected';
export const PAGE = '__page';
export const ADD = '__add';
export const REMOVE = '__remove';
export const MOVE_UP = '__up';
export const MOVE_DOWN = '__down';
/** A button that only renders the form again, with the fields of the selected variant. */
export const UPDATE = '__update';
export const CHOICE = '__choice';
export const SEARCH = '__search';
export const PICK = '__pick';
/** The radio buttons that choose between two versions of a field or a row. */
export const VERSION = '__version';
/** A hidden input that the browser sends only if the checked boxes after it are not in a disabled fieldset. */
export const PRESENCE_MARKER = '__sent';
/** What the hidden default button sends instead of its caption, so that the Enter key can be distinguished from a click. */
export const ENTER = '__enter';

const STAMP = 'stamp__';

/** What a page was rendered from. It is recorded first, as a name without a control. */
export interface Stamp {
  /** Represents what was loaded, and for the locale. */
  readonly digest: string;
  /** How many times the form had been merged. */
  readonly merges: number;
}

export const formatStampName = ({ digest, merges }: Stamp): string => `${STAMP}${digest}${merges ? `__${merges}` : ''}`;

export function parseStampName(name: string): Stamp | undefined {
  if (!name.startsWith(STAMP)) return undefined;
  const [digest = '', merges = 0] = name.slice(STAMP.length).split('__');
  return { digest, merges: Number(merges) };
}
