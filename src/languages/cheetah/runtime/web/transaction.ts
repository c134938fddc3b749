import { scopeOf } from '../scope.js';
import { NEW_TRANSACTION } from './transaction-key.js';

/** As much as this layer knows of the request that a template is answering. */
export interface TransactionShape {
  request(): {
    field(name: string, fallback: null): unknown;
    cookie(name: string, fallback: null): unknown;
    value(name: string, fallback: null): unknown;
    session(name: string, fallback: null): unknown;
    serverSidePath(path?: string): string | undefined;
  };
  response(): unknown;
  session(): unknown;
  application(): unknown;
  log(message: string): void;
}

type Context = { [NEW_TRANSACTION]?: (template: object) => TransactionShape | undefined } | null | undefined;

/** By a render's globals, which the files that it includes share. */
const transactions = new WeakMap<object, TransactionShape>();

export function setTransaction(template: object, transaction: TransactionShape): void {
  transactions.set(scopeOf(template).globals, transaction);
}

/** A template that any application runs has a transaction, whether or not it is a servlet. */
export function transactionOf(template: object): TransactionShape | undefined {
  const scope = scopeOf(template);
  const transaction =
    transactions.get(scope.globals) ?? (scope.find('__ctx__') as Context)?.[NEW_TRANSACTION]?.(template);
  if (transaction) setTransaction(template, transaction);
  return transaction;
}
