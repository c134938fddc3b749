// What the code of Cheetah's directives calls.

import { ApplicationError } from '../../../errors/classes.js';
import {
  AttributeError,
  asFloat,
  asIndex,
  bindNative,
  builtinsFor,
  call,
  isNative,
  isNone,
  keyError,
  MISSING,
  makeTuple,
  NotFound,
  str,
} from '../../../python/values/index.js';
import type { Mode } from '../../../render/mode.js';
import { hostName } from '../../../render/names.js';
import type { Routine, Unit } from '../../../render/unit.js';
import type { CacheSlot } from './caches.js';
import type { Filter } from './filters.js';
import { type Definition, definitionOf, link } from './link.js';
import { LocalTransaction } from './local-transaction.js';
import { Method, type MethodDescription, Returned, rendered } from './methods.js';
import { PRESET_NAMES } from './preset-names.js';
import type { CheetahScope } from './scope.js';
import { CheetahTemplate, writeTemplate } from './template.js';
import { transactionOf } from './web/transaction.js';

// The set-up.

export function cheetahPreset(definition: Definition, names: string[]): void {
  for (const name of names) {
    const value = Object.hasOwn(definition.environment.globals, name) ? MISSING : PRESET_NAMES[name]?.(definition);
    if (value !== MISSING) definition.unit.names[name] = value;
  }
}

export const cheetahImportClass = (definition: Definition, path: string): unknown => definition.importClass(path);

export const cheetahExtend = (definition: Definition, ...parents: unknown[]): void => definition.extend(parents);

export const cheetahDefineAttribute = (definition: Definition, name: string, value: unknown): void =>
  definition.defineAttribute(name, value);

export const cheetahDefineMethod = (
  definition: Definition,
  description: MethodDescription,
  routine: Routine,
  defaults: unknown[],
  decorators: unknown[],
): void => definition.defineMethod(description, routine, defaults, decorators);

// Methods.

export const cheetahBlock = ({ self }: CheetahScope, name: string): unknown => (self as Record<string, unknown>)[name];

/** The parent's version of a method, or of the main method when there is no name. */
export function cheetahSuper(unit: Unit, given: string | null): unknown {
  const definition = definitionOf(unit);
  const name = given ?? definition.mainName;
  const member = Object.getPrototypeOf(definition.class.prototype)[name];
  if (typeof member === 'function' && member !== CheetahTemplate.prototype.respond) return member;
  throw new AttributeError(`no parent of this template has a method '${name}'`);
}

/** An overriding attribute is written as it is. */
export function cheetahBind({ self }: CheetahScope, member: unknown): unknown {
  if (typeof member !== 'function') return () => member;
  return isNative(member) ? bindNative(member, self) : member.bind(self);
}

/** Whether a method can write straight to the output. `#super` takes a method's value, and filters it. */
export function cheetahStreams(scope: CheetahScope, member: unknown, isBlock: boolean): boolean {
  const method = Method.of(member);
  if (method === undefined) return false;
  return isBlock || (method.description.result === 'text' && !scope.isExact && scope.filter === undefined);
}

export const cheetahWriteMethod = (scope: CheetahScope, output: string, mode: Mode, member: unknown): unknown =>
  (Method.of(member) as Method).write(scope, output, mode);

export const cheetahDirectMethod = (scope: CheetahScope, name: string): Method | null => scope.directMethod(name);

export const cheetahIsMethod = (method: Method | null): boolean => method !== null;

export const cheetahOnlyRuns = (scope: CheetahScope, method: Method, routine: Routine, count: number): boolean =>
  method.onlyRuns(scope, routine, count);

export const cheetahWriteDirectly = (
  scope: CheetahScope,
  output: string,
  mode: Mode,
  method: Method,
  ...args: unknown[]
): unknown => method.writeText(scope, output, mode, args);

export const cheetahReturn = (value: unknown, text: string): Returned => new Returned(value, text);

export const cheetahYielded = (scope: CheetahScope, text: string): unknown =>
  scope.depth > 0 || scope.isEscaped ? rendered(scope, text, '') : text;

export const cheetahRepeat = (count: unknown): unknown => call(builtinsFor().range, count);

/** The local `trans`. A name that the host has supplied comes first, unless under `exact`. */
export function cheetahTransaction(
  scope: CheetahScope,
  unit: Unit,
  write: (text: string) => void,
  take: () => string,
): unknown {
  const given = scope.isExact ? MISSING : scope.find('trans');
  const supplied = given === MISSING ? (unit.names.trans ?? hostName(unit, 'trans')) : given;
  if (supplied !== undefined) return supplied;
  const read = (): string => {
    const text = cheetahWithdraw(scope, take());
    write(text);
    return text;
  };
  return new LocalTransaction({ write, read }, () => transactionOf(scope.self));
}

/** Puts text where it outlasts a failure of the running method. */
export const cheetahCommit = ({ output }: CheetahScope, text: string): void => output.write(text);

/** Takes back what has been committed, followed by `text`. */
export const cheetahWithdraw = ({ output }: CheetahScope, text: string): string => output.take() + text;

// Variables.

export function cheetahGlobal({ globals }: CheetahScope, name: string): unknown {
  if (name in globals) return globals[name];
  throw keyError(name);
}

export function cheetahSetGlobal({ globals }: CheetahScope, name: string, value: unknown): void {
  globals[name] = value ?? null;
}

// Other templates and files.

