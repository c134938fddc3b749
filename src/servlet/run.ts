import type { AppContext } from '../app/albatross/context.js';
import { CYCLE } from '../app/core/request-cycle.js';
import { logFailure } from '../app/core/write-error-page.js';
import { cheetahLanguage, hostOf } from '../languages/cheetah/language.js';
import { Caches } from '../languages/cheetah/runtime/caches.js';
import { link } from '../languages/cheetah/runtime/link.js';
import { Method } from '../languages/cheetah/runtime/methods.js';
import { scopeOf } from '../languages/cheetah/runtime/scope.js';
import { CheetahTemplate, writeTemplate } from '../languages/cheetah/runtime/template.js';
import { equip } from '../languages/cheetah/runtime/web/servlet.js';
import { setTransaction } from '../languages/cheetah/runtime/web/transaction.js';
import { linkPsp, pspLanguage } from '../languages/psp/language.js';
import { runAsyncWithState } from '../python/modules/index.js';
import { printable } from '../python/values/index.js';
import { preferAwaiting } from '../render/awaiting.js';
import { modeOf } from '../render/mode.js';
import type { Unit } from '../render/unit.js';
import { LINKER, SCOPE } from '../template/private-keys.js';
import type { ServletLocation } from './transaction/request.js';
import { Transaction } from './transaction/transaction.js';

/** What `#cache` keeps is all that a servlet's requests share. */
const caches = new WeakMap<Unit, Caches>();

function servletFor(ctx: AppContext, file: string): CheetahTemplate {
  const { loader } = ctx[LINKER];
  const isPsp = file.endsWith('.psp');
  const unit = loader.load(file, isPsp ? pspLanguage : cheetahLanguage);
  const definition = isPsp ? linkPsp(unit, loader) : link(unit, hostOf(loader), CheetahTemplate);
  const scope = definition.start([...ctx[SCOPE].namespaces, { __ctx__: ctx }], ctx[SCOPE].output);
  const servlet = scope.self as CheetahTemplate;
  scope.knownCaches = caches.get(unit) ?? new Caches();
  caches.set(unit, scope.knownCaches);
  equip(servlet);
  return servlet;
}

/** A template may write `#def awake` with the transaction as its parameter or without. */
function callHook(servlet: CheetahTemplate, name: 'awake' | 'respond' | 'sleep', transaction: Transaction): unknown {
  const hook = servlet[name];
  const args = Method.of(hook)?.description.parameters.length === 0 ? [] : [transaction];
  return (preferAwaiting(hook) as (...values: unknown[]) => unknown).apply(servlet, args);
}

async function respond(servlet: CheetahTemplate, transaction: Transaction): Promise<string> {
  const isProgram = !Method.of(servlet.respond) && servlet.respond !== CheetahTemplate.prototype.respond;
  const text = isProgram
    ? callHook(servlet, 'respond', transaction)
    : writeTemplate(scopeOf(servlet), '', modeOf('', true), 'page');
  return printable(await text);
}

/** Answers a request with a new object of the servlet's class. */
export const runServlet = (ctx: AppContext, location: ServletLocation): Promise<void> =>
  runAsyncWithState(ctx[SCOPE].output, () => runHooks(ctx, location));

async function runHooks(ctx: AppContext, location: ServletLocation): Promise<void> {
  const servlet = servletFor(ctx, location.file);
  const transaction = new Transaction(ctx, servlet, location);
  setTransaction(servlet, transaction);
  try {
    await callHook(servlet, 'awake', transaction);
    ctx.writeContent(await respond(servlet, transaction));
  } catch (error) {
    // `sleep` may trip over what a failed `awake` left undone, and must not hide the first fault.
    try {
      await callHook(servlet, 'sleep', transaction);
    } catch (second) {
      logFailure(ctx[CYCLE].settings, ctx.request, second);
    }
    throw error;
  }
  await callHook(servlet, 'sleep', transaction);
}
