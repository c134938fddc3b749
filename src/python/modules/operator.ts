import {
  absolute,
  add,
  asInt,
  asText,
  type Body,
  bitAnd,
  bitOr,
  bitXor,
  callMethod,
  contains,
  type Dict,
  defineType,
  deleteItem,
  divide,
  equals,
  floorDivide,
  getAttribute,
  getItem,
  greaterOrEqual,
  greaterThan,
  identical,
  invert,
  lessOrEqual,
  lessThan,
  makeKwargs,
  makeTuple,
  modulo,
  multiply,
  nativeMethods,
  natives,
  negate,
  positive,
  power,
  setItem,
  shiftLeft,
  shiftRight,
  subtract,
  truthy,
} from '../values/index.js';
import { PyModule } from './module.js';

/** An object and not a function, so that Cheetah does not call it when a placeholder names it. */
class Getter {
  readonly #read: (object: unknown) => unknown;

  constructor(read: (object: unknown) => unknown) {
    this.#read = read;
  }

  __call__(object: unknown): unknown {
    return this.#read(object);
  }
}

/** One key gives its value, and several give a tuple. */
const getterOf =
  (read: (object: unknown, key: unknown) => unknown) =>
  (first: unknown, rest: unknown[]): Getter =>
    new Getter((object) =>
      rest.length === 0 ? read(object, first) : makeTuple([first, ...rest].map((key) => read(object, key))),
    );

const dottedAttribute = (object: unknown, path: unknown): unknown =>
  asText(path, 'attribute name')
    .split('.')
    .reduce((owner, name) => getAttribute(owner, name), object);

const withParameters = (parameters: string, bodies: Record<string, Body>): Record<string, Body> =>
  Object.fromEntries(Object.entries(bodies).map(([name, body]) => [name + parameters, body]));

export function operatorModule(): PyModule {
  nativeMethods(Getter.prototype, '__call__(obj)');
  defineType('operator.getter', { instances: Getter });
  return new PyModule(
    'operator',
    natives({
      'itemgetter(item, *items)': getterOf(getItem),
      'attrgetter(attr, *attrs)': getterOf(dottedAttribute),
      'methodcaller(__name, *args, **keywords)': (name: unknown, args: unknown[], keywords: Dict) =>
        new Getter((object) =>
          callMethod(
            object,
            asText(name, 'method name'),
            ...args,
            ...(keywords.size > 0 ? [makeKwargs([null, keywords])] : []),
          ),
        ),
      'setitem(a, b, c)': setItem,
      ...withParameters('(a)', {
        abs: absolute,
        index: asInt,
        invert,
        neg: negate,
        pos: positive,
        truth: truthy,
        not_: (a) => !truthy(a),
      }),
      ...withParameters('(a, b)', {
        add,
        concat: add,
        sub: subtract,
        mul: multiply,
        truediv: divide,
        floordiv: floorDivide,
        mod: modulo,
        pow: power,
        and_: bitAnd,
        or_: bitOr,
        xor: bitXor,
        lshift: shiftLeft,
        rshift: shiftRight,
        lt: lessThan,
        le: lessOrEqual,
        gt: greaterThan,
        ge: greaterOrEqual,
        eq: equals,
        ne: (a, b) => !equals(a, b),
        is_: identical,
        is_not: (a, b) => !identical(a, b),
        contains,
        getitem: getItem,
        delitem: deleteItem,
      }),
    }),
  );
}
