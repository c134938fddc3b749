import { ApplicationError } from '../errors/classes.js';
import { Source } from '../errors/source.js';
import { type Mode, placeOf } from './mode.js';
import { type Environment, type EscapeMode, type RoutineCode, Unit } from './unit.js';

/** Incremented whenever generated code, or the runtime that it calls, changes. Only this format runs. */
export const COMPILED_FORMAT = 5;

/** A template as a module that was compiled ahead of time holds it. */
export interface CompiledUnit {
  readonly format: number;
  readonly syntax: string;
  readonly filename: string;
  /** The source, for the excerpts in errors. */
  readonly text: string;
  readonly escape: EscapeMode;
  readonly python2: boolean;
  readonly exact?: boolean | undefined;
  /** @internal */
  readonly routines: readonly Readonly<Record<Mode, (unit: Unit) => RoutineCode>>[];
}

/** Throws unless this version of the package generated the module. `command` is the one that generates it. */
export function checkFormat({ format, filename }: CompiledUnit, command: string): void {
  if (format === COMPILED_FORMAT) return;
  throw new ApplicationError(
    'misuse',
    `${filename} was compiled in format ${format}, but this albatross-ts runs format ${COMPILED_FORMAT}; run "${command}" again`,
  );
}

/** Makes a compiled template runnable. Escaping and the Python version were fixed when it was compiled. */
export function unitFromCompiled(compiled: CompiledUnit, environment: Environment): Unit {
  const { filename, text, routines } = compiled;
  const supply = (unit: Unit, index: number, mode: Mode): RoutineCode => {
    const make = routines[index]?.[mode];
    if (make) return make(unit);
    const reason = `${filename} was not compiled for this place in the HTML (${placeOf(mode)})`;
    throw new ApplicationError('ambiguous-escaping', `${reason}; compile it together with the templates that use it`);
  };
  const fixed = { ...environment, escape: compiled.escape, python2: compiled.python2, exact: compiled.exact };
  return new Unit(new Source(filename, text), fixed, routines.length, supply);
}
