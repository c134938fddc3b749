import type { Expression, Name } from '../../python/syntax/ast.js';
import { when } from '../build.js';
import type { EscapingPlan } from '../escaping/plan.js';
import type { Invoke, Node, RoutineDefinition } from '../tree.js';
import { walk } from '../walk.js';

/** The most nodes and expressions that a routine may hold to be copied. */
const MOST_PARTS = 120;

/** What would act on the function around the copy, or be a fault of it. */
const NOT_COPIED = new Set<string>('Invoke Return Break Continue Yield Starred Global Nonlocal ImportFrom'.split(' '));

/** A routine that may be copied to where it is called, and how its values are escaped there. */
export interface Callee {
  readonly definition: RoutineDefinition;
  readonly plan: EscapingPlan | undefined;
}

/** An Invoke that is carried out by running `body`, the callee's own less the text at its ends. */
export interface InlinedInvoke extends Invoke {
  readonly inlined: Callee & { readonly body: Node[] };
}

export const isInlined = (node: Invoke): node is InlinedInvoke => 'inlined' in node;

export const namedParameters = ({ parameters }: RoutineDefinition): Name[] =>
  parameters.filter((parameter) => parameter.kind === 'Name');

/** Under lexical scoping, a routine that is handed the scope may change what the end of a call would put back. */
export function canBeCopied({ body }: RoutineDefinition, isLexical: boolean): boolean {
  const parts: (Node | Expression)[] = [];
  walk(body, (part) => parts.push(part) <= MOST_PARTS);
  const isUnfit = (part: Node | Expression): boolean =>
    NOT_COPIED.has(part.kind) || (isLexical && part.kind === 'Machinery' && part.part === 'scope');
  return parts.length <= MOST_PARTS && !parts.some(isUnfit);
}

/**
 * Runs a copy of the callee where the test allows, and makes the call where it does not. The text at the ends of `body`
 * moves out into the caller, where it can join its neighbours, so nothing may be watching the output.
 */
export function inlineRoutine(call: Invoke, callee: Callee, body: Node[]): Node {
  const { test, arguments: values } = call.likely as NonNullable<Invoke['likely']>;
  const start = body[0]?.kind === 'Text' ? 1 : 0;
  const end = body.length > start && body.at(-1)?.kind === 'Text' ? body.length - 1 : body.length;
  const copy: InlinedInvoke = { ...call, arguments: values, inlined: { ...callee, body: body.slice(start, end) } };
  return when(test, [...body.slice(0, start), copy, ...body.slice(end)], [call]);
}
