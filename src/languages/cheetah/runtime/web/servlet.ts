import { dirname } from 'node:path';
import { ApplicationError } from '../../../../errors/classes.js';
import { markNative, str } from '../../../../python/values/index.js';
import { PLUMBING } from '../scope.js';
import { CheetahTemplate } from '../template.js';
import { type TransactionShape, transactionOf } from './transaction.js';
import { NonNumericInputError } from './web-input.js';
import { writeTo } from './writing.js';

function current(template: object): TransactionShape {
  const transaction = transactionOf(template);
  if (transaction) return transaction;
  throw new ApplicationError('misuse', 'this template is not answering a request; serve it with a ServletApp');
}

/** A template with the members that a request gives it. */
export class Servlet<Trans extends TransactionShape = TransactionShape> extends CheetahTemplate {
  /** Undefined outside a request. */
  get transaction(): Trans | undefined {
    return transactionOf(this) as Trans | undefined;
  }

  get isControlledByWebKit(): boolean {
    return transactionOf(this) !== undefined;
  }

  /** What `webInput` can be told to raise for a bad number. */
  get NonNumericInputError(): new (
    message?: string,
  ) => Error {
    return NonNumericInputError;
  }

  request(): ReturnType<Trans['request']> {
    return current(this).request() as ReturnType<Trans['request']>;
  }

  response(): ReturnType<Trans['response']> {
    return current(this).response() as ReturnType<Trans['response']>;
  }

  session(): ReturnType<Trans['session']> {
    return current(this).session() as ReturnType<Trans['session']>;
  }

  application(): ReturnType<Trans['application']> {
    return current(this).application() as ReturnType<Trans['application']>;
  }

  /** The servlet's file, or a path relative to its folder. */
  serverSidePath(path?: string): string | undefined {
    return current(this).request().serverSidePath(path);
  }

  /** Gives the application's logger a message at the level `info`. */
  log(message: unknown): void {
    current(this).log(str(message));
  }

  /** Appends to the page. Nothing is escaped. */
  write(...values: unknown[]): void {
    writeTo(this, values);
  }

  writeln(...values: unknown[]): void {
    writeTo(this, values, '\n');
  }
}

markNative('write', Servlet.prototype.write);
markNative('writeln', Servlet.prototype.writeln);

const MEMBERS = Object.entries(Object.getOwnPropertyDescriptors(Servlet.prototype));

// Not declared, because subclasses have fields of these names, and not among MEMBERS, which would hide data.
Object.assign(Servlet.prototype, {
  name(this: Servlet): string {
    return this.constructor.name;
  },
  serverSideDir(this: Servlet): string | undefined {
    const path = this.serverSidePath();
    return path && dirname(path);
  },
});
Object.defineProperty(Servlet.prototype, PLUMBING, { value: true });

/** Gives a template the members of a servlet, whatever it extends. Those that it defines itself stay. */
export function equip(template: object): void {
  for (const [name, descriptor] of MEMBERS) if (!(name in template)) Object.defineProperty(template, name, descriptor);
}
