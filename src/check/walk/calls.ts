// Calls, and the functions that templates define.
import type { Node } from '../../compiler/tree.js';
import type { AutoCall, Call as CallNode, Expression, Lambda, Parameter } from '../../python/syntax/ast.js';
import { attributeOf } from '../types/attributes.js';
import { describe, quoted } from '../types/describe.js';
import {
  type Argument,
  anyOf,
  type Call,
  callQuietly,
  functionOf,
  has,
  isUnknown,
  mapArms,
  mayBeNone,
  NEVER,
  NONE,
  only,
  type Type,
  UNKNOWN,
  widened,
  withoutNone,
} from '../types/type.js';
import { Flow, type Variable } from './flow.js';
import { constantText } from './paths.js';
import { offersOf, refuseNone } from './reads.js';
import { iterate, markChanged } from './targets.js';
import type { Walk } from './walk.js';

const ADDS_ITEMS = /^(?:append|extend|insert|add|update|setdefault|push|unshift|splice|set|fill|__setitem__)$/;

/** Gives a function's parameters their types. The place of each is found by its name. */
export function bindParameters(
  walk: Walk,
  parameters: readonly Parameter[],
  at: number,
  typeOf: (parameter: Parameter, index: number) => Type,
): void {
  const { text } = walk.file.tree.source;
  let from = at;
  for (const [index, parameter] of parameters.entries()) {
    const { name, role } = parameter;
    const type = role === 'rest' || role === 'keywords' ? UNKNOWN : typeOf(parameter, index);
    const offset = /^\w+$/.test(name)
      ? text.slice(from, from + 500).search(new RegExp(`(?<=[\\s(,*$])${name}\\s*[,=:)]`))
      : -1;
    const declarations = offset < 0 ? [] : [walk.span(from + offset, name)];
    from += Math.max(0, offset);
    walk.flow = walk.flow.assign(name, { type, declarations });
    for (const span of declarations) {
      walk.note(span, { role: 'binding', name, type, members: [{ name, type, declarations: () => declarations }] });
    }
  }
}

/** A function that is called later sees the variables as they are then, and names that are not set yet. */
export function runLater(walk: Walk, parameters: readonly Parameter[], at: number, body: () => void): void {
  for (const parameter of parameters) if (parameter.default) walk.evaluate(parameter.default);
  const unknown = Array.from(walk.flow.variables, ([name, variable]): [string, Variable] => [
    name,
    { ...variable, type: UNKNOWN },
  ]);
  const facts = walk.flow.forget(({ names }) => names.some((name) => walk.flow.variables.has(name))).facts;
  const flow = new Flow(new Map(unknown), facts, walk.flow.isDead);
  walk.within({ flow, isOpen: true, isConditional: true, jumps: [] as Flow[] }, () => {
    bindParameters(walk, parameters, at, () => UNKNOWN);
    body();
  });
}

export function defineFunction(walk: Walk, parameters: readonly Parameter[], at: number, body: readonly Node[]): Type {
  runLater(walk, parameters, at, () => walk.run(body));
  return functionOf(() => UNKNOWN);
}

/** A lambda that stands as an argument is checked with the types that the callee gives it. */
function lambdaArgument(walk: Walk, { parameters, body, at }: Lambda): { type: Type; finish(): void } {
  let wasCalled = false;
  const type = functionOf(({ positional }) => {
    wasCalled = true;
    return walk.within({ flow: walk.flow }, () => {
      const defaults = parameters.map((parameter) => parameter.default && walk.evaluate(parameter.default));
      bindParameters(walk, parameters, at, (_, index) =>
        defaults[index] ? UNKNOWN : (positional[index]?.type ?? UNKNOWN),
      );
      return walk.evaluate(body);
    });
  });
  return { type, finish: () => wasCalled || runLater(walk, parameters, at, () => walk.evaluate(body)) };
}

