// Apart from transaction.ts, so that an application which imports it does not load Cheetah's runtime.

/** On an application's context, the method that makes a transaction for a template. */
export const NEW_TRANSACTION: unique symbol = Symbol('new transaction');
