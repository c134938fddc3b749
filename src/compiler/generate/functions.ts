import type { Comprehension, Expression, FunctionDefinition, Lambda, Parameter } from '../../python/syntax/ast.js';
import { analyseFunction, namesIn } from '../scopes.js';
import type { Node } from '../tree.js';
import { partsOf, walk } from '../walk.js';
import { Frame, type Line, quote } from './context.js';
import { emitIteration, noteBound } from './loops.js';
import { store, storeName } from './targets.js';

export interface FunctionShape {
  readonly parameters: string[];
  /** Names the function in the chain of an error. Without one it counts as part of the expression around it. */
  readonly label?: string | undefined;
  readonly isGenerator: boolean;
  readonly prelude?: string;
  readonly at: number;
}

/** Wraps a frame's lines in a block that gives its errors a position and, if it is `counted`, bounds recursion. */
export function guardedLines(frame: Frame, label: string, counted: boolean, at: number): Line[] {
  const head = [
    'try {',
    ...(counted ? [`if (++S.depth > U.environment.depthLimit) throw ${frame.call('tooDeep', 'U')};`] : []),
  ];
  const foot = [
    `} catch (error) { throw ${frame.call('locate', 'error', 'U', 'p', quote(label))}; }`,
    ...(counted ? ['finally { S.depth--; }'] : []),
  ];
  return [...head.map((code) => ({ code, at })), ...frame.lines, ...foot.map((code) => ({ code, at }))];
}

export function functionLines(
  frame: Frame,
  { parameters, label, isGenerator, prelude = '', at }: FunctionShape,
): Line[] {
  const own = [...frame.locals.values(), ...frame.temporaries, ...(frame.parent ? [] : frame.routine.registers)];
  const variables = [`p = ${at}`, ...own.filter((name) => !parameters.includes(name))];
  const isResumable = frame.routine.isResumable && !frame.parent;
  const keyword = isResumable ? 'function*' : `${frame.awaits ? 'async ' : ''}function${isGenerator ? '*' : ''}`;
  return [
    { code: `${keyword} (${parameters.join(', ')}) {`, at },
    { code: `let ${variables.join(', ')}; ${prelude}`, at },
    ...guardedLines(frame, label ?? '', label !== undefined && !isGenerator, at),
    { code: '}', at },
  ];
}

const inline = (lines: Line[]): string => `(${lines.map(({ code }) => code).join(' ')})`;

export function declareLocals(frame: Frame, names: Iterable<string>): void {
  for (const name of names) {
    if (!frame.locals.has(name)) frame.locals.set(name, frame.routine.variable(name));
  }
}

/** Cheetah finds a placeholder's local in the running Python frame, which holds an outer one only if it is named there. */
function hideOuterLocals(frame: Frame, parts: Expression[]): void {
  if (!frame.routine.options.exact) return;
  const names = new Set<string>();
  walk(parts, (part) => {
    if (part.kind === 'Name') names.add(part.name);
    return true;
  });
  frame.namedPlainly = names;
}

function closure(parent: Frame, definition: FunctionDefinition<Node> | Lambda, awaits: boolean): string {
  const frame = new Frame(parent.routine, parent, awaits);
  const { at } = definition;
  const body: Node[] =
    definition.kind === 'Lambda' ? [{ kind: 'Return', value: definition.body, at }] : definition.body;
  const { locals, globals, isGenerator } = analyseFunction(body);
  declareLocals(
    frame,
    definition.parameters.map(({ name }) => name),
  );
  const parameters = [...frame.locals.values()];
  noteBound(frame, [...frame.locals.keys()], body);
  declareLocals(frame, locals);
  for (const name of globals) frame.declaredGlobal.add(name);
  frame.canYield = isGenerator;
  if (definition.kind === 'Lambda') hideOuterLocals(frame, [definition.body]);
  frame.block(body);
  const label = definition.kind === 'Lambda' ? undefined : `${definition.name}()`;
  return inline(functionLines(frame, { parameters, label, isGenerator, at }));
}

function defineFunction(frame: Frame, name: string, parameters: Parameter[], bodies: string[]): string {
  const signature = frame.constant(JSON.stringify(parameters.map((each) => [each.name, each.role])));
  const defaults = parameters.map((each) => (each.default ? `(${frame.value(each.default)}) ?? null` : 'undefined'));
  return frame.call('defineFunction', quote(name), signature, `[${defaults.join(', ')}]`, ...bodies);
}

/** A lambda never awaits, because `sorted` and its kin must be able to call it. */
export function generateLambda(frame: Frame, lambda: Lambda): string {
  return defineFunction(frame, '<lambda>', lambda.parameters, [closure(frame, lambda, false)]);
}

export function emitFunctionDefinition(frame: Frame, definition: FunctionDefinition<Node>): void {
  const { name, parameters, decorators, at } = definition;
  // Like a generator expression, a generator function never awaits: builtins must be able to read it.
  const hasTwin = frame.awaits && !analyseFunction(definition.body).isGenerator;
  const bodies = (hasTwin ? [false, true] : [false]).map((awaits) => closure(frame, definition, awaits));
  const decorated = decorators.reduceRight(
    (inner, decorator) => frame.callAt(decorator.at, 'call', frame.value(decorator), inner),
    defineFunction(frame, name, parameters, bodies),
  );
  frame.emit(`${storeName(frame, name, decorated)};`, at);
}

function emitClauses(frame: Frame, comprehension: Comprehension, index: number): void {
  const { clauses, element, result } = comprehension;
  const clause = clauses[index];
  if (clause === undefined) {
    frame.emit(`${result === 'generator' ? 'yield' : 'made.push'}(${frame.value(element)});`, element.at);
    return;
  }
  const iterable = index === 0 ? 'outermost' : frame.value(clause.iterable);
  emitIteration(frame, iterable, clause.iterable.at, (item) => {
    frame.emit(`${store(frame, clause.target, item)};`, clause.target.at);
    noteBound(frame, namesIn(clause.target), []);
    for (const test of clause.conditions) frame.emit(`if (!${frame.condition(test)}) continue;`, test.at);
    emitClauses(frame, comprehension, index + 1);
  });
}

export function generateComprehension(parent: Frame, comprehension: Comprehension): string {
  const { clauses, result, at } = comprehension;
  const isGenerator = result === 'generator';
  const frame = new Frame(parent.routine, parent, parent.awaits && !isGenerator);
  frame.isComprehension = true;
  const names = clauses.flatMap(({ target }) => namesIn(target));
  if (!comprehension.leaks) declareLocals(frame, names);
  else for (const [name, mirror] of parent.mirrors) frame.mirrors.set(name, mirror);
  if (comprehension.leaks)
    frame.namedPlainly = parent.namedPlainly && new Set([...parent.namedPlainly, ...parent.locals.keys()]);
  else hideOuterLocals(frame, partsOf(comprehension).slice(1) as Expression[]);
  if (!isGenerator) frame.emit('const made = [];', at);
  emitClauses(frame, comprehension, 0);
  if (!isGenerator) frame.emit('return made;', at);
  // As in Python, the first iterable is evaluated at once and outside the comprehension's scope.
  const outermost = parent.value(clauses[0]?.iterable as Expression);
  const code = `${inline(functionLines(frame, { parameters: ['outermost'], isGenerator, at }))}(${outermost})`;
  const made = frame.awaits ? parent.awaited(code) : code;
  if (isGenerator) return `(new ${parent.call('PyIterator', made)})`;
  if (result === 'set') return parent.callAt(at, 'makeSet', made);
  return result === 'dict' ? parent.callAt(at, 'makeDict', made) : made;
}
