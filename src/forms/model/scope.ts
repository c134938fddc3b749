// The values that `visible` and computed fields receive. They are read on demand, so that reading one records the dependency.
import type { AnyTag } from './element.js';
import { setUnstored } from './element-state.js';
import { readOr } from './errors.js';
import { getMembers, isField, isTable, type Member } from './tree.js';

export type ScopeValues = Readonly<Record<string, unknown>>;

/** `values` are those of the row, or of the form outside a table. */
export type ScopeFunction = (values: ScopeValues, formValues: ScopeValues) => unknown;

type ReadListener = (member: Member) => void;

/** An inactive field, and text that cannot be parsed, are read as undefined. */
function readMember(candidates: readonly Member[], onRead: ReadListener | undefined): unknown {
  const member = candidates.find(({ isInactive }) => !isInactive);
  if (!member) return undefined;
  if (isTable(member)) return member.rows.map((row) => createScopeValues(row, onRead));
  setUnstored(member, 'hasDependents', true);
  const value = readOr(() => member.getValue(), [undefined]);
  onRead?.(member);
  return value;
}

/** The traps of the proxy for the values of a scope, or of an object `depth` steps within it. */
class ValuesHandler implements ProxyHandler<object> {
  readonly #source: AnyTag | readonly Member[];
  readonly #depth: number;
  readonly #onRead: ReadListener | undefined;
  #members: readonly Member[] | undefined;

  constructor(source: AnyTag | readonly Member[], depth: number, onRead: ReadListener | undefined) {
    this.#source = source;
    this.#depth = depth;
    this.#onRead = onRead;
  }

  get(target: object, key: string | symbol): unknown {
    const group = this.#findGroup(key);
    if (group.length === 0) return Reflect.get(target, key);
    const inner = group.filter(({ steps }) => steps.length > this.#depth + 1);
    if (inner.length === 0) return readMember(group, this.#onRead);
    return new Proxy({}, new ValuesHandler(inner, this.#depth + 1, this.#onRead));
  }

  has(target: object, key: string | symbol): boolean {
    return this.#findGroup(key).length > 0 || key in target;
  }

  ownKeys(): string[] {
    return [...new Set(this.#getMembers().flatMap(({ steps }) => steps[this.#depth] ?? []))];
  }

  getOwnPropertyDescriptor(target: object, key: string | symbol): PropertyDescriptor | undefined {
    if (this.#findGroup(key).length === 0) return undefined;
    return { get: () => this.get(target, key), enumerable: true, configurable: true };
  }

  #getMembers(): readonly Member[] {
    this.#members ??= Array.isArray(this.#source) ? this.#source : getMembers(this.#source as AnyTag);
    return this.#members;
  }

  #findGroup(key: string | symbol): Member[] {
    if (typeof key !== 'string') return [];
    // The first test avoids splitting the paths of most members.
    return this.#getMembers().filter((member) => member.attr?.includes(key) && member.steps[this.#depth] === key);
  }
}

/** Returns a view of the current values of `scope`, which is a form or a row. */
export const createScopeValues = (scope: AnyTag, onRead?: ReadListener): ScopeValues =>
  new Proxy({}, new ValuesHandler(scope, 0, onRead)) as ScopeValues;

/** Tells each computed field and table under `scope` which row and form it is in. It runs no application code. */
export function linkScopes(scope: AnyTag, form: AnyTag = scope): void {
  for (const member of getMembers(scope)) {
    if (isField(member) && !member.isComputed) continue;
    if (member.scopes?.[0] !== scope || member.scopes[1] !== form)
      setUnstored(member as AnyTag, 'scopes', [scope, form]);
    if (isTable(member)) for (const row of member.children) linkScopes(row, form);
  }
}
