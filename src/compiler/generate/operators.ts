import type { BinaryOperator, Comparison, ComparisonOperator, Expression, Unary } from '../../python/syntax/ast.js';
import type { Frame } from './context.js';

const BINARY: Record<BinaryOperator, string> = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
  '//': 'floorDivide',
  '%': 'modulo',
  '**': 'power',
  '@': 'matrixMultiply',
  '<<': 'shiftLeft',
  '>>': 'shiftRight',
  '&': 'bitAnd',
  '|': 'bitOr',
  '^': 'bitXor',
};
const PYTHON2_BINARY: Partial<typeof BINARY> = { '/': 'divide2', '%': 'modulo2' };
const CHANGES_IN_PLACE = new Set<BinaryOperator>(['+', '-', '*', '&', '|', '^']);
const UNARY = { '-': 'negate', '+': 'positive', '~': 'invert' };
const ORDERING = { '<': 'lessThan', '<=': 'lessOrEqual', '>': 'greaterThan', '>=': 'greaterOrEqual' };

/** The runtime export that carries out an operator. */
export function binaryFunction(frame: Frame, operator: BinaryOperator, inPlace = false): string {
  if (inPlace && CHANGES_IN_PLACE.has(operator)) return `${BINARY[operator]}InPlace`;
  if (operator === '/' && frame.routine.dividesTruly) return BINARY[operator];
  return (frame.routine.options.python2 && PYTHON2_BINARY[operator]) || BINARY[operator];
}

export function generateUnary(frame: Frame, { operator, operand, at }: Unary): string {
  if (operator === 'not') return `!${frame.condition(operand)}`;
  if (operator === '-' && operand.kind === 'Constant' && typeof operand.value === 'number') {
    return `(${0 - operand.value})`;
  }
  return frame.callAt(at, UNARY[operator], frame.value(operand));
}

function compare(frame: Frame, left: string, operator: ComparisonOperator, right: string, at: number): string {
  switch (operator) {
    case '==':
      return frame.callAt(at, 'equals', left, right);
    case 'is':
      return right === 'null'
        ? frame.call('isNone', frame.call('rejectPromise', left))
        : frame.call('identical', left, right);
    case 'in': {
      // The runtime takes the container first, but the item is evaluated first.
      const item = frame.temporary();
      if (!frame.awaits) return `(${item} = ${left}, ${frame.callAt(at, 'contains', right, item)})`;
      const held = frame.temporary();
      const awaited = frame.settled(frame.call('containsAwaiting', held, item));
      const hasHooks = `${held}?.__contains__ || ${held}?.__getitem__`;
      return `(${item} = ${left}, ${held} = ${right}, p = ${at}, ${hasHooks} ? ${awaited} : ${frame.call('contains', held, item)})`;
    }
    case '!=':
      return `!${compare(frame, left, '==', right, at)}`;
    case 'is not':
      return `!${compare(frame, left, 'is', right, at)}`;
    case 'not in':
      return `!${compare(frame, left, 'in', right, at)}`;
    default:
      return frame.callAt(at, ORDERING[operator] + (frame.routine.options.python2 ? '2' : ''), left, right);
  }
}

/** In a chain such as `a < b < c`, each middle operand is evaluated once. */
export function generateComparison(frame: Frame, { left, links, at }: Comparison): string {
  let previous = frame.value(left);
  const tests = links.map(({ operator, right }, index) => {
    if (index === links.length - 1) return compare(frame, previous, operator, frame.value(right), at);
    const middle = frame.temporary();
    const test = compare(frame, previous, operator, `(${middle} = ${frame.value(right)})`, at);
    previous = middle;
    return test;
  });
  return `(${tests.join(' && ')})`;
}

/** Python's truth of an expression, as a JavaScript boolean. */
export function generateCondition(frame: Frame, expression: Expression): string {
  if (expression.kind === 'Logical') {
    const operator = expression.operator === 'and' ? '&&' : '||';
    return `(${frame.condition(expression.left)} ${operator} ${frame.condition(expression.right)})`;
  }
  if (expression.kind === 'Intrinsic' && frame.wantsInlineTest()) {
    // Most of these give a boolean, which needs no call.
    const held = frame.temporary();
    return `((${held} = ${frame.value(expression)}) === true || (${held} !== false && ${truthOf(frame, held)}))`;
  }
  const isBoolean = expression.kind === 'Comparison' || (expression.kind === 'Unary' && expression.operator === 'not');
  return isBoolean ? frame.value(expression) : truthOf(frame, frame.value(expression));
}

/** An object's `__bool__` or `__len__` may give a promise. The test for them is inline, so that V8 specialises it. */
export function truthOf(frame: Frame, value: string): string {
  if (!frame.awaits) return frame.call('truthy', value);
  const held = frame.temporary();
  const awaited = frame.settled(frame.call('truthyAwaiting', held));
  return `((${held} = ${value})?.__bool__ || ${held}?.__len__ ? ${awaited} : ${frame.call('truthy', held)})`;
}
