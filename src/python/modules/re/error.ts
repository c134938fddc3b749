import { defineException, Exception } from '../../values/index.js';

function placeIn(pattern: string, position: number): string {
  const lines = Array.from(pattern).slice(0, position).join('').split('\n');
  const column = Array.from(lines.at(-1) as string).length + 1;
  return ` at position ${position}${pattern.includes('\n') ? ` (line ${lines.length}, column ${column})` : ''}`;
}

/** `re.error`. */
export const RegexError = defineException('error', Exception);

export function patternError(msg: string, pattern: string | null = null, pos: number | null = null): Error {
  const place = pattern === null || pos === null ? '' : placeIn(pattern, pos);
  return Object.assign(new RegexError(msg + place), { msg, pattern, pos });
}