function nested(scope: CheetahScope, definition: Definition): CheetahScope {
  const inner = definition.start(undefined, scope.output, scope.globals);
  inner.nestIn(scope);
  return inner;
}

function linkIncluded(includer: Definition, text: string, isSource: boolean): Definition {
  const host = includer.host.forIncludes?.() ?? includer.host;
  const unit = isSource ? host.compile('<included source>', text) : host.load(host.nameFrom(text, includer.unit));
  const included = link(unit, host, CheetahTemplate);
  if (!isSource && !host.reloads) includer.includes.set(text, included);
  return included;
}

export function cheetahInclude(
  scope: CheetahScope,
  output: string,
  mode: Mode,
  unit: Unit,
  value: unknown,
  isSource: boolean,
): unknown {
  const includer = definitionOf(unit);
  const text = str(value);
  const included = (isSource ? undefined : includer.includes.get(text)) ?? linkIncluded(includer, text, isSource);
  return writeTemplate(nested(scope, included), output, mode, 'include');
}

export function cheetahRead(unit: Unit, name: unknown): string {
  const { host } = definitionOf(unit);
  return host.read(host.nameFrom(str(name), unit));
}

/** The source to write in place of the body of an `#i18n`, or null. The white space around the message is kept. */
export function cheetahTranslation(
  { translations }: CheetahScope,
  body: string,
  id: unknown,
  plural: unknown,
  count: unknown,
  context: unknown,
): string | null {
  if (translations === undefined) return null;
  const message = body.trim();
  const key = isNone(id) ? message.replace(/\r\n?/g, '\n') : str(id);
  const within = isNone(context) ? undefined : str(context);
  const translated =
    isNone(plural) || isNone(count)
      ? translations.gettext(key, within)
      : translations.ngettext(key, str(plural), asFloat(count), within);
  return translated === key || message === '' ? null : body.replace(message, () => translated);
}

/** A translation is template text, which sees the locals and the filter of the place where it is used. */
export function cheetahWriteTranslation(
  scope: CheetahScope,
  output: string,
  mode: Mode,
  unit: Unit,
  text: string,
  locals: unknown,
): unknown {
  const { host } = definitionOf(unit);
  const inner = nested(scope, link(host.compile('<translation>', text), host, CheetahTemplate));
  inner.inheritedFilter = scope.filter;
  inner.searchList().unshift(locals);
  return writeTemplate(inner, output, mode, 'include');
}

// Filters.

export function cheetahEnterFilter(scope: CheetahScope, choice: unknown): Filter | null {
  const outer = scope.filter ?? null;
  scope.filter = isNone(choice) ? scope.initialFilter : scope.filterFor(choice);
  if (!isNone(choice)) scope.inheritedFilter = scope.filter;
  return outer;
}

export function cheetahLeaveFilter(scope: CheetahScope, outer: Filter | null): void {
  scope.filter = outer ?? undefined;
  scope.inheritedFilter = scope.filter;
}

/** Cheetah drops the text before `#transform`. */
export function cheetahTransform(scope: CheetahScope, choice: unknown, _dropped: string): void {
  scope.transform = scope.filterFor(choice);
}

// Error catchers.

export function cheetahCatchWith(scope: CheetahScope, choice: unknown): void {
  scope.catcher = scope.catcherFor(choice);
}

const catcherOf = (scope: CheetahScope) => scope.catcher ?? scope.catcherFor('Echo');

export const cheetahCaughtErrors = (scope: CheetahScope): unknown => makeTuple(catcherOf(scope).exceptions());

export function cheetahWarn(scope: CheetahScope, error: Error, rawCode: string, { source }: Unit, at: number): unknown {
  const { filename, line, column } = source.position(at);
  const pythonNames = scope.isExact && { exc_val: error, lineCol: makeTuple([line, column]) };
  return catcherOf(scope).warn({ error, rawCode, filename, line, column, ...pythonNames });
}

export function cheetahSyntaxError(reason: string): never {
  throw new ApplicationError('syntax', reason);
}

export const cheetahNotFound = (): unknown => NotFound;

// Caches.

export const cheetahCacheSlot = (
  scope: CheetahScope,
  unit: Unit,
  site: number,
  id: unknown,
  varyBy: unknown,
): CacheSlot => scope.caches.getSlot(unit, site, scope.methodPlace, id, varyBy, scope.output);

export const cheetahCachedText = (slot: CacheSlot, isUsable: boolean): unknown => (isUsable ? slot.text : undefined);

export const cheetahCacheText = (slot: CacheSlot, text: string, timer: unknown): void => slot.store(text, timer);

// #indent.

export function cheetahIndent(scope: CheetahScope, command: string, value: unknown): void {
  scope.indenter ??= { isOn: true, level: 0, chars: '    ', saved: [] };
  const { indenter } = scope;
  if (command === 'on' || command === 'off') indenter.isOn = command === 'on';
  else if (command === '++') indenter.level++;
  else if (command === '--') indenter.level = Math.max(0, indenter.level - 1);
  else if (command === 'push') indenter.saved.push(indenter.level);
  else if (command === 'pop') indenter.level = indenter.saved.pop() ?? 0;
  else if (command === 'level') indenter.level = asIndex(value);
  else indenter.chars = str(value);
}

export function cheetahIndentation({ indenter }: CheetahScope, written: number): string {
  if (indenter === undefined) return '';
  return indenter.isOn ? indenter.chars.repeat(indenter.level) : ' '.repeat(written);
}
