import { namesBoundBy, namesIn } from '../../compiler/scopes.js';
import type { Node } from '../../compiler/tree.js';
import { walk as eachPart, holds, partsOf } from '../../compiler/walk.js';
import type { Assign, AugmentedAssign, Expression, For, If, Try, While } from '../../python/syntax/ast.js';
import { has, STR, UNKNOWN, withoutNone } from '../types/type.js';
import { defineFunction } from './calls.js';
import { applyOperator } from './expressions.js';
import { Flow } from './flow.js';
import { sourceKey, split } from './narrowing.js';
import { assign, assignName, iterate, markChanged } from './targets.js';
import type { Walk } from './walk.js';

/** Runs one of several ways from `flow`, and gives where it ends. */
export function branch(walk: Walk, flow: Flow, run: () => void, isConditional = true): Flow {
  return walk.within({ flow, isConditional: walk.isConditional || isConditional }, () => {
    run();
    return walk.flow;
  });
}

function runIf(walk: Walk, { branches, otherwise }: If<Node>): void {
  const ends: Flow[] = [];
  for (const [index, { test, body }] of branches.entries()) {
    const { yes, no } = walk.within({ isConditional: walk.isConditional || index > 0 }, () => split(walk, test));
    ends.push(branch(walk, yes, () => walk.run(body)));
    walk.flow = no;
  }
  walk.flow = Flow.join(
    ...ends,
    branch(walk, walk.flow, () => walk.run(otherwise)),
  );
}

/** A pass may see what an earlier one assigned, so the body is rehearsed before it is checked. */
function runLoop(walk: Walk, node: For<Node> | While<Node>): void {
  const item = node.kind === 'For' ? iterate(walk, node.iterable) : UNKNOWN;
  const pass = (): void => {
    const start = walk.flow;
    const jumps: Flow[] = [];
    walk.within({ jumps }, () => {
      if (node.kind === 'For') assign(walk, node.target, item);
      else walk.flow = split(walk, node.test).yes;
      walk.run(node.body);
    });
    walk.flow = Flow.join(start, walk.flow, ...jumps);
  };
  for (let round = 0; round < 2 && !walk.isRehearsal; round++) {
    const { variables } = walk.flow;
    walk.within({ isRehearsal: true }, pass);
    // A value may take two passes to get from one variable to another.
    if ([...variables].filter(([name, variable]) => walk.flow.variables.get(name) !== variable).length < 2) break;
  }
  pass();
  walk.flow = Flow.join(
    walk.flow,
    branch(walk, walk.flow, () => walk.run(node.otherwise)),
  );
}

function runTry(walk: Walk, { body, handlers, otherwise, finalizer }: Try<Node>): void {
  const start = walk.flow;
  const end = walk.within({ isMuted: walk.isMuted || handlers.length > 0 }, () =>
    branch(walk, start, () => walk.run(body), false),
  );
  const midway = Flow.join(start, new Flow(end.variables, end.facts, start.isDead));
  const caught = handlers.map((handler) =>
    branch(walk, midway, () => {
      // The handler is evaluated only when something was raised.
      walk.within({ isMuted: true }, () => handler.type && walk.evaluate(handler.type));
      if (handler.target) assign(walk, handler.target, UNKNOWN);
      walk.run(handler.body);
    }),
  );
  walk.flow = Flow.join(
    branch(walk, end, () => walk.run(otherwise), false),
    ...caught,
  );
  walk.run(finalizer);
}

function runAssignment(walk: Walk, { targets, value }: Assign): void {
  const type = walk.evaluate(value);
  for (const target of targets) assign(walk, target, type);
  const [target] = targets;
  if (target?.kind !== 'Name' || holds([value], ({ kind }) => kind === 'Register' || kind === 'NamedExpression'))
    return;
  const names: string[] = [];
  eachPart([value], (part) => void ((part.kind === 'Name' || part.kind === 'Placeholder') && names.push(part.name)));
  if (names.length === 0 || names.includes(target.name)) return;
  walk.flow = walk.flow.learn({ text: sourceKey(target.name), names: [target.name, ...names] }, { source: value });
}

