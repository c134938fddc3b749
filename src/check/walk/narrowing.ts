// What a test shows about the values in it, when it holds and when it does not.
import { walk as eachPart } from '../../compiler/walk.js';
import { didYouMean } from '../../errors/suggest.js';
import type { Call, Comparison, Expression } from '../../python/syntax/ast.js';
import { attributeOf } from '../types/attributes.js';
import { quoted } from '../types/describe.js';
import {
  type Arm,
  anyOf,
  BOOL,
  has,
  isUnknown,
  type Kind,
  keep,
  literalOf,
  loose,
  NEVER,
  type Type,
  UNKNOWN,
  union,
} from '../types/type.js';
import { Flow } from './flow.js';
import { constantText, type Path, pathOfName, pathWithin } from './paths.js';
import type { Walk } from './walk.js';

export interface Split {
  readonly type: Type;
  readonly yes: Flow;
  readonly no: Flow;
}

type Sides = [yes: Flow, no: Flow];
type ArmTest = (arm: Arm) => boolean;

const KINDS_OF_CLASS: Readonly<Record<string, readonly Kind[]>> = {
  str: ['str'],
  unicode: ['str'],
  basestring: ['str'],
  int: ['number', 'bool'],
  long: ['number', 'bool'],
  float: ['number'],
  bool: ['bool'],
  bytes: ['bytes'],
  list: ['list', 'iterable'],
  tuple: ['tuple', 'iterable'],
  set: ['set'],
  dict: ['dict', 'object'],
};
/** Calls whose first argument is a dotted name that they look for. */
const NAME_TESTS = /^(?:varExists|hasVar|getVar|has_values?|hasValues?|get_value|getValue)$/;

/** The key under which a variable's source is kept, apart from what is known of its value. */
export const sourceKey = (name: string): string => `=${name}`;

const isFixed = (arm: Arm): boolean => arm.kind === 'none' || arm.value !== undefined;
const mayBeTrue: ArmTest = (arm) => arm.kind !== 'none' && (arm.value === undefined || Boolean(arm.value));

function mayBeFalse({ kind, value, members }: Arm): boolean {
  if (kind === 'function') return false;
  if (kind !== 'object' || !members || members.isOpaque) return !value;
  return members.mayBeDict === true && members.names().every((name) => members.get(name)?.mayBeAbsent);
}

const inner = (expression: Expression): Expression => (expression.kind === 'AutoCall' ? expression.value : expression);

/** The object and name of `a.b`, `a['b']`, `a.get('b')` and `getattr(a, 'b', …)`. */
function memberRead(expression: Expression): { object: Expression; name: string; isSafe?: boolean } | undefined {
  const node = inner(expression);
  if (node.kind === 'Attribute' || node.kind === 'MappedAttribute') return node;
  let [object, key]: (Expression | undefined)[] = [];
  if (node.kind === 'Subscript') [object, key] = [node.object, node.index];
  else if (node.kind === 'Call' && calleeName(node) === 'getattr') [object, key] = node.positional;
  else if (node.kind === 'Call' && calleeName(node) === 'get' && 'object' in node.callee) {
    [object, key] = [node.callee.object, node.positional[0]];
  }
  const name = constantText(key);
  return object && name !== undefined ? { object, name, isSafe: node.kind === 'Call' } : undefined;
}

const calleeName = ({ callee }: Call): string => ('name' in callee ? callee.name : '');

class Narrower {
  readonly #walk: Walk;

  constructor(walk: Walk) {
    this.#walk = walk;
  }

