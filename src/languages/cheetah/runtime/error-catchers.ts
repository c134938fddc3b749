import { KeyError, NotFound } from '../../../python/values/index.js';

/** A placeholder that has failed. */
export interface CaughtError {
  readonly error: Error;
  /** The placeholder as it is written. */
  readonly rawCode: string;
  readonly filename: string;
  readonly line: number;
  readonly column: number;
}

/** Decides what a placeholder writes when a name in it is missing. This one writes the placeholder itself. */
export class ErrorCatcher {
  readonly template: object | undefined;

  constructor(template?: object) {
    this.template = template;
  }

  /** The classes of the errors to catch. */
  exceptions(): readonly (abstract new (...args: never[]) => Error)[] {
    return [NotFound];
  }

  warn({ rawCode }: CaughtError): unknown {
    return rawCode;
  }
}

export class Echo extends ErrorCatcher {}

/** Makes the placeholder stand out. */
export class BigEcho extends ErrorCatcher {
  override warn({ rawCode }: CaughtError): unknown {
    const bar = '='.repeat(15);
    return `${bar}&lt;${rawCode} could not be found&gt;${bar}`;
  }
}

/** Writes the placeholder, and keeps a list. */
export class ListErrors extends ErrorCatcher {
  readonly #errors: CaughtError[] = [];

  override warn(caught: CaughtError): unknown {
    this.#errors.push(caught);
    return caught.rawCode;
  }

  listErrors(): CaughtError[] {
    return this.#errors;
  }
}

class RaiseKeyError extends ErrorCatcher {
  override warn({ rawCode }: CaughtError): never {
    throw new KeyError(`no '${rawCode}' in this template's search list`);
  }
}

export type ErrorCatcherClass = new (template?: never) => ErrorCatcher;

/** The error catchers that `#errorCatcher` knows by name. `KeyError` raises one in place of NotFound. */
export const ErrorCatchers = Object.freeze({
  ErrorCatcher,
  Echo,
  BigEcho,
  ListErrors,
  KeyError: RaiseKeyError as ErrorCatcherClass,
});
