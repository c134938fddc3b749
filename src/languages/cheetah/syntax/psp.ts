import { isContinuation } from '../../../python/syntax/clauses.js';
import { codeWithin } from '../../../python/syntax/code.js';
import { parseArguments, parseClause, parseStatements } from '../../../python/syntax/parse.js';
import { openClause } from './clauses.js';
import { filtered } from './output.js';
import type { ParserState } from './state.js';

const CLAUSE_AT_MARGIN = /^(?:if|elif|else|for|while|try|except|finally|with|def)\b/gm;

/** `<%= value %>`, `<% statements %>`, and the blocks that `<% clause: %>` opens and `<% end %>` closes. */
export function psp(state: ParserState): void {
  const { cursor, settings } = state;
  const { at } = cursor;
  const start = cursor.index + settings.PSPStartToken.length;
  let end = cursor.text.indexOf(settings.PSPEndToken, start);
  while (end > start && cursor.text[end - 1] === '\\') end = cursor.text.indexOf(settings.PSPEndToken, end + 1);
  if (end < 0 || end + settings.PSPEndToken.length > cursor.end) {
    throw cursor.fault(`"${settings.PSPStartToken}" is never closed; expected "${settings.PSPEndToken}"`);
  }
  cursor.index = end + settings.PSPEndToken.length;
  const written = cursor.text.slice(start, end);
  // A last backslash continues the line onto nothing.
  const text = written.trim().replace(/\\$/, '');
  const first = end - written.trimStart().length;
  const between = (from: number, to: number) => codeWithin(cursor, first + from, first + to);
  const addStatements = (from: number, to: number): void => {
    for (const statement of parseStatements(between(from, to), state)) state.add(statement);
  };
  const isInBlock = state.method.blocks.at(-1)?.kind === 'psp';

  if (text.startsWith('=')) {
    const { positional, keywords } = parseArguments(between(1, text.length), state);
    if (positional[0]) state.add(filtered(state, positional[0], text.slice(1).trim(), keywords));
  } else if (text.toLowerCase() === 'end') {
    if (!isInBlock) throw state.fault('there is no block of code to end here', at, 'unbalanced-block');
    state.close();
  } else if ((text.endsWith(':') || text.endsWith('$')) && text.search(CLAUSE_AT_MARGIN) >= 0) {
    const last = text.endsWith('$') ? text.length - 1 : text.length;
    const header = [...text.matchAll(CLAUSE_AT_MARGIN)].at(-1)?.index ?? 0;
    const colon = text.slice(header, last).search(/:[ \t]*$/m);
    const bodyStart = colon < 0 ? last : header + colon + 1;
    addStatements(0, header);
    const clause = parseClause(between(header, bodyStart), state);
    const follows = state.method.current.at(-1)?.kind ?? '';
    if (isInBlock && isContinuation(clause) && !['If', 'For', 'While', 'Try'].includes(follows)) state.close();
    openClause(state, clause, 'psp');
    addStatements(bodyStart, last);
  } else {
    // Lines that share an indent may start on a line of their own.
    addStatements(/^[ \t]*[\r\n]/.test(written) && /[\r\n][ \t]/.test(text) ? start - first : 0, text.length);
  }
}