  /** The flow in which `expression` is one of the arms that pass. */
  refine(flow: Flow, expression: Expression, passes: ArmTest, isSure = true): Flow {
    const walk = this.#walk;
    const before = walk.typeOf(expression);
    let after = isUnknown(before) ? before : keep(before, passes);
    if (after.arms.length === 0) {
      // The types say that this cannot happen, and the template that it can.
      if (before.arms.every(isFixed)) return flow.ended();
      after = UNKNOWN;
    }
    const path = walk.pathOf(expression);
    let result = path?.names.length ? flow.learn(path, { type: isSure ? after : loose(after) }) : flow;
    const source = path && flow.facts.get(sourceKey(path.text))?.source;
    if (source && walk.pathOf(source))
      result = this.refine(
        result.forget((fact) => fact.source === source),
        source,
        passes,
        isSure,
      );

    const read = walk.autoCalled.has(expression) ? undefined : memberRead(expression);
    if (!read) return result;
    const { object, name, isSafe } = read;
    const mayBeMissing = isSafe && passes({ kind: 'none' });
    const holder = walk.pathOf(object);
    if (isSafe && !mayBeMissing && holder) {
      result = result.learn(pathWithin(holder, name), { isPresent: true, type: after });
    }
    if (walk.typeOf(object).arms.length < 2) return result;
    const holderPasses: ArmTest = (arm) => {
      const member = attributeOf(arm, name);
      return member ? isUnknown(member.type) || member.type.arms.some(passes) : Boolean(mayBeMissing);
    };
    // An empty string is false too, but the template's author will have meant the other arm.
    return this.refine(result, object, holderPasses, isSure && passes !== mayBeFalse);
  }

  sides(flow: Flow, test: Expression): Sides {
    const node = inner(test);
    const special =
      node.kind === 'Comparison'
        ? this.#ofComparison(flow, node)
        : node.kind === 'Call'
          ? this.#ofCall(flow, node)
          : undefined;
    if (special) return special;
    const start = this.#isPlainRead(test) ? flow : this.#loosen(flow, node);
    return [this.refine(start, test, mayBeTrue), this.refine(start, test, mayBeFalse)];
  }

  /** Names, attributes and keys, without calls between. */
  #isPlainRead(expression: Expression): boolean {
    if (this.#walk.autoCalled.has(expression)) return false;
    const read = memberRead(expression);
    if (read) return !read.name.startsWith('__') && this.#isPlainRead(read.object);
    return /^(?:Name|Placeholder|Subscript)$/.test(inner(expression).kind);
  }

