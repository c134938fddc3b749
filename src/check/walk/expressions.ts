import { namesIn } from '../../compiler/scopes.js';
import { partsOf } from '../../compiler/walk.js';
import type { BinaryOperator, Comprehension, Constant, Expression } from '../../python/syntax/ast.js';
import { describe } from '../types/describe.js';
import { operate } from '../types/operators.js';
import {
  type Arm,
  anyOf,
  BOOL,
  BYTES,
  collectionOf,
  dictOf,
  functionOf,
  literalOf,
  mapArms,
  NEVER,
  NONE,
  NUMBER,
  only,
  STR,
  type Type,
  tupleOf,
  UNKNOWN,
  widened,
} from '../types/type.js';
import { evaluateAutoCall, evaluateCall, runLater } from './calls.js';
import { Flow } from './flow.js';
import { split } from './narrowing.js';
import { readAttribute, readItem, readName, refuseNone } from './reads.js';
import { assign, iterate } from './targets.js';
import type { Walk } from './walk.js';

type Operator = Parameters<typeof operate>[0];

function typeOfConstant({ value }: Constant): Type {
  if (value === null) return NONE;
  if (typeof value === 'bigint') return NUMBER;
  return only({ kind: typeof value === 'string' ? 'str' : typeof value === 'number' ? 'number' : 'bool', value });
}

/** The operands have been evaluated. */
export function applyOperator(
  walk: Walk,
  operator: Operator | BinaryOperator,
  operands: Expression[],
  at: number,
): Type {
  // Python 2 orders any two values.
  if (walk.python2 && /^[<>]=?$/.test(operator)) return BOOL;
  const types = operands.map((operand) => walk.typeOf(operand));
  const { result, refusal, none } = operate(operator, ...types);
  if (refusal !== undefined) {
    const isFormat = operator === '%' && typeof literalOf(types[0] as Type) === 'string';
    const shown = types.map((type) => describe(widened(type)));
    const reason = isFormat
      ? `this format cannot take ${shown[1]}: ${refusal}`
      : `"${operator}" cannot take ${shown.join(' and ')}`;
    walk.report('wrong-type', reason, at);
  } else if (none !== undefined) {
    refuseNone(walk, operands[none] as Expression, `which "${operator}" cannot take; test it first`, at);
  }
  return result;
}

function comprehend(walk: Walk, { clauses, element, result, leaks }: Comprehension): Type {
  const before = walk.flow;
  const item = walk.within({ isConditional: walk.isConditional }, () => {
    for (const { target, iterable, conditions } of clauses) {
      assign(walk, target, iterate(walk, iterable));
      for (const condition of conditions) {
        walk.flow = split(walk, condition).yes;
        walk.isConditional = true;
      }
    }
    return walk.evaluate(element);
  });
  // Only what `:=` assigns is seen outside.
  const own = leaks ? [] : clauses.flatMap(({ target }) => namesIn(target));
  const assigned = [...walk.flow.variables].filter(
    ([name, variable]) => !own.includes(name) && before.variables.get(name) !== variable,
  );
  walk.flow = assigned.reduce((flow, [name, variable]) => flow.assign(name, { ...variable, type: UNKNOWN }), before);
  if (result !== 'dict') return collectionOf(result === 'generator' ? 'iterable' : result, item);
  const [key = UNKNOWN, value = UNKNOWN] = item.arms[0]?.items ?? [];
  return dictOf(key, value);
}

function itemsOf(walk: Walk, items: readonly Expression[]): Type[] {
  return items.map((item) => (item.kind === 'Starred' ? iterate(walk, item.value) : walk.evaluate(item)));
}

