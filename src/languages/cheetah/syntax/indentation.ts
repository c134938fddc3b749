// `#indent`. In a template that has one, the indentation of every line of text is computed.
import { constant, evaluate, write } from '../../../compiler/build.js';
import { Cursor } from './cursor.js';
import { onScope } from './output.js';
import type { ParserState } from './state.js';

const COMMAND = /[ \t]*(?:(on|off|push|pop|\+\+|--)|=[ \t]*(\d{1,4})|chars[ \t]*=(?=.))/y;
const TAB_WIDTH = 4;

/** To Cheetah, the word counts wherever it stands. */
export function usesIndentDirective(text: string, token: string, isExact: boolean): boolean {
  const directive = `${token}indent`;
  if (!text.includes(directive)) return false;
  return (
    isExact ||
    text.split(/[\r\n]/).some((line) => {
      COMMAND.lastIndex = directive.length;
      return line.trimStart().startsWith(directive) && COMMAND.test(line.trimStart());
    })
  );
}

/** The same text with every line end made LF, as Cheetah's indenter leaves it. */
export function withLineFeeds({ source, text, offsetOf }: Cursor): Cursor {
  const offsets: number[] = [];
  for (let index = 0; index < text.length; index++) if (!text.startsWith('\r\n', index)) offsets.push(index);
  return new Cursor(source, text.replace(/\r\n?/g, '\n'), (index) => offsetOf(offsets[index] ?? text.length));
}

/** At the start of a line, reads an `#indent` directive and returns true, or else the line's indentation. */
export function startLine(state: ParserState): boolean {
  const { cursor } = state;
  const { at } = cursor;
  const token = state.settings.directiveStartToken;
  const indentation = cursor.match(/[ \t]*/y)?.[0] ?? '';
  const first = cursor.index + indentation.length;
  if (!cursor.text.startsWith(token, first)) {
    cursor.index = first;
    const width = indentation.replaceAll('\t', ' '.repeat(TAB_WIDTH)).length;
    state.add(write(onScope('cheetahIndentation', [constant(width, at)], at), 'none'));
    return false;
  }
  const ahead = indentation.length + token.length + 'indent'.length;
  const command = cursor.text.startsWith('indent', first + token.length) && cursor.match(COMMAND, ahead);
  if (!command) return false;
  cursor.index += ahead + command[0].length;
  const [, word, level] = command;
  const value = word || level ? constant(Number(level ?? 0), at) : state.expression();
  state.add(evaluate(onScope('cheetahIndent', [constant(word ?? (level ? 'level' : 'chars'), at), value], at)));
  cursor.restOfLine();
  cursor.takeBreak();
  return true;
}
