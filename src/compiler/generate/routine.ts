import type { Expression } from '../../python/syntax/ast.js';
import { isAwaiting, type Mode, type Place, placeOf } from '../../render/mode.js';
import { planEscaping } from '../escaping/index.js';
import { optimise, watchesOutput } from '../optimise/index.js';
import { analyseFunction } from '../scopes.js';
import type { Node, RoutineDefinition, TemplateTree } from '../tree.js';
import { holds } from '../walk.js';
import { type CodeOptions, Frame, faultCode, type Generators, type Line, RoutineContext } from './context.js';
import { generateValue } from './expressions.js';
import { flatNames } from './flat-names.js';
import { declareLocals, functionLines } from './functions.js';
import { calleeOf } from './inlining.js';
import { lexicalNames } from './lexical-names.js';
import { noteBound } from './loops.js';
import { generateCondition } from './operators.js';
import { emitBlock } from './statements.js';
import { registerOf } from './targets.js';

const generators: Generators = { value: generateValue, condition: generateCondition, block: emitBlock };

const importsDivision = (part: Node | Expression): boolean =>
  part.kind === 'ImportFrom' && part.module === '__future__' && part.names.some(({ name }) => name === 'division');

export interface GeneratedRoutine {
  /** The body of a function that has the Unit as `U` and returns the RoutineCode. */
  readonly lines: Line[];
  /** The runtime exports that the lines name. */
  readonly runtimeNames: ReadonlySet<string>;
  /** The places for which it may ask other routines to render. */
  readonly calleePlaces: ReadonlySet<Place>;
}

/** Generates one routine for one mode: escaping pass, optimisation, then JavaScript. */
export function generateRoutine(tree: TemplateTree, index: number, mode: Mode, options: CodeOptions): GeneratedRoutine {
  const definition = tree.routines[index] as RoutineDefinition;
  const { label, at } = definition;
  const isLexical = tree.scoping === 'lexical';
  const plan = options.escape === 'context' ? planEscaping(definition, tree.source, placeOf(mode)) : undefined;
  const context = new RoutineContext(tree.source, options, isLexical ? lexicalNames : flatNames, generators, plan);
  context.dividesTruly = options.python2 && isLexical && holds(tree.routines[0]?.body ?? [], importsDivision);
  context.watchesOutput = watchesOutput(definition.body);
  // The methods of a lexically scoped template may be generators themselves.
  context.isResumable = isAwaiting(mode) && !isLexical;
  const frame = new Frame(context, undefined, isAwaiting(mode));

  const parameters = definition.parameters.map((parameter) => {
    if (parameter.kind === 'Register') return registerOf(frame, parameter);
    declareLocals(frame, [parameter.name]);
    return frame.locals.get(parameter.name) as string;
  });
  noteBound(frame, [...frame.locals.keys()], definition.body);
  if (isLexical && index > 0) {
    const { locals, globals, isGenerator } = analyseFunction(definition.body);
    declareLocals(frame, locals);
    for (const name of globals) frame.declaredGlobal.add(name);
    frame.canYield = isGenerator;
  }
  if (plan?.inclusionFault) {
    // A page may end anywhere in the HTML, but what follows an include would then be escaped for the wrong place.
    frame.runtime('compilerFault');
    frame.emit(`if (S.depth > 1) throw ${faultCode(plan.inclusionFault)};`, at);
  }
  frame.block(optimise(definition.body, !context.watchesOutput, (call) => calleeOf(call, tree, context)));
  if (!frame.canYield) frame.emit('return o;', at);

  const { prelude } = context.names;
  const shape = { parameters: ['S', 'o', ...parameters], label, isGenerator: frame.canYield, prelude, at };
  const body = functionLines(frame, shape);
  const constants = Array.from(context.constants, ([code, name]) => ({ code: `const ${name} = ${code};`, at }));
  // In brackets V8 compiles the function at once, which spares it parsing the text twice.
  const wrapper = context.isResumable ? frame.runtime('createResumable') : '';
  return {
    lines: [...constants, { code: `return ${wrapper}((`, at }, ...body, { code: '));', at }],
    runtimeNames: context.runtimeNames,
    calleePlaces: context.calleePlaces,
  };
}
