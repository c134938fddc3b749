// Unfinished text, closed far enough to be parsed.
import type { AlbatrossError } from '../errors/classes.js';

const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };
const WANTED_END = /never closed; expected (<\/[\w-]+>|\S*end \w+)/;

/** What would close the strings and brackets that are open at the end of `code`. */
function closersOf(code: string, isInText: boolean): string {
  const open: string[] = [];
  for (const character of code) {
    const last = open.at(-1);
    if (character === last) open.pop();
    else if (last === '"' || last === "'") continue;
    else if (character in CLOSERS) open.push(CLOSERS[character] as string);
    else if (/['"]/.test(character) && !(isInText && open.length === 0)) open.push(character);
  }
  return open.reverse().join('');
}

/** The code that the cursor stands in, and what would end its tag or directive. */
export interface OpenCode {
  readonly start: number;
  readonly ending: string;
  /** It may be ordinary text with placeholders in it. */
  readonly isInText: boolean;
}

/** Texts with `filler` at the cursor, from the least changed to the most. The last ones end at the cursor. */
export function* repairsOf(
  text: string,
  offset: number,
  filler: string,
  { start, ending, isInText }: OpenCode,
): Generator<string> {
  const [before, after] = [text.slice(0, offset) + filler, text.slice(offset)];
  const closers = closersOf(before.slice(start), isInText);
  const otherwise = /\sif\s(?![\s\S]*\selse\s)/.test(before.slice(start)) ? ['', ' else 0'] : [''];
  yield before + after;
  if (closers) yield before + closers + after;
  for (const rest of [after.replace(/^.*/, ''), '\n']) {
    for (const tail of otherwise) yield before + (tail ? tail + closers : closers) + ending + rest;
  }
}

/** The closing tag or directive that a fault asks for at the end of the text. */
export function missingEnd(faults: readonly AlbatrossError[]): string | undefined {
  return faults.map(({ message }) => WANTED_END.exec(message)?.[1]).find((end) => end !== undefined);
}
