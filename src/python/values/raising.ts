// Making, raising and catching exceptions.
import { AlbatrossError, ControlSignal } from '../../errors/classes.js';
import { didYouMean } from '../../errors/suggest.js';
import { TemplateError, TemplateLoadError } from '../../errors/template-error.js';
import {
  BaseException,
  Exception,
  type ExceptionClass,
  FileExistsError,
  FileNotFoundError,
  IsADirectoryError,
  isExceptionClass,
  KeyError,
  MemoryError,
  NameError,
  NotADirectoryError,
  NotFound,
  OSError,
  PermissionError,
  PyTypeError,
  RecursionError,
} from './exceptions.js';
import { isClass, rejectPromise } from './protocol.js';
import { repr, str } from './repr.js';
import { isNone, makeTuple } from './values.js';

function messageFor(Class: ExceptionClass, args: unknown[]): string {
  if (args.length === 0) return '';
  if (args.length > 1) return repr(makeTuple(args));
  return Class === KeyError || Class.prototype instanceof KeyError ? repr(args[0]) : str(args[0]);
}

/** What calling an exception class does. */
export function createException(Class: ExceptionClass, args: unknown[]): BaseException {
  const exception = new Class(messageFor(Class, args));
  exception.args = makeTuple(args);
  if (exception instanceof OSError && (args.length === 2 || args.length === 3)) {
    const [errno, strerror, filename = null] = args;
    const message = `[Errno ${str(errno)}] ${str(strerror)}${filename === null ? '' : `: ${repr(filename)}`}`;
    Object.assign(exception, { errno, strerror, filename, message, args: makeTuple([errno, strerror]) });
  }
  return exception;
}

export const keyError = (key: unknown): BaseException => createException(KeyError, [key]);

/** An exception whose message, though not its `str`, ends with advice for the template's author. */
export function withAdvice(Class: ExceptionClass, text: string, advice: string): BaseException {
  const exception = new Class(text + advice);
  exception.args = makeTuple([text]);
  return exception;
}

/** `path` is the whole dotted name that `name` starts. */
export function nameError(name: string, candidates: Iterable<string>, path = name): BaseException {
  const advice = (path === name ? '' : ` (in ${path})`) + didYouMean(name, candidates);
  return withAdvice(NameError, `name '${name}' is not defined`, advice);
}

/** `$!name` and error catchers drop most of these, so the near match is found only when the message is read. */
export function notFound(name: string, candidates: () => Iterable<string>, path = name): BaseException {
  const search = path === name ? '' : ` while searching for '${path}'`;
  const text = `cannot find '${name}'${search}`;
  let message: string | undefined;
  return Object.defineProperty(new NotFound(text), 'message', {
    configurable: true,
    get: () => {
      message ??= text + didYouMean(name, candidates());
      return message;
    },
    set: (replacement: string) => {
      message = replacement;
    },
  });
}

const SYSTEM_ERRORS = new Map<unknown, [ExceptionClass, string]>([
  ['ENOENT', [FileNotFoundError, 'No such file or directory']],
  ['EEXIST', [FileExistsError, 'File exists']],
  ['EISDIR', [IsADirectoryError, 'Is a directory']],
  ['ENOTDIR', [NotADirectoryError, 'Not a directory']],
  ['EACCES', [PermissionError, 'Permission denied']],
  ['EPERM', [PermissionError, 'Operation not permitted']],
]);

const isSystemError = (error: unknown): error is NodeJS.ErrnoException => error instanceof Error && 'syscall' in error;

/** Runs a file-system call, raising its failure as Python's OSError. */
export function withOSErrors<Result>(path: string, run: () => Result): Result {
  try {
    return run();
  } catch (error) {
    if (!isSystemError(error)) throw error;
    const [Class, text] = SYSTEM_ERRORS.get(error.code) ?? [OSError, error.message];
    throw createException(Class, [Math.abs(error.errno ?? 0), text, path]);
  }
}

function instantiate(value: unknown, complaint: string): Error {
  if (isExceptionClass(value)) return createException(value, []);
  if (value instanceof Error) return value;
  if (isClass(value) && (value === (Error as unknown) || value.prototype instanceof Error)) return new value() as Error;
  rejectPromise(value);
  throw new PyTypeError(`${complaint} must derive from BaseException`);
}

/** What `raise value from cause` throws. */
export function toException(value: unknown, cause?: unknown): Error {
  const exception = instantiate(value, 'exceptions');
  if (!isNone(cause)) exception.cause = instantiate(cause, 'exception causes');
  return exception;
}

/** What `except ... as e` binds: the exception itself, without the position that an inner template gave it. */
export function caughtException(thrown: unknown): unknown {
  let exception = thrown;
  while (exception instanceof TemplateError && exception.cause !== undefined) exception = exception.cause;
  return exception;
}

/** The Python class that stands for something thrown by JavaScript. */
function nearestClass(thrown: unknown): ExceptionClass {
  if (thrown instanceof RangeError && thrown.message.includes('call stack')) return RecursionError;
  if (thrown instanceof RangeError && /^Invalid (string|array) length/.test(thrown.message)) return MemoryError;
  if (thrown instanceof TemplateLoadError) return thrown.code === 'template-not-found' ? FileNotFoundError : OSError;
  return isSystemError(thrown) ? (SYSTEM_ERRORS.get(thrown.code)?.[0] ?? OSError) : Exception;
}

/** False for what no `except` may swallow: a redirect, or a promise that was never awaited. */
export function isCatchable(thrown: unknown): boolean {
  const exception = caughtException(thrown);
  if (exception instanceof ControlSignal) return false;
  return !(exception instanceof AlbatrossError && exception.code === 'unexpected-promise');
}

export function exceptionMatches(thrown: unknown, classOrTuple: unknown): boolean {
  if (!isCatchable(thrown)) return false;
  if (Array.isArray(classOrTuple)) return classOrTuple.some((Class) => exceptionMatches(thrown, Class));
  if (!isClass(classOrTuple)) {
    throw new PyTypeError('catching classes that do not inherit from BaseException is not allowed');
  }
  const exception = caughtException(thrown);
  if (exception instanceof BaseException) return exception instanceof classOrTuple;
  const Nearest: unknown = nearestClass(exception);
  if (Nearest === classOrTuple || (Nearest as ExceptionClass).prototype instanceof classOrTuple) return true;
  return exception instanceof classOrTuple;
}

/** The last line of a Python traceback, such as `KeyError: 'x'`. */
export function describeException(thrown: unknown): string {
  if (!(thrown instanceof Error)) return str(thrown);
  if (nearestClass(thrown) === RecursionError) return 'RecursionError: maximum recursion depth exceeded';
  return thrown.message === '' ? thrown.name : `${thrown.name}: ${thrown.message}`;
}