function runAugmented(walk: Walk, { target, operator, value, at }: AugmentedAssign): void {
  const before = walk.evaluate(target);
  walk.evaluate(value);
  const changesInPlace = has(before, 'list') || has(before, 'set') || has(before, 'dict') || has(before, 'object');
  if (changesInPlace) markChanged(walk, before);
  const type = changesInPlace ? before : applyOperator(walk, operator, [target, value], at);
  const variable = target.kind === 'Name' && walk.flow.variables.get(target.name);
  if (variable) walk.flow = walk.flow.assign(target.name, { ...variable, type, isPartial: false });
  else walk.within({ isRehearsal: true }, () => assign(walk, target, type));
}

/** A call may fill in what a test has just found to be None. */
function forgetNones(walk: Walk): void {
  for (const [text, { names, type }] of walk.flow.facts) {
    const isStale = text.includes('.') && type && withoutNone(type).arms.length === 0;
    if (isStale) walk.flow = walk.flow.learn({ text, names }, { type: UNKNOWN });
  }
}

function runNode(walk: Walk, node: Node): void {
  switch (node.kind) {
    case 'Text':
      walk.dialect.text?.(node.text, node.at);
      return;
    case 'Invoke':
      if (!walk.dialect.runtimeCall(node.name, node.arguments, node.at)) {
        for (const argument of node.arguments) walk.evaluate(argument);
      }
      return;
    case 'Capture': {
      const run = (): void => walk.run(node.body);
      if (walk.dialect.capture) walk.dialect.capture(node.at, run);
      else run();
      assign(walk, node.target, STR);
      return;
    }
    case 'Cached':
      walk.evaluate(node.saved);
      walk.run(node.body);
      return;
    case 'Assign':
      runAssignment(walk, node);
      return;
    case 'AugmentedAssign':
      runAugmented(walk, node);
      return;
    case 'If':
      runIf(walk, node);
      return;
    case 'For':
    case 'While':
      runLoop(walk, node);
      return;
    case 'Try':
      runTry(walk, node);
      return;
    case 'With':
      walk.evaluate(node.manager);
      if (node.target) assign(walk, node.target, UNKNOWN);
      walk.run(node.body);
      return;
    case 'FunctionDefinition': {
      for (const decorator of node.decorators) walk.evaluate(decorator);
      assignName(walk, node.name, node.at, UNKNOWN);
      const type = defineFunction(walk, node.parameters, node.at, node.body);
      if (node.decorators.length === 0)
        walk.within({ isRehearsal: true }, () => assignName(walk, node.name, node.at, type));
      return;
    }
    case 'Assert': {
      const { yes, no } = split(walk, node.test);
      branch(walk, no, () => node.message && walk.evaluate(node.message));
      walk.flow = yes;
      return;
    }
    case 'Global':
    case 'Nonlocal':
      for (const name of node.names) walk.volatile.add(name);
      return;
    case 'Delete':
      for (const name of node.targets.flatMap(namesIn))
        walk.flow = walk.flow.assign(name, { type: UNKNOWN, declarations: [] });
      return;
    case 'Import':
    case 'ImportFrom':
      if (node.kind === 'ImportFrom' && node.names[0]?.name === '*') walk.isOpen = true;
      for (const name of namesBoundBy(node)) walk.flow = walk.flow.assign(name, { type: UNKNOWN, declarations: [] });
      return;
    default:
      for (const part of partsOf(node)) if (part) walk.evaluate(part as Expression);
      if (node.kind === 'Evaluate' && node.value.kind !== 'Intrinsic') forgetNones(walk);
      if (node.kind === 'Break' || node.kind === 'Continue') walk.jumps.push(walk.flow);
      if (/^(?:Break|Continue|Return|Raise)$/.test(node.kind)) walk.flow = walk.flow.ended();
  }
}

export function run(walk: Walk, nodes: readonly Node[]): void {
  for (const node of nodes) runNode(walk, node);
}
