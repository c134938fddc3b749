import {
  asFloat,
  asIndex,
  defineType,
  isFloat,
  isNone,
  isText,
  native,
  natives,
  PyTypeError,
  toArray,
  typeName,
  ValueError,
} from '../../values/index.js';
import { PyModule } from '../module.js';
import { asContext, Context, currentContext, getContext } from './context.js';
import { Decimal } from './decimal.js';
import {
  DecimalException,
  DivisionByZero,
  fromFloat,
  InvalidOperation,
  Overflow,
  parse,
  ROUNDINGS,
  type Value,
} from './number.js';

export { Decimal } from './decimal.js';

function fromTuple(parts: unknown[]): Value {
  if (parts.length !== 3) throw new ValueError('argument must be a sequence of length 3');
  const [sign, digits] = [asIndex(parts[0]), toArray(parts[1]).map(asIndex)];
  if (sign !== 0 && sign !== 1) throw new ValueError('sign must be an integer with the value 0 or 1');
  if (digits.some((digit) => digit < 0 || digit > 9)) throw new ValueError('coefficient must be a tuple of digits');
  const body = parts[2] === 'F' ? 'Infinity' : parts[2] === 'n' ? 'NaN' : `0${digits.join('')}e${asIndex(parts[2])}`;
  return parse((sign ? '-' : '') + body);
}

function read(given: unknown): Value {
  if (isText(given)) return parse(given.toString());
  if (isFloat(given)) return fromFloat(asFloat(given));
  const value = Array.isArray(given) ? fromTuple(given) : Decimal.valueIn(given);
  if (!value) throw new PyTypeError(`conversion from ${typeName(given)} to Decimal is not supported`);
  return value;
}

const createDecimal = (value: unknown = 0): Decimal => new Decimal(read(value));

const decimalType = defineType('decimal.Decimal', {
  instances: Decimal,
  construct: native('Decimal(value=, context=)', createDecimal),
  attributes: natives({ 'from_float(f)': (number) => createDecimal(isText(number) ? asFloat(number) : number) }),
});

export const decimalFrom = (text: string): Decimal => new Decimal(parse(text));

const contextType = defineType('decimal.Context', {
  instances: Context,
  construct: native('Context(prec=, rounding=)', (prec, rounding) => new Context(prec, rounding)),
});

function localContext(base: unknown, prec: unknown, rounding: unknown): object {
  const model = isNone(base) ? getContext() : asContext(base);
  const local = new Context(prec ?? model.prec, rounding ?? model.rounding);
  const outer = getContext();
  return {
    __enter__(): Context {
      currentContext.set(local);
      return local;
    },
    __exit__(): void {
      currentContext.set(outer);
    },
  };
}

export function decimalModule(): PyModule {
  return new PyModule(
    'decimal',
    Object.fromEntries(Object.keys(ROUNDINGS).map((name) => [name, name])),
    { Decimal: decimalType, Context: contextType, DecimalException, DivisionByZero, InvalidOperation, Overflow },
    natives({
      'getcontext()': getContext,
      'setcontext(c)': (context) => {
        currentContext.set(asContext(context));
      },
      'localcontext(ctx=, *, prec=, rounding=)': (base, prec, rounding) => localContext(base, prec, rounding),
    }),
  );
}
