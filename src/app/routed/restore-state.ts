// Finds the state that a request continues from, or creates one.

import { UserError } from '../../errors/classes.js';
import { Redirect } from '../../http/redirect.js';
import { andThen } from '../../render/awaiting.js';
import { UnknownStoredClass } from '../../session/codec/decode.js';
import { SCOPE } from '../../template/private-keys.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import { settle } from '../../text/maybe-promise.js';
import { isObject } from '../binding/current-values.js';
import type { FieldText } from '../binding/entered-texts.js';
import { getSubmittedInput } from '../core/unsaved-input.js';
import type { RoutedContext } from './context.js';
import type { PageRequest } from './page-request.js';
import { isResponse } from './responses.js';
import { readEarlierInput } from './view-state/earlier-input.js';
import type { ViewState } from './view-state/format.js';
import { createViewState, decodeViewState, encodeViewState, getStateDigest } from './view-state/format.js';
import { findCounterpart, getStateShape } from './view-state/upgrade.js';

const QUERY_MEMBERS: ReadonlySet<PropertyKey> = new Set(['query', 'request', 'currentUrl', 'parsedRequestUri']);

/** Returns a view of the context that sets `run.hasReadQuery`. */
export function trackQueryReads(run: PageRequest): RoutedContext {
  return new Proxy(run.ctx, {
    get(ctx, key) {
      run.hasReadQuery ||= QUERY_MEMBERS.has(key);
      const member = Reflect.get(ctx, key);
      return typeof member === 'function' ? member.bind(ctx) : member;
    },
    set: (ctx, key, value) => Reflect.set(ctx, key, value),
  });
}

export function restoreState(run: PageRequest): MaybePromise {
  const stored = decodeStored(run, run.views.storedState);
  const finding = stored ? checkShape(run, stored) : startState(run);
  return andThen(finding, () => {
    if (run.cycle.hasResponse) return;
    return andThen(prepareState(run), () => {
      run.exposeState();
      return run.uploads.open(run.state, run.manifest);
    });
  }) as MaybePromise;
}

/** Runs the page's `state`. */
export function createState(run: PageRequest): MaybePromise<ViewState> {
  const { definition, knownShapes } = run.page;
  if (!definition.state) return createViewState({});
  return andThen(definition.state(run.hookContext), (result) => {
    const values = run.acceptNames('state', result);
    const shape = getStateShape(values, run.environment.plugins);
    if (!knownShapes.has(shape[0])) knownShapes.set(shape[0], true);
    return createViewState(values, shape);
  });
}

/** Starts again from a new state, because the stored one cannot be used. The user's input is bound to it or shown. */
export async function rebuildState(run: PageRequest, fresh?: ViewState, isPristine = false): Promise<void> {
  const { ctx, cycle, manifest } = run;
  run.unboundInput = [
    ...(run.isRestored ? readRestoredInput(run) : ctx.getEarlierInput()),
    ...getSubmittedInput(cycle),
  ];
  run.state = fresh ?? (await createState(run));
  run.views.setSource(undefined);
  [run.isRestored, run.freshState, run.reviewReason] = [false, undefined, 'stateChanged'];
  // A field that is as it was rendered may hold input from an earlier request.
  if (manifest && !isPristine) run.manifest = { ...manifest, pristineDigests: [] };
  await prepareState(run);
  run.exposeState();
}

function readRestoredInput(run: PageRequest): FieldText[] {
  const state = decodeStored(run, run.views.storedState) ?? run.state;
  run.ctx[SCOPE].locals = state.values;
  return readEarlierInput(state, run.ctx);
}

function decodeStored(run: PageRequest, text: string | undefined): ViewState | undefined {
  try {
    return text === undefined ? undefined : run.uploads.decoding(() => decodeViewState(text));
  } catch (error) {
    run.cycle.settings.log.write('warn', `A state of ${run.cycle.request.path} could not be read`, { error });
    return undefined;
  }
}

/** A shape that this process has not produced may be from an earlier deploy, which only running `state` can tell. */
function checkShape(run: PageRequest, stored: ViewState): MaybePromise {
  [run.state, run.isRestored] = [stored, true];
  const { definition, knownShapes } = run.page;
  if (!definition.state || (stored.shape && knownShapes.has(stored.shape[0]))) return;
  return Promise.try(() => definition.state?.(run.ctx)).then(
    (values) => {
      if (!isObject(values) || isResponse(values)) return;
      const shape = getStateShape(values, run.environment.plugins);
      knownShapes.set(shape[0], true);
      if (shape[0] !== stored.shape?.[0]) run.freshState = createViewState(values, shape);
    },
    (error) => {
      // The record may have been deleted, which is for the action to find out.
      if (!(error instanceof UserError || error instanceof Redirect)) throw error;
    },
  );
}

/** A form object with a schema or a function can be stored only once it is prepared, which gives it a new identity. */
function hasDigest(state: ViewState, digest: string | undefined): boolean {
  try {
    return getStateDigest(encodeViewState(state)) === digest;
  } catch {
    return false;
  }
}

function startState(run: PageRequest): MaybePromise {
  const { views, record } = run;
  const isUnreadable = views.storedState !== undefined;
  views.setSource(undefined);
  return andThen(createState(run), (fresh) => {
    run.state = fresh;
    if (run.cycle.hasResponse) return;
    const { stateDigest, branchId } = record?.origin ?? {};
    const isOwnForm = record !== undefined && run.manifest === record.manifest;
    // A large state that has been evicted is no loss if the new one is the same.
    if (isOwnForm && (isUnreadable || !hasDigest(fresh, stateDigest))) {
      return rebuildState(run, fresh, branchId === stateDigest);
    }
    // A state that was created without reading the query holds for any other.
    const previous = run.hasReadQuery ? undefined : views.previousVersion;
    const carried = decodeStored(run, previous?.state);
    if (!carried) return;
    views.setSource(previous);
    [run.state, run.isRestored, run.isCarriedOver] = [carried, true, true];
    if (carried.shape?.[0] !== fresh.shape?.[0]) run.freshState = fresh;
  }) as MaybePromise;
}

/** Lets each plugin ready its objects in the state. */
function prepareState(run: PageRequest, pluginIndex = 0): MaybePromise {
  const plugin = run.environment.plugins[pluginIndex];
  if (!plugin || !run.page.definition.state) return;
  const createValues = run.isRestored ? async () => (await createState(run)).values : undefined;
  const { state, freshState } = run;
  const findReplacement = freshState && ((stored: object) => findCounterpart(stored, state.values, freshState.values));
  return settle(
    () => plugin.prepareState?.(state.values, run.ctx, createValues, findReplacement),
    () => prepareState(run, pluginIndex + 1),
    (error) => {
      if (!(error instanceof UnknownStoredClass && run.isRestored)) throw error;
      return rebuildState(run);
    },
  ) as MaybePromise;
}
