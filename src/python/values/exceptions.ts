import { makeTuple, type Tuple } from './values.js';

/** The root of Python's exceptions. `message` is the exception's `str`. */
export class BaseException extends Error {
  declare args: Tuple;

  constructor(message?: string, options?: ErrorOptions) {
    super(message, options);
    Object.defineProperty(this, 'args', { value: makeTuple(message === undefined ? [] : [message]), writable: true });
  }
}

export type ExceptionClass = typeof BaseException;

function named(name: string, exceptionClass: ExceptionClass): ExceptionClass {
  Object.defineProperty(exceptionClass, 'name', { value: name });
  Object.defineProperty(exceptionClass.prototype, 'name', { value: name, writable: true, configurable: true });
  return exceptionClass;
}

/** Makes an exception class, as modules do for their own errors. */
export const defineException = (name: string, Base: ExceptionClass): ExceptionClass =>
  named(name, class extends Base {});

export const isExceptionClass = (value: unknown): value is ExceptionClass =>
  value === BaseException || (typeof value === 'function' && value.prototype instanceof BaseException);

named('BaseException', BaseException);
export const SystemExit = defineException('SystemExit', BaseException);
export const KeyboardInterrupt = defineException('KeyboardInterrupt', BaseException);
export const GeneratorExit = defineException('GeneratorExit', BaseException);
export const Exception = defineException('Exception', BaseException);
export const ArithmeticError = defineException('ArithmeticError', Exception);
export const FloatingPointError = defineException('FloatingPointError', ArithmeticError);
export const OverflowError = defineException('OverflowError', ArithmeticError);
export const ZeroDivisionError = defineException('ZeroDivisionError', ArithmeticError);
export const AssertionError = defineException('AssertionError', Exception);
export const AttributeError = defineException('AttributeError', Exception);
export const EOFError = defineException('EOFError', Exception);
export const ImportError = defineException('ImportError', Exception);
export const ModuleNotFoundError = defineException('ModuleNotFoundError', ImportError);
export const LookupError = defineException('LookupError', Exception);
export const IndexError = defineException('IndexError', LookupError);
export const KeyError = defineException('KeyError', LookupError);
/** Cheetah's name mapper found no such name. */
export const NotFound = defineException('NotFound', LookupError);
export const MemoryError = defineException('MemoryError', Exception);
export const NameError = defineException('NameError', Exception);
export const UnboundLocalError = defineException('UnboundLocalError', NameError);
export const OSError = defineException('OSError', Exception);
export const FileExistsError = defineException('FileExistsError', OSError);
export const FileNotFoundError = defineException('FileNotFoundError', OSError);
export const IsADirectoryError = defineException('IsADirectoryError', OSError);
export const NotADirectoryError = defineException('NotADirectoryError', OSError);
export const PermissionError = defineException('PermissionError', OSError);
export const TimeoutError = defineException('TimeoutError', OSError);
export const ConnectionError = defineException('ConnectionError', OSError);
export const RuntimeError = defineException('RuntimeError', Exception);
export const NotImplementedError = defineException('NotImplementedError', RuntimeError);
export const RecursionError = defineException('RecursionError', RuntimeError);
export const StopIteration = defineException('StopIteration', Exception);
export const StopAsyncIteration = defineException('StopAsyncIteration', Exception);
// Two names have a prefix, so as not to hide JavaScript's own classes.
export const PySyntaxError = defineException('SyntaxError', Exception);
export const SystemError = defineException('SystemError', Exception);
export const PyTypeError = defineException('TypeError', Exception);
export const ValueError = defineException('ValueError', Exception);
export const UnicodeError = defineException('UnicodeError', ValueError);
export const UnicodeDecodeError = defineException('UnicodeDecodeError', UnicodeError);
export const UnicodeEncodeError = defineException('UnicodeEncodeError', UnicodeError);
export const Warning = defineException('Warning', Exception);
export const DeprecationWarning = defineException('DeprecationWarning', Warning);
export const RuntimeWarning = defineException('RuntimeWarning', Warning);
export const UserWarning = defineException('UserWarning', Warning);
