// A `#def`, `#block` or main method: how it is called, and what becomes of its output.

import {
  ASYNC_TWIN,
  defineFunction,
  Kwargs,
  markNative,
  NATIVE,
  type NativeFunction,
  type ParameterRole,
  printable,
} from '../../../python/values/index.js';
import { escapeText } from '../../../render/escaping/index.js';
import { locate, tooDeep } from '../../../render/faults.js';
import { isAwaiting, type Mode, modeOf, type Place, placeOf } from '../../../render/mode.js';
import type { Routine } from '../../../render/unit.js';
import { Fragment } from '../../../text/fragment.js';
import { LocalTransaction } from './local-transaction.js';
import { getRenderCopy, isMutableContainer } from './render-copies.js';
import { type CheetahScope, METHOD, runInRender, scopeOf } from './scope.js';

export interface MethodDescription {
  readonly name: string;
  readonly parameters: readonly (readonly [name: string, role: ParameterRole, hasDefault: boolean])[];
  readonly placement: 'method' | 'static' | 'property';
  /** `value` may have a `#return`, and `transformed` has a `#transform`. */
  readonly result: 'text' | 'value' | 'transformed' | 'generator';
  readonly main: 'no' | 'yes' | 'renamed';
}

/** What `#return` gives. A call takes the value; a block or include keeps the text so far. */
export class Returned {
  readonly value: unknown;
  readonly text: string;

  constructor(value: unknown, text: string) {
    this.value = value;
    this.text = text;
  }
}

/** Text that a method has written. Where it has been escaped already, it is marked so as not to be escaped again. */
export function rendered(scope: CheetahScope, text: string, place: Place): unknown {
  return scope.isEscaped || (scope.inheritedFilter?.escapes && !scope.isExact) ? new Fragment(text, place) : text;
}

const NO_ARGUMENTS: unknown[] = [];

export class Method {
  readonly description: MethodDescription;
  readonly #routine: Routine;
  readonly #isEscaped: boolean;
  readonly #isPlainText: boolean;
  /** How many arguments need no binding, or -1 when there are parameters that are not plain. */
  readonly #plainCount: number;
  readonly #bindExactly: NativeFunction;
  /** Cheetah's methods accept any keyword. */
  readonly #bindLoosely: NativeFunction;

  constructor(description: MethodDescription, routine: Routine, values: readonly unknown[]) {
    const { name, parameters } = description;
    const roles = parameters.map(([parameter, role]) => [parameter, role] as const);
    const defaults = parameters.map(([, , hasDefault], index) => (hasDefault ? (values[index] ?? null) : undefined));
    const containers = new Set(defaults.filter(isMutableContainer));
    const listed = (...bound: unknown[]): unknown[] =>
      containers.size === 0 ? bound : bound.map((value) => (containers.has(value) ? getRenderCopy(value) : value));
    this.description = description;
    this.#routine = routine;
    this.#isPlainText = description.result === 'text';
    this.#isEscaped = routine.unit.environment.escape !== 'none';
    this.#plainCount = roles.every(([, role]) => role === 'plain') ? roles.length : -1;
    this.#bindExactly = defineFunction(name, roles, defaults, listed);
    this.#bindLoosely =
      roles.at(-1)?.[1] === 'keywords'
        ? this.#bindExactly
        : defineFunction(name, [...roles, ['', 'keywords']], defaults, listed);
  }

  /** The Method behind a function of a template's class, if the template defined it. */
  static of(member: unknown): Method | undefined {
    return (member as { [METHOD]?: Method } | undefined)?.[METHOD];
  }

