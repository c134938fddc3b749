import { ApplicationError } from '../../../errors/classes.js';
import {
  ASYNC_TWIN,
  callMethod,
  markNative,
  native,
  nativeMethods,
  printable,
  str,
} from '../../../python/values/index.js';
import { andThen } from '../../../render/awaiting.js';
import { type Mode, modeOf } from '../../../render/mode.js';
import { Output } from '../../../render/output.js';
import { streamOf } from '../../../render/stream.js';
import type { EscapeMode } from '../../../render/unit.js';
import type { ErrorCatcher } from './error-catchers.js';
import type { CheetahOptions, Host } from './host.js';
import { isPresent, lookUp, lookUpAwaiting, valueOr } from './look-up.js';
import { Method, type MethodDescription } from './methods.js';
import { CheetahScope, PLUMBING, runInRender, SCOPE, scopeOf } from './scope.js';
import { settingsOf } from './settings.js';
import { SettingsManager } from './utilities.js';
import { webInput } from './web/web-input.js';

/** What each template object can be given. */
export interface InstanceOptions extends CheetahOptions {
  /** The objects and Maps in which placeholders are looked up, in order. */
  readonly searchList?: object | readonly object[] | undefined;
  /** Another name for `searchList`. */
  readonly namespaces?: object | readonly object[] | undefined;
}

/** On the prototype of a template's class. */
export const ORIGIN: unique symbol = Symbol('origin');

export interface Origin {
  readonly host: Host;
  readonly escape: EscapeMode;
  /** The main method of the first template in the line of inheritance. */
  readonly main: MethodDescription | undefined;
}

const AWAITING = modeOf('', true);

const originOf = (template: object): Origin | undefined => (template as { [ORIGIN]?: Origin })[ORIGIN];

/** Gives a template object its scope. */
export function initialise(template: object, options: InstanceOptions | undefined): void {
  const scope = new CheetahScope(template, originOf(template)?.host, new Output(), options);
  scope.setData(options?.searchList ?? options?.namespaces);
  (template as { [SCOPE]?: CheetahScope })[SCOPE] = scope;
}

function mainOf(template: object, isRenamedAllowed: boolean): unknown {
  const members = template as Record<string, unknown>;
  const main = isRenamedAllowed ? originOf(template)?.main : undefined;
  if (main?.main === 'renamed') return members[main.name];
  const { respond } = members;
  return respond === CheetahTemplate.prototype.respond ? fallbackOf(template) : respond;
}

function fallbackOf(template: object): unknown {
  const main = originOf(template)?.main;
  if (main?.main === 'yes') return (template as Record<string, unknown>)[main.name];
  const reason = main
    ? `the template implements ${main.name}() and has no respond(); call that, or write "#implements respond"`
    : 'this template has no text; give it a source or a file, or extend a compiled template';
  throw new ApplicationError('misuse', reason);
}

/** Appends a template's whole text to `output`. An included template may have renamed its main method. */
export function writeTemplate(
  scope: CheetahScope,
  output: string,
  mode: Mode,
  role: 'page' | 'string' | 'include',
): unknown {
  const main = mainOf(scope.self, role !== 'page');
  const method = Method.of(main);
  return method ? method.write(scope, output, mode, role !== 'include') : appendResult(output, main, scope.self);
}

const appendResult = (output: string, main: unknown, template: object): unknown =>
  andThen((main as () => unknown).call(template), (text) => output + printable(text));

async function fillInto(template: object, output: Output): Promise<unknown> {
  const scope = scopeOf(template);
  if (scope.depth > 0) {
    throw new ApplicationError('misuse', 'this template object is being filled already; make one for each render');
  }
  scope.output = output;
  try {
    return await runInRender(scope, true, () => writeTemplate(scope, '', AWAITING, 'string'));
  } finally {
    scope.output = new Output();
  }
}

/** The class from which every Cheetah template descends. Its `#def`s, `#block`s and `#attr`s become members. */
export class CheetahTemplate {
  [member: string]: unknown;

  constructor(options?: InstanceOptions) {
    initialise(this, options);
  }

  /** Fills the template. */
  respond(): string {
    return (fallbackOf(this) as () => string).call(this);
  }