  /** Whatever a test that cannot be followed mentions may have been narrowed by it. */
  #loosen(flow: Flow, test: Expression): Flow {
    let result = flow;
    eachPart([test], (part) => {
      const expression = part as Expression;
      const path = part !== test && this.#walk.typeOf(expression).arms.length > 1 && this.#walk.pathOf(expression);
      if (path) result = result.learn(path, { isLoose: true });
      return true;
    });
    return result;
  }

  /** A variable may tell of the values that it was made from, and of those that chose the branch which set it. */
  loosenBehind(flow: Flow, test: Expression): Flow {
    let result = flow;
    eachPart([test], (part) => {
      if (part.kind !== 'Name' && part.kind !== 'Placeholder') return true;
      const source = flow.facts.get(sourceKey(part.name))?.source;
      if (source && part !== inner(test) && !this.#isPlainRead(source)) result = this.#loosen(result, source);
      for (const path of flow.variables.get(part.name)?.chosenBy ?? []) result = result.learn(path, { isLoose: true });
      return true;
    });
    return result;
  }

  equality(before: Flow, subject: Expression, values: readonly Expression[]): Sides | undefined {
    const arms = values.flatMap((value) => this.#walk.typeOf(value).arms);
    if (arms.length !== values.length || !arms.every(isFixed)) return undefined;
    // True == 1 in Python.
    const plain = (value: Arm['value']): unknown => (typeof value === 'boolean' ? Number(value) : value);
    const equals: ArmTest = (arm) => isFixed(arm) && arms.some(({ value }) => plain(value) === plain(arm.value));
    const mayEqual: ArmTest = (arm) =>
      isFixed(arm)
        ? equals(arm)
        : arms.some(({ kind }) => kind !== 'none' && (kind === 'str') === (arm.kind === 'str'));
    for (const value of values) this.#checkSpelling(subject, value);
    const type = this.#walk.typeOf(subject);
    // A member that may be any string tells TypeScript nothing of its owner, but may tell the template.
    const isFollowed =
      this.#isPlainRead(subject) && (type.arms.every(isFixed) || arms.every(({ kind }) => kind === 'none'));
    const flow = isFollowed ? before : this.#loosen(before, subject);
    const isPossible = isUnknown(type) || type.arms.some(mayEqual);
    return [
      isPossible ? this.refine(flow, subject, mayEqual) : flow.ended(),
      this.refine(flow, subject, (arm) => !equals(arm)),
    ];
  }

  #checkSpelling(subject: Expression, compared: Expression): void {
    const walk = this.#walk;
    const [text, type] = [constantText(compared), walk.typeOf(subject)];
    if (text === undefined || type.isLoose || type.arms.length < 2 || !type.arms.every(isFixed)) return;
    const texts = type.arms.flatMap(({ value }) => (typeof value === 'string' ? value : []));
    const advice = texts.includes(text) || walk.factOf(subject)?.type ? '' : didYouMean(text, texts);
    if (advice)
      walk.report(
        'wrong-type',
        `${quoted(walk.pathOf(subject)?.text)} is never '${text}'${advice}`,
        walk.span(compared.at, text),
      );
  }

  #ofComparison(flow: Flow, { left, links }: Comparison): Sides | undefined {
    const [link, other] = links;
    if (!link || other) return undefined;
    const { operator, right } = link;
    let sides: Sides | undefined;
    if (operator === '==' || operator === '!=' || operator === 'is' || operator === 'is not') {
      const isSwapped = left.kind === 'Constant';
      sides = this.equality(flow, isSwapped ? right : left, [isSwapped ? left : right]);
    } else if (operator === 'in' || operator === 'not in') {
      const key = constantText(left);
      if (right.kind === 'Tuple' || right.kind === 'List' || right.kind === 'Set')
        sides = this.equality(flow, left, right.items);
      else if (key !== undefined && right.kind === 'Call' && /^(?:locals|globals|vars)$/.test(calleeName(right))) {
        sides = [this.#named(flow, key), flow];
      } else if (key !== undefined && has(this.#walk.typeOf(right), 'object')) sides = this.#having(flow, right, key);
    }
    return sides && /^(?:!=|is not|not in)$/.test(operator) ? [sides[1], sides[0]] : sides;
  }

  #ofCall(flow: Flow, call: Call): Sides | undefined {
    const name = calleeName(call);
    const [first, second] = call.positional;
    const key = constantText(first);
    if (key !== undefined && NAME_TESTS.test(name)) {
      const names = name.endsWith('s') ? call.positional.flatMap((each) => constantText(each) ?? []) : [key];
      return [names.reduce((known, each) => this.#named(known, each), flow), flow];
    }
    if (key !== undefined && name === 'has_key' && 'object' in call.callee)
      return this.#having(flow, call.callee.object, key);
    if (!first || !second) return undefined;
    if (name === 'isinstance') return this.#ofClass(flow, first, second);
    const attribute = name === 'hasattr' ? constantText(second) : undefined;
    return attribute === undefined ? undefined : this.#having(flow, first, attribute);
  }

  #ofClass(flow: Flow, subject: Expression, classes: Expression): Sides {
    const names = (classes.kind === 'Tuple' ? classes.items : [classes])
      .map(inner)
      .map((each) => ('name' in each ? each.name : ''));
    const kinds = names.flatMap((name) => (Object.hasOwn(KINDS_OF_CLASS, name) ? (KINDS_OF_CLASS[name] ?? []) : []));
    const isBuiltIn = names.every((name) => Object.hasOwn(KINDS_OF_CLASS, name));
    const isNamed: ArmTest = ({ kind, members }) =>
      kinds.includes(kind) || (kind === 'object' && names.includes(members?.label() ?? ''));
    // An instance of a subclass has more members than its declared type.
    const yes = this.refine(flow, subject, isNamed, isBuiltIn);
    // A number may be an int or a float, and an object a dict or an instance.
    const isExact = kinds.every((kind) => kind !== 'number' && kind !== 'object' && kind !== 'iterable');
    const others = this.#walk.typeOf(subject).arms.some((arm) => !isNamed(arm));
    return [yes, this.refine(flow, subject, (arm) => !others || !isNamed(arm), isBuiltIn && (isExact || others))];
  }

  #having(flow: Flow, object: Expression, name: string): Sides {
    const path = this.#walk.pathOf(object);
    const memberOf = (arm: Arm) => attributeOf(arm, name, { isMapped: true });
    const mayHave: ArmTest = (arm) => memberOf(arm) !== undefined;
    const mayLack: ArmTest = (arm) =>
      !memberOf(arm) || memberOf(arm)?.mayBeAbsent === true || arm.kind === 'dict' || Boolean(arm.members?.others);
    const { arms } = this.#walk.typeOf(object);
    const yes = arms.some(mayHave)
      ? this.refine(flow, object, mayHave)
      : this.refine(flow, object, ({ kind }) => kind !== 'none');
    // An optional property that is there is seldom undefined.
    const isOptional = arms.some((arm) => memberOf(arm)?.mayBeAbsent);
    return [
      path ? yes.learn(pathWithin(path, name), { isPresent: true, isLoose: isOptional }) : yes,
      arms.some(mayLack) ? this.refine(flow, object, mayLack) : flow,
    ];
  }

  #named(flow: Flow, dotted: string): Flow {
    let path: Path | undefined;
    let result = flow;
    for (const name of dotted.replaceAll('$', '').split('.')) {
      path = path ? pathWithin(path, name) : pathOfName(name);
      result = result.learn(path, { isPresent: true, isLoose: true });
    }
    return result;
  }
}