/** `getattr(a, 'b', default)` and `a.get('b')` name a member, which the editor should know. */
function namedMember(walk: Walk, { callee, positional }: CallNode, name: string): Type | undefined {
  const isGet = name === 'get' && 'object' in callee;
  if (!isGet && name !== 'getattr' && name !== 'hasattr') return undefined;
  const [object, key, fallback] = isGet ? [callee.object, ...positional] : positional;
  const text = constantText(key);
  if (!object || !key || text === undefined) return undefined;
  const owner = withoutNone(walk.typeOf(object));
  if (isUnknown(owner) || (isGet && !owner.arms.every(({ members }) => members?.mayBeDict && !members.get('get'))))
    return undefined;
  const members = owner.arms.flatMap((arm) => attributeOf(arm, text) ?? []);
  const type =
    members.length === 0 || walk.written.has(text) ? UNKNOWN : anyOf(...members.map((member) => member.type));
  if (members.length > 0)
    walk.note(walk.span(key.at, text), { role: 'attribute', name: text, members, type, offers: () => offersOf(owner) });
  return name === 'hasattr' ? undefined : anyOf(type, fallback ? walk.typeOf(fallback) : isGet ? NONE : NEVER);
}

export function evaluateCall(walk: Walk, node: CallNode): Type {
  const callee = walk.evaluate(node.callee, true);
  const name = 'name' in node.callee ? node.callee.name : 'this function';
  const at = 'name' in node.callee ? node.callee.at : node.at;
  const lambdas: { finish(): void }[] = [];
  const argumentOf = (value: Expression): Argument => {
    const lambda = value.kind === 'Lambda' ? lambdaArgument(walk, value) : undefined;
    if (lambda) lambdas.push(lambda);
    return { type: lambda?.type ?? walk.evaluate(value), at: value.at, text: walk.pathOf(value)?.text };
  };
  const star = node.positional.findIndex(({ kind }) => kind === 'Starred');
  const positional = node.positional.flatMap((value, index) => {
    if (value.kind === 'Starred') iterate(walk, value.value);
    const argument = value.kind === 'Starred' ? [] : argumentOf(value);
    return star >= 0 && index >= star ? [] : argument;
  });
  const keywords = node.keywords.flatMap((keyword) => {
    const argument = argumentOf(keyword.value);
    return keyword.name === undefined ? [] : { ...argument, name: keyword.name, nameAt: keyword.at ?? argument.at };
  });

  const { arms } = withoutNone(callee);
  const complaints: [...Parameters<Call['complain']>][][] = [];
  const result = mapArms({ ...callee, arms }, (arm) => {
    const own: (typeof complaints)[number] = [];
    complaints.push(own);
    const mayBeCallable = arm.kind === 'unknown' || arm.members?.isOpaque;
    if (!arm.call && !mayBeCallable) {
      own.push([
        'wrong-arguments',
        `${quoted(walk.pathOf(node.callee)?.text)} is ${describe(widened(only(arm)))}, which cannot be called`,
      ]);
    }
    const call: Call = {
      name,
      at,
      positional,
      keywords,
      isSpread: star >= 0 || keywords.length < node.keywords.length,
      complain: (...complaint) => own.push(complaint),
      resolve: (keyword, member) =>
        walk.note(walk.span(keyword.nameAt, keyword.name), {
          role: 'keyword',
          name: keyword.name,
          members: [member],
          type: member.type,
        }),
    };
    return arm.call?.(call) ?? UNKNOWN;
  });
  if (complaints.every((own) => own.length > 0)) {
    for (const [code, reason, where = at] of complaints[0] ?? []) walk.report(code, reason, where);
  }
  if (mayBeNone(callee)) refuseNone(walk, node.callee, 'which cannot be called; test it first', at);
  for (const lambda of lambdas) lambda.finish();
  if (ADDS_ITEMS.test(name) && 'object' in node.callee) markChanged(walk, walk.typeOf(node.callee.object));
  if (name === 'update' && 'object' in node.callee && isUnknown(walk.typeOf(node.callee.object))) walk.isOpen = true;
  if (name === 'setattr' && positional[0]) markChanged(walk, positional[0].type);
  if (/^set(?:_value|Value)$/.test(name)) walk.isOpen = true;
  return walk.narrowed(node, namedMember(walk, node, name) ?? (result.arms.length === 0 ? UNKNOWN : result));
}

/** Cheetah calls a function that a placeholder names. */
export function evaluateAutoCall(walk: Walk, node: AutoCall): Type {
  const type = walk.evaluate(node.value);
  const isBuiltin = type.arms.some(({ kind, call }) => kind === 'native' && call);
  if (!has(type, 'function')) {
    walk.autoCalled.delete(node);
    return isBuiltin ? UNKNOWN : type;
  }
  walk.autoCalled.add(node);
  return walk.narrowed(
    node,
    mapArms(type, (arm) => (arm.kind === 'function' ? callQuietly(only(arm), []) : only(arm))),
  );
}
