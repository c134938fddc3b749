// The macro arguments that are in reach, as a custom tag or a program sees and changes them.
import { ApplicationError } from '../errors/classes.js';
import { createUndefinedArgumentError, hasArgument, useArgument } from '../languages/albatross/runtime/macros.js';
import type { AlbatrossScope, Expansion } from '../languages/albatross/runtime/scope.js';
import { rejectPromise } from '../python/values/index.js';
import { isAwaiting, type Mode, modeOf, placeOf } from '../render/mode.js';
import type { TemplateContext } from './context.js';
import type { Renderable } from './tags.js';

export function macroArgument(scope: AlbatrossScope, name: string): Renderable {
  const expansion = scope.tagSite?.expansion;
  if (!hasArgument(expansion, name)) throw createUndefinedArgumentError(name, expansion?.given.names ?? []);
  const run = (awaits: boolean): unknown =>
    useArgument(scope, '', modeOf(scope.tagSite?.place ?? '', awaits), expansion, name);
  return {
    toHtml: (ctx) => ctx.writeContent(run(false) as string),
    toHtmlAsync: async (ctx) => ctx.writeContent((await run(true)) as string),
  };
}

/** A piece writes to the context, so the output so far goes there first and none comes back. */
function routineOf(
  piece: Renderable,
  scope: AlbatrossScope,
  outer: Expansion | undefined,
): Expansion['unit']['routines'][number] {
  const run = (mode: Mode, output: string): unknown => {
    const ctx = scope.context as TemplateContext;
    const site = scope.tagSite;
    const leave = (): void => {
      scope.tagSite = site;
    };
    scope.output.write(output);
    scope.tagSite = { ...site, expansion: outer, place: placeOf(mode) };
    if (isAwaiting(mode))
      return (async () => (piece.toHtmlAsync ?? piece.toHtml).call(piece, ctx))()
        .then(() => '')
        .finally(leave);
    try {
      rejectPromise(piece.toHtml(ctx));
      return '';
    } finally {
      leave();
    }
  };
  return { in: (mode) => (_, output) => run(mode, output) };
}

export function pushMacroArguments(scope: AlbatrossScope, pieces: Readonly<Record<string, Renderable>>): void {
  const outer = scope.tagSite?.expansion;
  const names = Object.keys(pieces);
  const routines = Object.values(pieces).map((piece) => routineOf(piece, scope, outer));
  const expansion = { macro: undefined, unit: { routines }, given: { names, routines: [...names.keys()] }, outer };
  scope.tagSite = { place: '', ...scope.tagSite, expansion };
}

export function popMacroArguments(scope: AlbatrossScope): void {
  const site = scope.tagSite;
  if (!site?.expansion || site.expansion.macro)
    throw new ApplicationError('misuse', 'no macro arguments have been pushed');
  scope.tagSite = { ...site, expansion: site.expansion.outer };
}
