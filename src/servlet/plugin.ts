import type { Plugin } from '../app/core/context.js';
import { onDemand } from '../text/on-demand.js';

const loadTransaction = onDemand<typeof import('./transaction/transaction.js')>(() =>
  require('./transaction/transaction.js'),
);

/** Gives the Cheetah and PSP templates of an application their `$request`, `$response` and `$session`. */
export const servletPlugin: Plugin = {
  createTransaction: (ctx, template) => new (loadTransaction().Transaction)(ctx, template),
};
