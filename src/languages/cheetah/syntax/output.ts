// How values reach the output: through the filter, the error catcher and the caches.
import { assign, constant, intrinsic, machinery } from '../../../compiler/build.js';
import type { Node } from '../../../compiler/tree.js';
import { TemplateError } from '../../../errors/template-error.js';
import type { Expression, Handler, Keyword } from '../../../python/syntax/ast.js';
import { StringLiteral } from '../../../python/syntax/literals.js';
import type { Code } from '../../../python/syntax/parse.js';
import { parseValue, readPlaceholder } from './code-scanner.js';
import { Cursor } from './cursor.js';
import type { ParserState } from './state.js';

/** A call of the runtime that takes the scope first. */
export const onScope = (name: string, args: Expression[], at: number): Expression =>
  intrinsic(name, [machinery('scope', at), ...args], at);

export function filtered(state: ParserState, value: Expression, source: string, keywords: Keyword[] = []): Node {
  const filter = state.settings.useFilters ? { source, keywords } : undefined;
  return { kind: 'Write', value, escape: 'auto', filter, at: value.at };
}

export interface CacheOptions {
  id?: Expression;
  timer?: Expression;
  test?: Expression;
  varyBy?: Expression;
}

export function cached(state: ParserState, options: CacheOptions, body: Node[], at: number): Node[] {
  const none = constant(null, at);
  const { id = none, timer = none, test = none, varyBy = none } = options;
  const slot = state.template.register(at);
  const text = state.template.register(at);
  const site = [machinery('unit', at), constant(slot.id, at)];
  const saved = intrinsic('cheetahCachedText', [slot, { kind: 'Unary', operator: 'not', operand: test, at }], at);
  return [
    assign(slot, onScope('cheetahCacheSlot', [...site, id, varyBy], at)),
    { kind: 'Cached', saved, body, text, save: intrinsic('cheetahCacheText', [slot, text, timer], at), at },
  ];
}

function guarded(body: Node, handler: Handler<Node>): Node {
  return { kind: 'Try', body: [body], handlers: [handler], otherwise: [], finalizer: [], at: body.at };
}

function parsePlaceholder(state: ParserState, code: Code, isCaught: boolean): Expression {
  try {
    return parseValue(code, state);
  } catch (error) {
    if (!(error instanceof TemplateError) || error.code !== 'syntax') throw error;
    const reason = `${error.reason}; if this is text and not a placeholder, write \\${state.settings.cheetahVarStartToken}`;
    if (!isCaught) throw new TemplateError('syntax', reason, error);
    // Under an error catcher, Cheetah does not read a placeholder's Python until it is reached.
    const at = code.offsetOf(0);
    return intrinsic('cheetahSyntaxError', [constant(reason, at)], at);
  }
}

/** Under an error catcher Cheetah puts a placeholder's code in a string, so its backslashes are read twice. */
function readAgain(state: ParserState, written: string, at: number): Expression | undefined {
  const { source } = state.cursor;
  const quoted = `"""${written} """`;
  try {
    const { text } = new StringLiteral({ source, text: quoted, offsetOf: () => at }, 0, quoted);
    return readPlaceholder(new Cursor(source, text, () => at), state).value;
  } catch (error) {
    // What Cheetah then fails to read can only have been meant as it is written.
    if (error instanceof TemplateError) return undefined;
    throw error;
  }
}

export function placeholder(state: ParserState): void {
  const { cursor } = state;
  const { index, at } = cursor;
  const isCaught = state.method.catchesErrors || state.settings.useErrorCatcher;
  const tag = readPlaceholder(cursor, state, (code) => parsePlaceholder(state, code, isCaught));
  const { filterKeywords, isSilent, cacheInterval } = tag;
  const source = cursor.text.slice(index, cursor.index);
  const value = (state.exact && isCaught && source.includes('\\') && readAgain(state, source, at)) || tag.value;
  let node = filtered(state, value, source, filterKeywords);
  if (isCaught) {
    const target = state.template.register(at);
    const place = [machinery('unit', at), constant(at, at)];
    const warning = onScope('cheetahWarn', [target, constant(source, at), ...place], at);
    const body = [filtered(state, warning, source, filterKeywords)];
    node = guarded(node, { type: onScope('cheetahCaughtErrors', [], at), target, body, at });
  }
  if (isSilent) node = guarded(node, { type: intrinsic('cheetahNotFound', [], at), body: [], at });
  if (cacheInterval === undefined) state.add(node);
  else state.add(...cached(state, { timer: constant(cacheInterval || null, at) }, [node], at));
}
