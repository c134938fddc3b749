// Lines as a terminal shows them, so that they can be cut at the same places.
import { displayWidth } from '../../../text/display-width.js';

/** What stands in each column of a line. A wide character is followed by an empty entry. */
export type Screen = string | readonly string[];

/** Most programs pad by the width that text has on screen, and some by its number of characters. */
export function screenOf(line: string, byWidth = true): Screen {
  if (/^[ -\u02ff\u2500-\u257f]*$/.test(line)) return line;
  const screen: string[] = [];
  for (const character of line) {
    const width = byWidth ? displayWidth(character) : 1;
    if (width === 0 && screen.length > 0) screen[screen.length - 1] += character;
    else screen.push(character, ...(width > 1 ? [''] : []));
  }
  return screen;
}

export function cut(screen: Screen, from: number, to?: number): string {
  const part = screen.slice(from, to);
  return typeof part === 'string' ? part : part.join('');
}

export const isSpace = (screen: Screen, column: number): boolean => (screen[column] ?? ' ') === ' ';

/** The text from each of `starts` to the next. */
export const fieldsAt = (screen: Screen, starts: readonly number[]): string[] =>
  starts.map((start, index) => cut(screen, index === 0 ? 0 : start, starts[index + 1]).trim());
