import type { Source } from '../errors/source.js';
import type { Mode } from './mode.js';
import { createNamespace, type Namespace, type Scope } from './scope.js';

export type EscapeMode = 'context' | 'html' | 'none';

/** What the host gives a template besides its data. */
export interface Environment {
  readonly escape: EscapeMode;
  readonly python2: boolean;
  readonly exact?: boolean | undefined;
  /** The most routines that may run inside one another. */
  readonly depthLimit: number;
  /** The `globals` option. */
  readonly globals: Readonly<Namespace>;
  readonly builtins: Readonly<Namespace>;
  /** The module with this full dotted name, or raises ImportError. */
  importModule(name: string): unknown;
  /** Python's `eval`, over the given namespaces. */
  evaluate(expression: string, namespaces: readonly unknown[]): unknown;
}

/** A generated function. It gives a string, unless it runs in an awaiting mode or the template returns a value. */
export type RoutineCode = (scope: Scope, output: string, ...parameters: unknown[]) => unknown;

/** Gives the code of one routine for one mode. The compiler generates it on demand; a compiled module has it ready. */
export type CodeSupplier = (unit: Unit, index: number, mode: Mode) => RoutineCode;

/** One routine of a unit, in every mode that has been asked for. */
export class Routine {
  readonly unit: Unit;
  readonly #index: number;
  readonly #supply: CodeSupplier;
  #plain: RoutineCode | undefined;
  #variants: Map<Mode, RoutineCode> | undefined;

  constructor(unit: Unit, index: number, supply: CodeSupplier) {
    this.unit = unit;
    this.#index = index;
    this.#supply = supply;
  }

  /** @example routine.in(mode)(scope, output, ...parameters) */
  in(mode: Mode): RoutineCode {
    return (mode === '' ? this.#plain : undefined) ?? this.#find(mode);
  }

  #find(mode: Mode): RoutineCode {
    if (mode === '') {
      this.#plain = this.#supply(this.unit, this.#index, mode);
      return this.#plain;
    }
    this.#variants ??= new Map();
    let code = this.#variants.get(mode);
    if (code === undefined) {
      code = this.#supply(this.unit, this.#index, mode);
      this.#variants.set(mode, code);
    }
    return code;
  }
}

/** A compiled template file. */
export class Unit {
  readonly source: Source;
  /** A syntax may replace it while linking, to let templates import one another. */
  environment: Environment;
  /** In the order of the tree, so the first is the set-up. */
  readonly routines: readonly Routine[];
  /** Under lexical scoping, the names of the template's module: what its set-up assigned and imported. */
  readonly names: Namespace = createNamespace();
  /** The name that it was loaded by, if it was. */
  name: string | undefined = undefined;
  /** What the syntax's runtime made of the set-up. */
  linked: unknown;

  constructor(source: Source, environment: Environment, routineCount: number, supply: CodeSupplier) {
    this.source = source;
    this.environment = environment;
    this.routines = Array.from({ length: routineCount }, (_, index) => new Routine(this, index, supply));
  }
}
