import type { ParserState } from './state.js';

const DOC_COMMENT = /^(header|doc(?:-module|-class|-method)?):/;
/** Cheetah writes no code for these, so the indentation before them can still be dropped. */
const UNRECORDED = /^(?:#*\n?$|[A-Za-z_]+@)/;

function record(state: ParserState, comment: string): void {
  const { documentation, method } = state;
  const [prefix, kind] = DOC_COMMENT.exec(comment) ?? [];
  if (prefix === undefined) {
    if (!UNRECORDED.test(comment)) state.add();
    return;
  }
  const text = comment.slice(prefix.length).trim();
  if (kind === 'header') documentation.header.push(text);
  else if (kind === 'doc-module') documentation.module.push(text);
  else if (kind === 'doc-class') documentation.class.push(text);
  else if (documentation.methods.has(method.name)) documentation.methods.get(method.name)?.push(text);
  else documentation.methods.set(method.name, [text]);
}

export function lineComment(state: ParserState): void {
  const { cursor } = state;
  const startsLine = cursor.clearLineStart() !== undefined;
  if (startsLine) state.method.dropIndentation();
  cursor.index += state.settings.commentStartToken.length;
  record(state, cursor.restOfLine());
  if (startsLine) cursor.takeBreak();
}

/** These nest, and one that is never closed runs to the end. */
export function blockComment(state: ParserState): void {
  const { cursor } = state;
  const { multiLineCommentStartToken: opener, multiLineCommentEndToken: closer } = state.settings;
  const startsLine = cursor.clearLineStart() !== undefined;
  const firstLineEnd = cursor.lineEnd();
  cursor.index += opener.length;
  const start = cursor.index;
  let end = cursor.end;
  for (let level = 1; level > 0 && !cursor.isAtEnd;) {
    if (cursor.seesUnescaped(opener)) {
      level++;
      cursor.index += opener.length;
    } else if (cursor.seesUnescaped(closer)) {
      if (--level === 0) end = cursor.index;
      cursor.index += closer.length;
    } else cursor.index++;
  }
  if (!cursor.isAtEnd && state.settings.gobbleWhitespaceAroundMultiLineComments) {
    if (cursor.match(/[^\S\r\n]*(?:[\r\n]|$)/y)) {
      cursor.restOfLine();
      if (startsLine) cursor.takeBreak();
    }
    if (startsLine && (cursor.isAtEnd || cursor.index > firstLineEnd)) state.method.dropIndentation();
  }
  record(state, cursor.text.slice(start, end));
}