  /** The function to put on the class. */
  toFunction(): NativeFunction {
    const method = this;
    const { name } = this.description;
    const plain = markNative(name, function (this: unknown, ...args: unknown[]) {
      const scope = scopeOf(this);
      return runInRender(scope, false, () => method.#call(scope, args));
    });
    const twin = markNative(name, function (this: unknown, ...args: unknown[]) {
      const scope = scopeOf(this);
      return runInRender(scope, true, () => method.#callAwaiting(scope, args));
    });
    return Object.assign(plain, { [ASYNC_TWIN]: twin, [METHOD]: this });
  }

  /** The function that a placeholder finds. */
  boundTo(scope: CheetahScope): NativeFunction {
    const bound = (...args: unknown[]): unknown => this.#call(scope, args);
    const twin = (...args: unknown[]): unknown => this.#callAwaiting(scope, args);
    bound[NATIVE] = this.#bindExactly[NATIVE];
    twin[NATIVE] = bound[NATIVE];
    bound[ASYNC_TWIN] = twin;
    return bound;
  }

  /** Appends the method's text to `output`. For the whole page (`isPage`), a returned value replaces the text. */
  write(scope: CheetahScope, output: string, mode: Mode, isPage = false): unknown {
    if (mode === '' && this.#isPlainText && this.#plainCount === 0) return textOf(this.#runPlainly(scope, output));
    return this.#writeInFull(scope, output, mode, isPage);
  }

  #writeInFull(scope: CheetahScope, output: string, mode: Mode, isPage: boolean): unknown {
    const { result } = this.description;
    if (result === 'generator')
      return isAwaiting(mode) ? this.#streamPieces(scope, output) : this.#writePieces(scope, output);
    if (result === 'transformed' || (result === 'value' && isPage))
      return this.#writeWhole(scope, output, mode, isPage);
    return this.writeText(scope, output, mode, NO_ARGUMENTS);
  }

  /** Appends the text of a method that neither yields nor transforms. */
  writeText(scope: CheetahScope, output: string, mode: Mode, args: unknown[]): unknown {
    if (mode === '' && args.length === this.#plainCount && args.length <= 1) {
      const only = args.length === 0 ? null : args[0];
      if (only !== undefined) return textOf(this.#runPlainly(scope, output, only));
    }
    return this.#writeBound(scope, output, mode, this.#bind(args));
  }

  /** Whether a call in element text with `count` arguments would run `routine`, and need no binding or change of scope. */
  onlyRuns(scope: CheetahScope, routine: Routine, count: number): boolean {
    const isEntered = scope.place === '' && scope.methodPlace === '' && scope.filter === scope.inheritedFilter;
    return this.#routine === routine && this.#plainCount === count && isEntered && scope.isEscaped === this.#isEscaped;
  }

  #writeBound(scope: CheetahScope, output: string, mode: Mode, parameters: unknown[]): unknown {
    if (mode !== '' && isAwaiting(mode)) return this.#runAwaiting(scope, output, mode, parameters).then(textOf);
    return textOf(this.#run(scope, output, mode, parameters));
  }

  #writeWhole(scope: CheetahScope, output: string, mode: Mode, isPage: boolean): unknown {
    const append = (ended: unknown): string =>
      output + (isPage && typeof ended !== 'string' ? written(scope, returnedValue(ended)) : textOf(ended));
    return isAwaiting(mode)
      ? this.#trappedAwaiting(scope, NO_ARGUMENTS, placeOf(mode)).then(append)
      : append(this.#trapped(scope, NO_ARGUMENTS, mode));
  }

  #bind(args: unknown[]): unknown[] {
    const hasKeywords = args.length > 0 && args[args.length - 1] instanceof Kwargs;
    if (args.length !== this.#plainCount || hasKeywords || args.includes(undefined)) {
      return (hasKeywords ? this.#bindLoosely : this.#bindExactly)(...args) as unknown[];
    }
    return args;
  }

  #run(scope: CheetahScope, output: string, place: Place, parameters: unknown[]): unknown {
    const code = this.#routine.in(place);
    const { place: outerPlace, methodPlace, filter } = scope;
    this.#enter(scope, place);
    try {
      return code(scope, output, ...parameters);
    } finally {
      scope.place = outerPlace;
      scope.methodPlace = methodPlace;
      scope.filter = filter;
    }
  }

  /** The usual case of `#run`, kept small so that V8 inlines it: in element text, with at most one argument. */
  #runPlainly(scope: CheetahScope, output: string, only?: unknown): unknown {
    const code = this.#routine.in('');
    const { place, methodPlace, filter } = scope;
    this.#enter(scope, '');
    try {
      return code(scope, output, only);
    } finally {
      scope.place = place;
      scope.methodPlace = methodPlace;
      scope.filter = filter;
    }
  }

  async #runAwaiting(scope: CheetahScope, output: string, mode: Mode, parameters: unknown[]): Promise<unknown> {
    const code = this.#routine.in(mode);
    const { place, methodPlace, filter } = scope;
    this.#enter(scope, placeOf(mode));
    try {
      return await code(scope, output, ...parameters);
    } finally {
      scope.place = place;
      scope.methodPlace = methodPlace;
      scope.filter = filter;
    }
  }

