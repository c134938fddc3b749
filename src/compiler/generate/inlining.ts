// A copy of a routine in the function that calls it. It keeps its own names, depth and link in the chain of an error.
import { TemplateError } from '../../errors/template-error.js';
import { planEscaping } from '../escaping/index.js';
import { watchesOutput } from '../optimise/index.js';
import { type Callee, canBeCopied, type InlinedInvoke, namedParameters } from '../optimise/inline-routines.js';
import { analyseFunction } from '../scopes.js';
import type { Invoke, TemplateTree } from '../tree.js';
import { Frame, type RoutineContext } from './context.js';
import { declareLocals, guardedLines } from './functions.js';
import { lexicalNames } from './lexical-names.js';
import { noteBound } from './loops.js';

/** The routine that may be copied in place of `call`. Only calls in element text are replaced. */
export function calleeOf(call: Invoke, tree: TemplateTree, { plan }: RoutineContext): Callee | undefined {
  const definition = call.likely && tree.routines[call.likely.routine];
  if (!definition || plan?.placeOf(call) || namedParameters(definition).length !== call.likely?.arguments.length)
    return undefined;
  if (!canBeCopied(definition, tree.scoping === 'lexical') || watchesOutput(definition.body)) return undefined;
  try {
    return { definition, plan: plan && planEscaping(definition, tree.source, '') };
  } catch (error) {
    // It is only a fault if the call is ever made.
    if (error instanceof TemplateError) return undefined;
    throw error;
  }
}

export function emitInlined(caller: Frame, { arguments: values, inlined, at }: InlinedInvoke): void {
  const { routine } = caller;
  const { definition, body } = inlined;
  const frame = new Frame(routine, undefined, caller.awaits, `${routine.unique('t')}_`);
  frame.loop = caller.loop;
  frame.setAside = caller.setAside;
  declareLocals(
    frame,
    namedParameters(definition).map(({ name }) => name),
  );
  const parameters = [...frame.locals.values()];
  const bindings = values.map((value, index) => `let ${parameters[index]} = (${caller.value(value)}) ?? null; `);
  noteBound(frame, [...frame.locals.keys()], definition.body);
  if (routine.names === lexicalNames) declareLocals(frame, analyseFunction(definition.body).locals);

  const { plan } = routine;
  routine.plan = inlined.plan;
  frame.block(body);
  routine.plan = plan;

  // The inner block has a `p` of its own, so the caller's still names the call.
  const own = [...frame.locals.values(), ...frame.temporaries].filter((name) => !parameters.includes(name));
  caller.emit(`{ p = ${at}; ${bindings.join('')}p = ${at}; { let ${[`p = ${definition.at}`, ...own].join(', ')};`, at);
  caller.lines.push(...guardedLines(frame, definition.label, true, definition.at));
  caller.emit('} }', at);
}
