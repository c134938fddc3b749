// Each piece of output costs an allocation when it is appended and a copy when the page is flattened, and together
// those are most of a render. So every step here makes the pieces fewer.
import type { Expression, Placeholder } from '../../python/syntax/ast.js';
import type { Invoke, Node } from '../tree.js';
import { holds } from '../walk.js';
import { carryAcrossPasses } from './carry-across-passes.js';
import { foldIntoBranches } from './fold-into-branches.js';
import { type Callee, inlineRoutine } from './inline-routines.js';
import { joinText } from './join-text.js';

/** The syntaxes number their registers from 0, and no template is large enough to reach this. */
const FIRST_REGISTER = 1e9;

/** How many calls one routine may replace with copies of their callees. */
const MOST_COPIES = 8;

/** Returns whether a placeholder is `$__ctx__`, or the context of the request's transaction. */
export const readsContext = ({ name, path }: Placeholder): boolean =>
  name === '__ctx__' || /^(?:trans|(?:self\.)?transaction)\.context\b/.test(path);

/** Whether this lets a template tell when a piece of text was written: by surviving an error, or by writing itself. */
function watches(part: Node | Expression): boolean {
  if (part.kind === 'Machinery') return part.part === 'writer' || part.part === 'taken-output';
  if (part.kind === 'Name') return part.name === '__ctx__';
  if (part.kind === 'Placeholder') return readsContext(part);
  return part.kind === 'Try' || part.kind === 'With' || part.kind === 'FunctionDefinition';
}

export const watchesOutput = (routineBody: readonly Node[]): boolean => holds(routineBody, watches);

/**
 * Rewrites a routine's body to give the same output faster. Write and Invoke nodes stay, for the escaping plan.
 * `calleeOf` gives the routine that may be copied in place of a call, if there is one.
 */
export function optimise(
  routineBody: readonly Node[],
  mayMoveText: boolean,
  calleeOf: (call: Invoke) => Callee | undefined,
): Node[] {
  let loops = 0;
  let copies = 0;
  let nextRegister = FIRST_REGISTER;

  function block(body: readonly Node[]): Node[] {
    const joined = joinText(body.flatMap(inside));
    return mayMoveText ? foldIntoBranches(joined) : joined;
  }

  function inside(node: Node): Node | Node[] {
    if (node.kind === 'Pass') return [];
    if (node.kind === 'If') {
      const branches = node.branches.map(({ test, body }) => ({ test, body: block(body) }));
      return { ...node, branches, otherwise: block(node.otherwise) };
    }
    if (node.kind === 'Invoke' && mayMoveText && loops > 0 && copies < MOST_COPIES) {
      const callee = calleeOf(node);
      if (callee === undefined) return node;
      copies++;
      return inlineRoutine(node, callee, block(callee.definition.body));
    }
    if (!('body' in node)) return node;
    const outerLoops = loops;
    if (node.kind === 'For') loops++;
    const optimised = { ...node, body: block(node.body) };
    loops = outerLoops;
    if (optimised.kind !== 'For' || !mayMoveText) return optimised;
    return carryAcrossPasses(optimised, { kind: 'Register', id: nextRegister++, at: node.at });
  }

  return block(routineBody);
}
