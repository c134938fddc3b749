import type {
  Constant,
  DictDisplay,
  Expression,
  FString,
  Intrinsic,
  Machinery,
  NamedExpression,
} from '../../python/syntax/ast.js';
import { modeOf } from '../../render/mode.js';
import { readAttribute, readAutoCall, readItem, readMapped, readName } from './access.js';
import { generateCall, itemsOf } from './calls.js';
import { type Frame, quote } from './context.js';
import { generateComprehension, generateLambda } from './functions.js';
import { binaryFunction, generateComparison, generateUnary, truthOf } from './operators.js';
import { registerOf, storeName } from './targets.js';

const CONVERSIONS = { r: 'repr', s: 'str', a: 'ascii' };

function literal({ value }: Constant): string {
  if (typeof value === 'string') return quote(value);
  return typeof value === 'bigint' ? `(${value}n)` : typeof value === 'number' ? `(${value})` : String(value);
}

function formatted(frame: Frame, { parts }: FString): string {
  const pieces = parts.map((part) => {
    if (typeof part === 'string') return quote(part);
    const { value, conversion, spec } = part;
    const converted = conversion ? frame.call(CONVERSIONS[conversion], frame.value(value)) : frame.value(value);
    return frame.callAt(value.at, 'formatField', converted, spec ? frame.call('str', formatted(frame, spec)) : '""');
  });
  return frame.call('concatenate', `[${pieces.join(', ')}]`);
}

function dict(frame: Frame, { entries, at }: DictDisplay): string {
  const pairs = entries.map(({ key, value }) =>
    key
      ? `[${frame.value(key)}, ${frame.value(value)}]`
      : `...${frame.callAt(value.at, 'dictEntries', frame.value(value))}`,
  );
  return frame.callAt(at, 'makeDict', `[${pairs.join(', ')}]`);
}

function named(frame: Frame, { target, value }: NamedExpression): string {
  let owner = frame;
  while (owner.isComprehension && owner.parent) owner = owner.parent;
  return `(${storeName(owner, target.name, frame.value(value))})`;
}

function intrinsic(frame: Frame, { name, arguments: args, awaited, at }: Intrinsic): string {
  const code = frame.callAt(at, name, ...args.map((argument) => frame.value(argument)));
  if (!awaited) return code;
  return frame.awaits ? frame.settled(code) : frame.call('rejectPromise', code);
}

function machinery(frame: Frame, { part }: Machinery): string {
  switch (part) {
    case 'scope':
      return 'S';
    case 'unit':
      return 'U';
    case 'mode':
      return quote(modeOf('', frame.awaits));
    case 'writer':
      return `((text) => { o += ${frame.call('str', 'text')}; })`;
    case 'taken-output': {
      const taken = frame.temporary();
      return `(${taken} = o, o = "", ${taken})`;
    }
  }
}

/** The JavaScript for a Python expression. It can stand as an operand without further brackets. */
export function generateValue(frame: Frame, expression: Expression): string {
  const { at } = expression;
  switch (expression.kind) {
    case 'Constant':
      return literal(expression);
    case 'Float':
      return frame.constant(frame.call('makeFloat', Object.is(expression.value, -0) ? '-0' : String(expression.value)));
    case 'Bytes':
      return frame.call('makeBytes', quote(expression.value));
    case 'FString':
      return formatted(frame, expression);
    case 'Name':
      return readName(frame, expression.name, at);
    case 'Attribute':
      return readAttribute(frame, expression);
    case 'Subscript':
      return readItem(frame, expression);
    case 'Slice': {
      const bounds = [expression.start, expression.stop, expression.step];
      return frame.call('makeSlice', ...bounds.map((bound) => (bound ? frame.value(bound) : 'null')));
    }
    case 'Starred':
      return frame.fail('a starred expression cannot stand here', at);
    case 'Call':
      return generateCall(frame, expression);
    case 'Unary':
      return `(${generateUnary(frame, expression)})`;
    case 'Binary': {
      const { operator, left, right } = expression;
      return frame.callAt(at, binaryFunction(frame, operator), frame.value(left), frame.value(right));
    }
    case 'Logical': {
      const left = frame.temporary();
      const test = truthOf(frame, `${left} = ${frame.value(expression.left)}`);
      return `(${expression.operator === 'or' ? '!' : ''}${test} ? ${frame.value(expression.right)} : ${left})`;
    }
    case 'Comparison':
      return generateComparison(frame, expression);
    case 'Conditional':
      return `(${frame.condition(expression.test)} ? ${frame.value(expression.ifTrue)} : ${frame.value(expression.ifFalse)})`;
    case 'NamedExpression':
      return named(frame, expression);
    case 'List':
      return `[${itemsOf(frame, expression.items).join(', ')}]`;
    case 'Tuple':
      return frame.call('makeTuple', `[${itemsOf(frame, expression.items).join(', ')}]`);
    case 'Set':
      return frame.callAt(at, 'makeSet', `[${itemsOf(frame, expression.items).join(', ')}]`);
    case 'Dict':
      return dict(frame, expression);
    case 'Comprehension':
      return generateComprehension(frame, expression);
    case 'Lambda':
      return generateLambda(frame, expression);
    case 'Yield':
      if (!frame.canYield) frame.fail('"yield" cannot stand here, outside a function', at);
      return `(yield ${expression.value ? frame.value(expression.value) : 'null'})`;
    case 'Placeholder':
      return frame.settled(
        frame.boundVariable(expression.name) ?? frame.routine.names.readPlaceholder(frame, expression),
      );
    case 'MappedAttribute':
      return readMapped(frame, expression);
    case 'AutoCall':
      return readAutoCall(frame, expression);
    case 'Register':
      return registerOf(frame, expression);
    case 'Intrinsic':
      return intrinsic(frame, expression);
    case 'StaticData':
      // As an object literal, a key "__proto__" would set the prototype.
      return frame.constant(`JSON.parse(${quote(JSON.stringify(expression.value))})`);
    case 'RoutineReference':
      return `U.routines[${expression.index}]`;
    case 'Machinery':
      return machinery(frame, expression);
  }
}
