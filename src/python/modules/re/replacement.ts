import { IndexError, repr } from '../../values/index.js';
import type { Found } from './matcher.js';
import { CONTROL_ESCAPES, isIdentifier, Reader } from './reader.js';
import type { ParsedPattern } from './tree.js';

function namedGroup(reader: Reader, { groupNames }: ParsedPattern): number {
  if (!reader.accept('<')) reader.fail('missing <');
  const start = reader.position;
  const name = reader.takeName('>');
  if (/^\d+$/.test(name)) return Number(name);
  if (!isIdentifier(name)) reader.fail(`bad character in group name ${repr(name)}`, start);
  const index = groupNames.get(name);
  if (index === undefined) throw new IndexError(`unknown group name ${repr(name)}`);
  return index;
}

/** What follows a backslash: text, or the number of a group. */
function readEscape(reader: Reader, pattern: ParsedPattern): string | number {
  const start = reader.position;
  const letter = reader.takeEscaped();
  if (letter === '\\') return letter;
  if (reader.startsOctal(letter)) return String.fromCharCode(reader.takeOctal(letter));
  if (/[g\d]/.test(letter)) {
    const index = letter === 'g' ? namedGroup(reader, pattern) : Number(letter + reader.takeWhile(/\d/, 1));
    if (index > pattern.groupCount) reader.fail(`invalid group reference ${index}`, start + (letter === 'g' ? 2 : 0));
    return index;
  }
  const control = CONTROL_ESCAPES[letter];
  if (control) return String.fromCharCode(control);
  return /[a-zA-Z]/.test(letter) ? reader.fail(`bad escape \\${letter}`, start - 1) : `\\${letter}`;
}

/** Reads the second argument of `re.sub`, and gives the function that fills it in for a match. */
export function compileReplacement(replacement: string, pattern: ParsedPattern): (found: Found) => string {
  if (!replacement.includes('\\')) return () => replacement;
  const reader = new Reader(replacement);
  const parts: (string | number)[] = [];
  while (reader.peek() !== '')
    parts.push(reader.accept('\\') ? readEscape(reader, pattern) : reader.takeWhile(/[^\\]/));
  return (found) =>
    parts.reduce<string>((text, part) => text + (typeof part === 'string' ? part : (found[part] ?? '')), '');
}
