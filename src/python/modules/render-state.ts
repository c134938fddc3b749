// What Python keeps in module variables, such as the locale, belongs here to one render or request.
import { AsyncLocalStorage } from 'node:async_hooks';

/** What a render may ask about the client of the request that it serves. */
export interface Client {
  getTimeZone(): string;
  /**
   * Returns the key under which this request caches a region: undefined if all clients share the text, and null if it
   * must not be cached. `isPrivate` states that the region is known to depend on the session.
   */
  getCacheKey(isPrivate: boolean): string | null | undefined;
  /** Returns the number of forms rendered so far. Their hidden fields are valid for this response only. */
  getFormCount(): number;
}

export interface RenderState {
  variables: Map<RenderVariable<unknown>, unknown> | undefined;
  client: Client | undefined;
}

export const createRenderState = (): RenderState => ({ variables: undefined, client: undefined });

const asyncState = new AsyncLocalStorage<RenderState>();
/** Set only while synchronous code runs, so that a synchronous render does not pay for `asyncState`. */
let syncState: RenderState | undefined;
/** Serves a template's function that the host calls after the render has ended. No render reads it. */
const detachedState = createRenderState();

export const findRenderState = (): RenderState | undefined => syncState ?? asyncState.getStore();

export function runWithState<Result>(state: RenderState, run: () => Result): Result {
  const outerState = syncState;
  syncState = state;
  try {
    return run();
  } finally {
    syncState = outerState;
  }
}

/** As `runWithState`, and `state` stays current in all that `run` awaits. */
export const runAsyncWithState = <Result>(state: RenderState, run: () => Result): Result =>
  asyncState.run(state, () => runWithState(state, run));

/** A variable that has its own value in each render, and is undefined until the render sets it. */
export class RenderVariable<Value> {
  /** Returns the initial value for a render, given the value that a template's module-level code has set. */
  readonly inherit: (value: never) => Value;

  constructor(inherit: (value: Value) => Value = (value) => value) {
    this.inherit = inherit;
  }

  get(): Value | undefined {
    return (findRenderState() ?? detachedState).variables?.get(this) as Value | undefined;
  }

  set(value: Value): Value {
    const state = findRenderState() ?? detachedState;
    state.variables ??= new Map();
    state.variables.set(this, value);
    return value;
  }
}

/** Sets the variables that the current render has not set to their values in `initial`. */
export function inheritVariables(initial: RenderState | undefined): void {
  if (initial?.variables === undefined) return;
  for (const [variable, value] of initial.variables) {
    if (variable.get() === undefined) variable.set(variable.inherit(value as never));
  }
}
