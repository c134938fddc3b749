import { ApplicationError, InternalError } from '../errors/classes.js';
import * as common from '../render/index.js';
import type { Mode } from '../render/mode.js';
import { type Environment, type RoutineCode, Unit } from '../render/unit.js';
import { generateRoutine } from './generate/routine.js';
import type { TemplateTree } from './tree.js';

/** What a language's generated code may call besides the functions of render/index.ts, by name. */
export type Runtime = Readonly<Record<string, unknown>>;

function evaluateCode(tree: TemplateTree, own: Runtime, unit: Unit, index: number, mode: Mode): RoutineCode {
  const { lines, runtimeNames } = generateRoutine(tree, index, mode, unit.environment);
  const runtime: Record<string, unknown> = {};
  for (const name of runtimeNames) {
    runtime[name] = own[name] ?? (common as Runtime)[name];
    if (runtime[name] === undefined) throw new InternalError(`the runtime exports no "${name}"`);
  }
  const code = `"use strict"; const { ${[...runtimeNames].join(', ')} } = runtime;\n${lines.map((line) => line.code).join('\n')}`;
  try {
    return new Function('runtime', 'U', code)(runtime, unit);
  } catch (error) {
    if (!(error instanceof EvalError)) throw error;
    const reason = `${tree.source.filename} cannot be compiled while code generation is disallowed`;
    throw new ApplicationError('misuse', `${reason}; compile it ahead of time with "albatross compile"`, {
      cause: error,
    });
  }
}

/** Makes a tree runnable. Each routine is generated when it is first needed in a mode. */
export function compileTree(tree: TemplateTree, environment: Environment, runtime: Runtime = {}): Unit {
  const supply = (unit: Unit, index: number, mode: Mode): RoutineCode => evaluateCode(tree, runtime, unit, index, mode);
  return new Unit(tree.source, environment, tree.routines.length, supply);
}
