// Warnings about hooks that would otherwise just do nothing. They are not errors, because each may be intended.

import { didYouMean } from '../../errors/suggest.js';
import type { Log } from '../../http/logger.js';
import type { PageName } from './pages/hooks.js';
import { HOOKS } from './pages/hooks.js';

function getMemberNames(owner: object | null): string[] {
  if (owner === null || owner === Object.prototype) return [];
  return [...Object.getOwnPropertyNames(owner), ...getMemberNames(Object.getPrototypeOf(owner))];
}

export function warnOfMisspeltHooks(log: Log, name: PageName | null, page: object): void {
  const absent = HOOKS.filter((hook) => !(hook in page));
  for (const member of getMemberNames(page)) {
    // Without their common start, `pageHeader` is no longer near `pageEnter`.
    const stem = /^page_?(.+)/i.exec(member)?.[1]?.toLowerCase();
    const meant = stem && absent.find((hook) => didYouMean(stem, [hook.slice('page'.length)]));
    if (meant) log.warnOnce(`The page "${name}" has "${member}", which is not a hook; did you mean "${meant}"?`);
  }
}

export function warnOfUnsentResult(log: Log, name: PageName | null, result: unknown): void {
  if (typeof result !== 'string' && !(result instanceof Response)) return;
  log.warnOnce(
    `What pageDisplay of "${name}" returns is not sent; call ctx.runTemplate, ctx.writeContent or ctx.sendDownload`,
  );
}