/** As `subject in values`, for expressions that have been evaluated. */
export const splitByValue = (walk: Walk, subject: Expression, values: readonly Expression[]): Sides =>
  new Narrower(walk).equality(walk.flow, subject, values) ?? [walk.flow, walk.flow];

const splitFrom = (walk: Walk, flow: Flow, test: Expression): Split =>
  walk.within({ flow, isConditional: true }, () => split(walk, test));

/** Evaluates a test. It leaves `walk.flow` for the caller to set. */
export function split(walk: Walk, test: Expression): Split {
  if (test.kind === 'Unary' && test.operator === 'not') {
    const { yes, no } = split(walk, test.operand);
    return { type: BOOL, yes: no, no: yes };
  }
  if (test.kind === 'Logical') {
    const isAnd = test.operator === 'and';
    const left = split(walk, test.left);
    const right = splitFrom(walk, isAnd ? left.yes : left.no, test.right);
    const early = isUnknown(left.type) ? UNKNOWN : keep(left.type, isAnd ? mayBeFalse : mayBeTrue);
    const late = (isAnd ? left.yes : left.no).isDead ? NEVER : right.type;
    // `a or b` may be None only through `b`, so that much is no guess.
    const type = !isAnd && union([early, late]).arms.length === late.arms.length ? late : anyOf(early, late);
    return isAnd
      ? { type, yes: right.yes, no: Flow.join(left.no, right.no) }
      : { type, yes: Flow.join(left.yes, right.yes), no: right.no };
  }
  const type = walk.evaluate(test);
  const path = walk.pathOf(test);
  const source = path && walk.flow.facts.get(sourceKey(path.text))?.source;
  const narrower = new Narrower(walk);
  const [yes, no] = narrower.sides(narrower.loosenBehind(walk.flow, test), test);
  if (!source || literalOf(type) !== undefined) return { type, yes, no };
  // A stored test is taken again.
  const again = (flow: Flow): Split =>
    walk.within({ isRehearsal: true }, () =>
      splitFrom(
        walk,
        flow.forget((fact) => fact.source === source),
        source,
      ),
    );
  return { type, yes: again(yes).yes, no: again(no).no };
}
