// In Cheetah, blocks and includes write straight to their caller's output, so their text stays when they fail.
import { assign, constant, evaluate, intrinsic, machinery, when, write } from '../../../compiler/build.js';
import type { Cached, Capture, Node } from '../../../compiler/tree.js';
import type { Expression, Register } from '../../../python/syntax/ast.js';

const withOutput = (name: string, at: number): Expression =>
  intrinsic(name, [machinery('scope', at), machinery('taken-output', at)], at);

const commit = (at: number): Node => evaluate(withOutput('cheetahCommit', at));

const withdrawn = (at: number): Expression => withOutput('cheetahWithdraw', at);

/** Runs `handler` when `body` fails, and lets the failure go on. */
function onFailure(body: Node[], handler: Node[], at: number): Node {
  const handlers = [{ body: [...handler, { kind: 'Raise' as const, at }], at }];
  return { kind: 'Try', body, handlers, otherwise: [], finalizer: [], at };
}

/** `needsOwnOutput` is set when a failure may replace all of the method's text, which must then not be its caller's. */
export function keepingUnfinishedText(methodBody: Node[], register: (at: number) => Register, start: number) {
  let needsOwnOutput = false;

  /** Cheetah never gets its output back from a `#call`, `#capture` or `#cache` that has failed. */
  function region(node: Capture | Cached): Node[] {
    const { at } = node;
    const text = register(at);
    const body = [onFailure(node.body, [assign(text, withdrawn(at))], at)];
    const hasStarted: Expression = {
      kind: 'Comparison',
      left: text,
      links: [{ operator: 'is not', right: constant(null, at) }],
      at,
    };
    const replace = when(hasStarted, [evaluate(withdrawn(at)), write(text, 'none')]);
    needsOwnOutput = true;
    return [assign(text, constant(null, at)), onFailure([{ ...node, body }], [replace], at)];
  }

  function rewrite(nodes: Node[], isInTry: boolean): Node[] {
    const inner = (body: Node[]): Node[] => rewrite(body, isInTry);
    return nodes.flatMap((node): Node | Node[] => {
      switch (node.kind) {
        case 'Invoke':
          return [commit(node.at), node, write(withdrawn(node.at), 'none')];
        case 'If':
          return {
            ...node,
            branches: node.branches.map(({ test, body }) => ({ test, body: inner(body) })),
            otherwise: inner(node.otherwise),
          };
        case 'For':
        case 'While':
          return { ...node, body: inner(node.body), otherwise: inner(node.otherwise) };
        case 'Try':
          return {
            ...node,
            body: rewrite(node.body, isInTry || node.handlers.length > 0),
            handlers: node.handlers.map((handler) => ({ ...handler, body: inner(handler.body) })),
            otherwise: inner(node.otherwise),
            finalizer: inner(node.finalizer),
          };
        case 'Capture':
        case 'Cached': {
          const rewritten = { ...node, body: inner(node.body) };
          return isInTry ? region(rewritten) : rewritten;
        }
        default:
          return 'body' in node ? { ...node, body: inner(node.body) } : node;
      }
    });
  }

  return { body: [onFailure(rewrite(methodBody, false), [commit(start)], start)], needsOwnOutput };
}
