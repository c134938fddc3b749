import { AlbatrossError, ApplicationError, ControlSignal, UserError } from '../errors/classes.js';
import type { ErrorCode } from '../errors/codes.js';
import { TemplateError } from '../errors/template-error.js';
import {
  AssertionError,
  call,
  caughtException,
  describeException,
  isCatchable,
  NameError,
  NotFound,
  RuntimeError,
  UnboundLocalError,
} from '../python/values/index.js';
import type { Unit } from './unit.js';

/** For an error on its way out, the label of the routine that it left last. */
const lastLeft = new WeakMap<TemplateError, string>();

function codeOf(thrown: unknown): ErrorCode {
  if (thrown instanceof AlbatrossError) return thrown.code;
  return thrown instanceof NameError || thrown instanceof NotFound ? 'undefined-name' : 'expression-failed';
}

/**
 * Every generated function passes what is thrown in it through here. The innermost gives the error its position,
 * and each one further out adds a link to its chain. An unlabelled function is part of the expression around it.
 */
export function locate(thrown: unknown, unit: Unit, offset: number, label: string): unknown {
  if (thrown instanceof ControlSignal || thrown instanceof UserError) return thrown;
  const position = unit.source.position(offset);
  let error: TemplateError;
  if (thrown instanceof TemplateError) {
    error = thrown;
    const entered = lastLeft.get(error) ?? `"${error.filename}"`;
    if (entered !== '') error.calledFrom({ ...position, entered });
  } else {
    const reason = thrown instanceof AlbatrossError ? thrown.message : describeException(thrown);
    error = new TemplateError(codeOf(thrown), reason, position, { cause: thrown });
  }
  lastLeft.set(error, label);
  return error;
}

const UNCATCHABLE = new Set<ErrorCode>(['limit-exceeded', 'ambiguous-escaping']);

/** The exception that a template's `except` sees in what was thrown. What it must not catch is thrown on. */
export function catchable(thrown: unknown): unknown {
  if (!isCatchable(thrown) || (thrown instanceof AlbatrossError && UNCATCHABLE.has(thrown.code))) throw thrown;
  return caughtException(thrown);
}

export function tooDeep({ environment }: Unit): Error {
  const reason = `includes, macros and methods are nested more than ${environment.depthLimit} deep (limits.depth)`;
  return new ApplicationError('limit-exceeded', `${reason}; does one of them call itself without end?`);
}

/** A fault that the compiler found, for code that is only wrong when it is run in a certain way. */
export function compilerFault({ source }: Unit, code: ErrorCode, reason: string, line: number, column: number): Error {
  return new TemplateError(code, reason, source.position(source.offsetOf(line, column)));
}

export function unboundLocal(name: string): never {
  throw new UnboundLocalError(`cannot access local variable '${name}' where it is not associated with a value`);
}

export const nothingToReraise = (): Error => new RuntimeError('No active exception to reraise');

export const failedAssertion = (...message: unknown[]): unknown => call(AssertionError, ...message);
