import { AttributeError, asIndex, isNone, isText, PyTypeError, ValueError } from '../../values/index.js';
import { RenderVariable } from '../render-state.js';
import { MOST_EXPONENT, ROUNDINGS, type Rounding } from './number.js';

/** Far more than anyone prints, and little enough that a division is quick. */
const MOST_PRECISION = 100_000;

export function asRounding(value: unknown): Rounding {
  if (isText(value) && Object.hasOwn(ROUNDINGS, value.toString())) return value.toString() as Rounding;
  throw new PyTypeError(`valid values for rounding are: ${Object.keys(ROUNDINGS).join(', ')}`);
}

/** The precision and the rounding can be set. The exponent limits and the traps are always the default ones. */
export class Context {
  #prec = 28;
  #rounding: Rounding = 'ROUND_HALF_EVEN';

  constructor(prec?: unknown, rounding?: unknown) {
    if (!isNone(prec)) this.__setattr__('prec', prec);
    if (!isNone(rounding)) this.__setattr__('rounding', rounding);
  }

  get prec(): number {
    return this.#prec;
  }

  get rounding(): Rounding {
    return this.#rounding;
  }

  get Emax(): number {
    return MOST_EXPONENT;
  }

  get Emin(): number {
    return -MOST_EXPONENT;
  }

  copy(): Context {
    return new Context(this.#prec, this.#rounding);
  }

  __setattr__(name: string, value: unknown): void {
    if (name === 'rounding') this.#rounding = asRounding(value);
    else if (name !== 'prec') throw new AttributeError(`a decimal context's '${name}' cannot be set here`);
    else if (asIndex(value) >= 1 && asIndex(value) <= MOST_PRECISION) this.#prec = asIndex(value);
    else throw new ValueError(`valid range for prec is [1, ${MOST_PRECISION}]`);
  }
}

export const currentContext = new RenderVariable<Context>((context) => context.copy());

/** Returns the context of the current render, which the caller may change. */
export const getContext = (): Context => currentContext.get() ?? currentContext.set(new Context());

export function asContext(value: unknown): Context {
  if (value instanceof Context) return value;
  throw new PyTypeError('optional argument must be a context');
}