function typeOf(walk: Walk, node: Expression, isCalled: boolean): Type {
  switch (node.kind) {
    case 'Constant':
      return typeOfConstant(node);
    case 'Float':
      return Number.isInteger(node.value) ? NUMBER : only({ kind: 'number', value: node.value });
    case 'Bytes':
      return BYTES;
    case 'Name':
    case 'Placeholder':
      return readName(walk, node, isCalled);
    case 'Register':
      return walk.registers.get(node.id) ?? UNKNOWN;
    case 'Attribute':
    case 'MappedAttribute':
      return readAttribute(walk, node, isCalled);
    case 'Subscript':
      return readItem(walk, node);
    case 'Call':
      return evaluateCall(walk, node);
    case 'AutoCall':
      return evaluateAutoCall(walk, node);
    case 'Logical': {
      const { type, yes, no } = split(walk, node);
      walk.flow = Flow.join(yes, no);
      return type;
    }
    case 'Unary': {
      const value = literalOf(walk.evaluate(node.operand));
      if (node.operator === '-' && typeof value === 'number') return only({ kind: 'number', value: -value });
      return node.operator === 'not' ? BOOL : applyOperator(walk, node.operator, [node.operand], node.at);
    }
    case 'Binary':
      walk.evaluate(node.left);
      walk.evaluate(node.right);
      return applyOperator(walk, node.operator, [node.left, node.right], node.at);
    case 'Comparison':
      walk.evaluate(node.left);
      node.links.reduce((left, { operator, right }) => {
        walk.evaluate(right);
        applyOperator(walk, operator, [left, right], node.at);
        return right;
      }, node.left);
      return BOOL;
    case 'Conditional': {
      const { yes, no } = split(walk, node.test);
      const branch = (flow: Flow, value: Expression): [Type, Flow] =>
        walk.within({ flow, isConditional: true }, () => [walk.evaluate(value), walk.flow]);
      const ends = [branch(yes, node.ifTrue), branch(no, node.ifFalse)];
      walk.flow = Flow.join(...ends.map(([, flow]) => flow));
      return anyOf(...ends.map(([type, flow]) => (flow.isDead && !walk.flow.isDead ? NEVER : type)));
    }
    case 'NamedExpression': {
      const type = walk.evaluate(node.value);
      assign(walk, node.target, type);
      return type;
    }
    case 'Tuple': {
      const items = itemsOf(walk, node.items);
      return node.items.some(({ kind }) => kind === 'Starred')
        ? collectionOf('iterable', anyOf(...items))
        : tupleOf(...items);
    }
    case 'List':
    case 'Set':
      return collectionOf(node.kind === 'List' ? 'list' : 'set', anyOf(...itemsOf(walk, node.items)));
    case 'Dict': {
      const pairs = node.entries.map(
        ({ key, value }) => [key ? walk.evaluate(key) : UNKNOWN, walk.evaluate(value), key] as const,
      );
      return dictOf(
        anyOf(...pairs.map(([key]) => key)),
        anyOf(...pairs.map(([, value, key]) => (key ? value : UNKNOWN))),
      );
    }
    case 'Comprehension':
      return comprehend(walk, node);
    case 'Lambda':
      runLater(walk, node.parameters, node.at, () => walk.evaluate(node.body));
      return functionOf(() => UNKNOWN);
    default: {
      const known = node.kind === 'Intrinsic' && walk.dialect.runtimeCall(node.name, node.arguments, node.at);
      if (known) return known;
      for (const part of partsOf(node)) if (part) walk.evaluate(part as Expression);
      return node.kind === 'FString' ? STR : UNKNOWN;
    }
  }
}

/** A collection whose contents the template has changed. */
function opened(arm: Arm): Arm {
  const members = arm.members && (arm.kind === 'object' ? { ...arm.members, others: UNKNOWN } : arm.members);
  return { ...arm, members, items: undefined, item: arm.item && (() => UNKNOWN), entry: () => UNKNOWN };
}

export function evaluate(walk: Walk, node: Expression, isCalled = false): Type {
  let type = typeOf(walk, node, isCalled);
  if (type.arms.length === 0) type = UNKNOWN;
  if (type.arms.some((arm) => walk.changed.has(arm)))
    type = mapArms(type, (arm) => only(walk.changed.has(arm) ? opened(arm) : arm));
  walk.types.set(node, type);
  return type;
}
