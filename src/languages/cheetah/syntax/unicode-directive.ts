import type { Source } from '../../../errors/source.js';
import { Cursor, isBreak } from './cursor.js';

/** The name has to look like an encoding, so that a shell comment such as `# unicode support` stays. */
const UNICODE_DIRECTIVE =
  /#\s{0,5}unicode[:\s]*(?:utf|u8|ascii|us-|latin|iso|cp\d|windows|koi|euc|shift|sjis|gb|big5|mac)[-\w.]*\s*[\r\n]/gi;

/** A cursor over the template without its `#unicode` line, which takes the line ends on both sides with it. */
export function withoutUnicodeDirective(source: Source): Cursor {
  const { text } = source;
  for (const found of text.matchAll(UNICODE_DIRECTIVE)) {
    let blank = found.index;
    while (/\s/.test(text.charAt(blank - 1))) blank--;
    let start = blank;
    while (blank > 0 && start < found.index && !isBreak(text.charAt(start))) start++;
    if (blank > 0 && start === found.index) continue;
    const end = found.index + found[0].length;
    const offsetOf = (index: number): number => (index < start ? index : index + end - start);
    return new Cursor(source, text.slice(0, start) + text.slice(end), offsetOf);
  }
  return new Cursor(source, text, (index) => index);
}
