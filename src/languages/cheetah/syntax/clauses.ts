// Python's compound statements, put together from the separate tags that open their branches.
import type { Node } from '../../../compiler/tree.js';
import { compound, continuation, isContinuation, misplaced } from '../../../python/syntax/clauses.js';
import type { Clause } from '../../../python/syntax/parse.js';
import type { Block } from './method-builder.js';
import type { ParserState } from './state.js';

/** Opens the block of a clause. A later branch attaches to the statement that was closed last. */
export function openClause(state: ParserState, clause: Clause, kind: Block['kind']): void {
  const { keyword, at } = clause;
  const body = isContinuation(clause) ? continuation(state.method.current.at(-1), clause) : [];
  if (!body) throw state.fault(misplaced(clause), at, 'unbalanced-block');
  if (!isContinuation(clause)) state.add(compound<Node>(clause, body));
  const isLoop = keyword === 'for' || keyword === 'while';
  const close = isLoop ? () => body.push({ kind: 'Flush', whenLarge: true, at }) : undefined;
  state.openBlock({ kind, body, close }, at);
}
