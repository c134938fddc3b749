import { constant, intrinsic, machinery, write } from '../../../../compiler/build.js';
import type { Cursor } from '../cursor.js';
import { filtered, onScope } from '../output.js';
import type { Directive, ParserState, Tag } from '../state.js';

/** Reads the body of a directive without parsing it, up to its `#end` or the end of the template. */
export function unparsedBody(state: ParserState, tag: Tag): Cursor {
  const { cursor, settings } = state;
  state.closeHeader(tag);
  const start = cursor.index;
  for (;;) {
    const index = cursor.text.indexOf(settings.directiveStartToken, cursor.index);
    if (index < 0 || index >= cursor.end) break;
    cursor.index = index;
    const isEscaped = !cursor.seesUnescaped(settings.directiveStartToken);
    const lineStart = cursor.clearLineStart();
    const lineEnd = cursor.lineEnd();
    cursor.index += settings.directiveStartToken.length;
    if (settings.allowWhitespaceAfterDirectiveStartToken) cursor.skipBlanks();
    if (isEscaped || !cursor.read(/end[ \t\f]+/y) || !cursor.take(tag.name)) continue;
    cursor.skipBlanks();
    if (!cursor.take(settings.directiveEndToken) && lineStart !== undefined) cursor.takeBreak();
    if (lineStart !== undefined && cursor.index > lineEnd) state.method.dropIndentation();
    return cursor.slice(start, Math.max(start, lineStart ?? index));
  }
  cursor.index = cursor.end;
  return cursor.slice(start, cursor.end);
}

/** Reads the unparsed body that follows a colon, but not the end of the line. */
export function oneLineBody(state: ParserState): Cursor {
  const { cursor } = state;
  state.skipColon();
  const start = cursor.index;
  cursor.restOfLine();
  return cursor.slice(start, cursor.index);
}

export const TEXT_DIRECTIVES: Record<string, Directive> = {
  echo(state, tag) {
    const { cursor } = state;
    const { index } = cursor;
    const value = state.expression();
    const source = cursor.text.slice(index, cursor.index).trim();
    state.closeTag(tag);
    state.add(filtered(state, value, source));
  },
  slurp(state, tag) {
    if (tag.startsLine) state.method.dropIndentation();
    state.add();
    state.cursor.restOfLine();
    state.cursor.takeBreak();
  },
  raw(state, tag) {
    const { text, at } = state.seesOneLineBody ? oneLineBody(state) : unparsedBody(state, tag);
    state.method.addText(text, at);
  },
  include(state, tag) {
    const { cursor } = state;
    const { at } = tag;
    const isRaw = cursor.read(/raw\b[ \t\f]*/y) !== '';
    const isSource = cursor.read(/source[ \t\f]*=/y) !== '';
    const value = state.expression();
    state.closeTag(tag);
    if (isRaw) {
      state.add(write(isSource ? value : intrinsic('cheetahRead', [machinery('unit', at), value], at), 'none'));
      return;
    }
    const args = [machinery('unit', at), value, constant(isSource, at)];
    state.add({ kind: 'Invoke', name: 'cheetahInclude', arguments: args, at });
  },
  transform(state, tag) {
    const { at } = tag;
    const value = onScope('cheetahTransform', [state.expression(), machinery('taken-output', at)], at);
    state.closeTag(tag);
    state.method.transforms = true;
    state.add({ kind: 'Evaluate', value, at });
  },
  breakpoint({ cursor }) {
    cursor.index = cursor.text.length;
  },
  // The loader has used the encoding by now.
  encoding({ cursor }) {
    cursor.restOfLine();
    cursor.takeBreak();
  },
  shBang(state) {
    state.documentation.shBang = state.cursor.restOfLine().trim();
    state.cursor.takeBreak();
  },
};
