import type { RequestContext } from '../../app/core/context.js';
import type { SessionValues } from '../../app/core/request-cycle.js';
import { CYCLE } from '../../app/core/request-cycle.js';
import { ApplicationError } from '../../errors/classes.js';
import { Dict, keyError, nativeMethods } from '../../python/values/index.js';

/** The visitor's session: the locals that the context keeps. It is locked while the request runs. */
export class ServletSession {
  readonly #ctx: RequestContext;
  readonly #values: SessionValues;

  /** @internal */
  constructor(ctx: RequestContext, values: SessionValues) {
    this.#values = values;
    this.#ctx = ctx;
  }

  /** Without a `fallback`, a missing name raises KeyError. */
  value(name: string, fallback?: unknown): unknown {
    if (this.hasValue(name)) return this.#values.get(name);
    if (fallback === undefined) throw keyError(name);
    return fallback;
  }

  hasValue(name: string): boolean {
    return this.#getNames().includes(name);
  }

  setValue(name: string, value: unknown): void {
    if (typeof name !== 'string' || /^__\w+__$/.test(name)) {
      throw new ApplicationError(
        'bad-argument',
        'the name of a session value must be a string, and not like "__name__"',
      );
    }
    this.#values.set(name, value);
  }

  delValue(name: string): void {
    if (!this.hasValue(name)) throw keyError(name);
    this.#values.delete(name);
  }

  /** A new dict of all the values. */
  values(): Map<string, unknown> {
    return new Dict(this.#getNames().map((name) => [name, this.value(name)])) as Map<string, unknown>;
  }

  /** Asking for the id starts a session, as storing a value does. */
  identifier(): string | undefined {
    this.#values.start?.();
    return this.#ctx.sesid();
  }

  /** Gives the session a new id. Call it at sign-in. */
  renew(): void {
    this.#ctx.renewSessionId();
  }

  /** Forgets the values and deletes the stored session. */
  invalidate(): void {
    // The run sequence waits for it.
    void this.#ctx.removeSession();
  }

  __contains__(name: string): boolean {
    return this.hasValue(name);
  }

  __getitem__(name: string): unknown {
    return this.value(name);
  }

  __setitem__(name: string, value: unknown): void {
    this.setValue(name, value);
  }

  __delitem__(name: string): void {
    this.delValue(name);
  }

  #getNames(): string[] {
    const names = this.#values.getNames();
    this.#ctx[CYCLE].hasReadSession ||= names.length > 0;
    return names;
  }
}

// Native, so that a template's list or dict is stored itself and not a copy.
nativeMethods(ServletSession.prototype, 'value(name, default=)', 'setValue(name, value)');