  #enter(scope: CheetahScope, place: Place): void {
    scope.place = '';
    scope.methodPlace = place;
    scope.filter = scope.inheritedFilter;
    scope.isEscaped = this.#isEscaped;
  }

  #start(scope: CheetahScope, args: unknown[], awaits: boolean): unknown {
    scope.isEscaped = this.#isEscaped;
    return this.#routine.in(modeOf('', awaits))(scope, '', ...this.#bind(args));
  }

  /** A generator's own code does not count towards the depth limit, so it is counted here. */
  #descend(scope: CheetahScope): void {
    const { unit } = this.#routine;
    if (scope.depth >= unit.environment.depthLimit) throw locate(tooDeep(unit), unit, 0, '');
    scope.depth++;
  }

  #writePieces(scope: CheetahScope, output: string): string {
    this.#descend(scope);
    try {
      const pieces = this.#start(scope, NO_ARGUMENTS, false) as Iterable<unknown>;
      return output + Array.from(pieces, (piece) => written(scope, piece)).join('');
    } finally {
      scope.depth--;
    }
  }

  async #streamPieces(scope: CheetahScope, output: string): Promise<string> {
    let text = output;
    this.#descend(scope);
    try {
      for await (const piece of this.#start(scope, NO_ARGUMENTS, true) as AsyncIterable<unknown>) {
        text += written(scope, piece);
        if (!scope.output.isFlowing) continue;
        scope.output.write(text);
        text = '';
        await scope.output.flush();
      }
      return text;
    } finally {
      scope.depth--;
    }
  }

  #call(scope: CheetahScope, args: unknown[]): unknown {
    if (this.description.result === 'generator') return this.#start(scope, args, false);
    const trans = args.length > 0 ? LocalTransaction.in(args) : undefined;
    return resultOf(scope, trans, this.#trapped(scope, args, scope.place));
  }

  async #callAwaiting(scope: CheetahScope, args: unknown[]): Promise<unknown> {
    if (this.description.result === 'generator') return this.#start(scope, args, true);
    const trans = args.length > 0 ? LocalTransaction.in(args) : undefined;
    return resultOf(scope, trans, await this.#trappedAwaiting(scope, args, scope.place));
  }

  /** Runs the method with an output of its own. */
  #trapped(scope: CheetahScope, args: unknown[], place: Place): unknown {
    const { output, transform } = scope;
    scope.transform = undefined;
    output.pushTrap();
    try {
      return finished(scope, this.#run(scope, '', place, this.#bind(args)));
    } finally {
      output.popTrap();
      scope.transform = transform;
    }
  }

  async #trappedAwaiting(scope: CheetahScope, args: unknown[], place: Place): Promise<unknown> {
    const { output, transform } = scope;
    scope.transform = undefined;
    output.pushTrap();
    try {
      return finished(scope, await this.#runAwaiting(scope, '', modeOf(place, true), this.#bind(args)));
    } finally {
      output.popTrap();
      scope.transform = transform;
    }
  }
}

function finished(scope: CheetahScope, ended: unknown): unknown {
  if (typeof ended !== 'string') return ended;
  const text = scope.output.take() + ended;
  return scope.transform ? String(scope.transform.filter(text, {})) : text;
}

const textOf = (ended: unknown): string =>
  typeof ended === 'string' ? ended : ended instanceof Returned ? ended.text : printable(ended);

const returnedValue = (ended: unknown): unknown => (ended instanceof Returned ? ended.value : ended);

/** A method that is given a transaction writes its text there. A caller outside any template gets a plain string. */
function resultOf(scope: CheetahScope, trans: LocalTransaction | undefined, ended: unknown): unknown {
  if (typeof ended !== 'string' && !(ended instanceof Returned)) return ended;
  trans?.response().write(textOf(ended));
  if (ended instanceof Returned) return ended.value;
  const text = trans ? '' : ended;
  return scope.depth > 0 ? rendered(scope, text, scope.place) : text;
}

/** The text of a value that `#return` or `#yield` gives as the page. */
const written = (scope: CheetahScope, value: unknown): string =>
  scope.isEscaped ? escapeText(value) : printable(value);