  /** Fills the template by its main method, whatever `#implements` has named that. */
  toString(): string {
    const scope = scopeOf(this);
    const { output } = scope;
    const fill = (): string => runInRender(scope, false, () => writeTemplate(scope, '', '', 'string') as string);
    if (!scope.isExact) return fill();
    // A method that fails leaves its text in the output.
    output.pushTrap();
    try {
      const rest = fill();
      return output.take() + rest;
    } finally {
      output.popTrap();
    }
  }

  /** As `toString`, awaiting promises and async iterables wherever they occur. */
  async respondAsync(): Promise<string> {
    const output = new Output();
    const rest = await fillInto(this, output);
    return output.take() + rest;
  }

  /** As `respondAsync`, in pieces. */
  stream(): AsyncIterable<string> {
    return streamOf((output) => fillInto(this, output));
  }

  /** The namespaces of `#set global`, of the template and of the data. Changing the list changes the search. */
  searchList(): unknown[] {
    return scopeOf(this).searchList();
  }

  /** What `$name` would find in the search list. Without a `fallback`, a missing name raises NotFound. */
  getVar(name: string, fallback?: unknown, autoCall = true): unknown {
    return valueOr(lookUp(this, name, autoCall), fallback);
  }

  varExists(name: string, autoCall = true): boolean {
    return isPresent(lookUp(this, name, autoCall));
  }

  /** Another name for `varExists`. */
  hasVar(name: string, autoCall = true): boolean {
    return this.varExists(name, autoCall);
  }

  /** The text of a file on the template path. */
  getFileContents(path: string): string {
    const { host } = scopeOf(this);
    if (!host) throw new ApplicationError('misuse', 'this template has no source, and so no path to read files from');
    return host.read(str(path));
  }

  /** Forgets the text of the `#cache` with this `id`, or all cached text. */
  refreshCache(id?: string | null): void {
    scopeOf(this).caches.refresh(id === undefined || id === null ? undefined : str(id));
  }

  /** A servlet application calls this before `respond`. */
  awake(_transaction?: unknown): unknown {
    return undefined;
  }

  /** A servlet application calls this after `respond`, even if that has failed. */
  sleep(_transaction?: unknown): unknown {
    return undefined;
  }

  /** Puts fields, cookies or session values at the front of the search list, and returns them. */
  webInput(...args: unknown[]): Map<string, unknown> {
    return webInput(this, ...args) as Map<string, unknown>;
  }

  /** The error catcher in force. */
  errorCatcher(): ErrorCatcher | undefined {
    return scopeOf(this).catcher;
  }
}

// Not declared, so that a subclass may have a `shutdown` of any type. Nothing here needs tidying up.
Object.defineProperty(CheetahTemplate.prototype, 'shutdown', { value() {}, writable: true, configurable: true });
// The methods that read the compiler settings are not declared either.
for (const name of ['settings', 'setting', 'hasSetting', 'copySettings', 'deepcopySettings', 'getConfigString']) {
  const value = markNative(name, function (this: object, ...args: unknown[]) {
    return callMethod(new SettingsManager(settingsOf(scopeOf(this).host?.options ?? {})), name, ...args);
  });
  Object.defineProperty(CheetahTemplate.prototype, name, { value, writable: true, configurable: true });
}
Object.defineProperty(CheetahTemplate.prototype, PLUMBING, { value: true });

const GET_VAR = 'getVar(varName, default=, autoCall=)';
const VAR_EXISTS = 'varExists(varName, autoCall=)';
nativeMethods(CheetahTemplate.prototype, GET_VAR, VAR_EXISTS, 'hasVar(varName, autoCall=)');

const getVarAwaiting = native(GET_VAR, async function (this: object, name: string, fallback: unknown, autoCall = true) {
  return valueOr(await lookUpAwaiting(this, name, autoCall), fallback);
});
const varExistsAwaiting = native(VAR_EXISTS, async function (this: object, name: string, autoCall = true) {
  return isPresent(await lookUpAwaiting(this, name, autoCall));
});
Object.assign(CheetahTemplate.prototype.getVar, { [ASYNC_TWIN]: getVarAwaiting });
Object.assign(CheetahTemplate.prototype.varExists, { [ASYNC_TWIN]: varExistsAwaiting });
Object.assign(CheetahTemplate.prototype.hasVar, { [ASYNC_TWIN]: varExistsAwaiting });
markNative('webInput', CheetahTemplate.prototype.webInput);
