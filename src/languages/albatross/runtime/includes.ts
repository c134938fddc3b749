import { str } from '../../../python/values/index.js';
import type { LinkedUnit } from '../../../render/linked.js';
import type { Mode } from '../../../render/mode.js';
import type { Unit } from '../../../render/unit.js';
import { Definitions, definitionsOf } from './definitions.js';
import { ownLookups } from './lookups.js';
import type { AlbatrossScope, Expansion } from './scope.js';

/** Runs a file's body. Its macros and lookups hold from its first line on. */
export function runFile(
  definitions: Definitions,
  scope: AlbatrossScope,
  output: string,
  mode: Mode,
  expansion?: Expansion,
): unknown {
  definitions.isRendered = true;
  scope.reach(definitions.registry);
  if (definitions.lookups.length > 0) ownLookups(scope, definitions.lookups);
  return definitions.body.in(mode)(scope, output, expansion);
}

/** Runs a template of any language with the names of an Albatross scope, and into its output. */
export function runInScope(
  { unit, render }: LinkedUnit,
  scope: AlbatrossScope,
  output: string,
  mode: Mode,
  expansion: Expansion | undefined,
): unknown {
  if (unit.linked instanceof Definitions) return runFile(unit.linked, scope, output, mode, expansion);
  scope.output.write(output);
  return render([...scope.namespaces, { __ctx__: scope.context }], scope.output, mode, scope.depth);
}

export function includeTemplate(
  scope: AlbatrossScope,
  output: string,
  mode: Mode,
  expansion: Expansion | undefined,
  name: unknown,
  includer: Unit,
): unknown {
  const included = scope.host.load(str(name), includer, scope.knownContext);
  const { linked } = included.unit;
  if (linked instanceof Definitions && definitionsOf(includer).isShared) scope.host.share(linked);
  return runInScope(included, scope, output, mode, expansion);
}

/**
 * Makes the macros and lookups of a file that a context has loaded the first that it finds. Those that a request
 * loads end with it, or else a page would depend on the requests before it.
 */
export function adoptFile(scope: AlbatrossScope, { unit: { linked } }: LinkedUnit): void {
  if (!(linked instanceof Definitions)) return;
  scope.reach(linked.registry);
  if (scope.output.client) linked.isRendered = true;
  else scope.host.share(linked);
}
