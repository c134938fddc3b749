import { ApplicationError } from '../../../errors/classes.js';
import { didYouMean } from '../../../errors/suggest.js';
import type { Mode } from '../../../render/mode.js';
import type { Routine, Unit } from '../../../render/unit.js';
import { definitionsOf, type Macro, registryOf } from './definitions.js';
import type { ArgumentTable } from './manifest.js';
import type { AlbatrossScope, Expansion } from './scope.js';

export const createUndefinedArgumentError = (name: string, known: readonly string[]): Error =>
  new ApplicationError('undefined-definition', `macro argument "${name}" is not defined${didYouMean(name, known)}`);

export function reachMacro(scope: AlbatrossScope, unit: Unit, index: number): void {
  const { macros, redefines } = definitionsOf(unit);
  if (redefines) scope.reach(registryOf([macros[index] as Macro], []));
}

export const isMacroBody = (scope: AlbatrossScope, name: string, routine: Routine): boolean =>
  scope.findMacro(name)?.body === routine;

export function expandMacro(
  scope: AlbatrossScope,
  output: string,
  mode: Mode,
  outer: Expansion | undefined,
  name: string,
  unit: Unit,
  given: ArgumentTable,
): unknown {
  const macro = scope.findMacro(name);
  if (macro === undefined) throw scope.host.createUndefinedError('macros', name);
  return macro.body.in(mode)(scope, output, { macro, unit, given, outer } satisfies Expansion);
}

function routineIn(
  { names, routines }: ArgumentTable,
  unit: Expansion['unit'],
  name: string,
): Pick<Routine, 'in'> | undefined {
  const index = names.indexOf(name);
  return index < 0 ? undefined : unit.routines[routines[index] as number];
}

/** An argument given to any enclosing expansion beats a default, and an outer default is inherited like an argument. */
export function useArgument(
  scope: AlbatrossScope,
  output: string,
  mode: Mode,
  innermost: Expansion | undefined,
  name: string,
): unknown {
  for (let expansion = innermost; expansion; expansion = expansion.outer) {
    const given = routineIn(expansion.given, expansion.unit, name);
    // An argument sees the arguments of the place where it was written.
    if (given) return given.in(mode)(scope, output, expansion.outer);
  }
  let owner: Expansion | undefined;
  for (let expansion = innermost; expansion; expansion = expansion.outer) {
    if (expansion.macro?.defaults.names.includes(name)) owner = expansion;
  }
  const fallback = owner?.macro && routineIn(owner.macro.defaults, owner.macro.body.unit, name);
  if (fallback) return fallback.in(mode)(scope, output, owner);
  if (innermost === undefined)
    throw new ApplicationError('undefined-definition', '<al-usearg> stands outside any macro');
  throw createUndefinedArgumentError(name, innermost.given.names);
}

/** Whether `useArgument` would find the argument. */
export function hasArgument(expansion: Expansion | undefined, name: string): boolean {
  if (expansion === undefined) return false;
  const { given, macro, outer } = expansion;
  return given.names.includes(name) || macro?.defaults.names.includes(name) || hasArgument(outer, name);
}
