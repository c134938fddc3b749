// Writes the submitted fields to the state.
import { AlbatrossError } from '../../errors/classes.js';
import { ListIterator } from '../../languages/albatross/runtime/list-iterator.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import { getPasswordNames } from '../binding/entered-texts.js';
import type { FormManifest } from '../binding/manifest.js';
import { isIteratorCommand, mergeBackdoors } from '../binding/merge.js';
import { mergeForm } from '../binding/merge-form.js';
import { TYPED_BINDING } from '../binding/typed/typed-binding.js';
import { getSubmittedInput } from '../core/unsaved-input.js';
import { PAGE } from './context.js';
import { trackEditedInput } from './edited-input.js';
import { applyDisabledFields } from './live/disabled-fields.js';
import type { PageRequest } from './page-request.js';
import { addEarlierInput } from './view-state/earlier-input.js';
import type { ViewState } from './view-state/format.js';
import { upgradeState } from './view-state/upgrade.js';

export function bindForm(run: PageRequest): MaybePromise {
  const { ctx, cycle, state, manifest, uploads } = run;
  if (manifest) {
    uploads.recordPreviousValues();
    const { fieldIndex } = cycle.settings.limits;
    const enabled = applyDisabledFields(manifest, cycle.request);
    if (run.reviewReason) bindWherePossible(run, enabled, fieldIndex);
    else mergeForm(ctx, enabled, TYPED_BINDING, fieldIndex);
    uploads.reserveMergedFiles();
    copyToState(run, manifest);
  } else if (ctx[PAGE].url.query !== '' && !cycle.isProbe) followPagingLinks(run);
  uploads.removeExpired(state);
  // The form's names are paths into the state as it was, so that is completed only now.
  if (run.freshState) return applyUpgrade(run, run.freshState);
}

async function applyUpgrade(run: PageRequest, fresh: ViewState): Promise<void> {
  const { plugins } = run.environment;
  for (const plugin of plugins) await plugin.prepareState?.(fresh.values, run.ctx, undefined);
  if (upgradeState(run.state, fresh, plugins)) {
    run.reviewReason = 'stateChanged';
    run.unboundInput = [...run.ctx.getEarlierInput(), ...getSubmittedInput(run.cycle)];
  }
  run.exposeState();
}

/** A state that was rebuilt may lack the object that a field belongs to, such as a row that the user added. */
function bindWherePossible({ ctx }: PageRequest, manifest: FormManifest, indexLimit: number): void {
  const target = {
    request: ctx.request,
    timeZone: ctx.timeZone,
    getValue: (name: string) => ctx.getValue(name),
    hasValue: (name: string) => ctx.hasValue(name),
    setValue(name: string, value: unknown): void {
      try {
        ctx.setValue(name, value);
      } catch (error) {
        if (!(error instanceof AlbatrossError)) throw error;
      }
    },
  };
  mergeForm(target, manifest, TYPED_BINDING, indexLimit);
}

function copyToState(run: PageRequest, manifest: FormManifest): void {
  const { ctx, state } = run;
  const { values, tagLocals } = state;
  const { locals, request } = ctx;
  for (const name of Object.keys(locals)) {
    const value = locals[name];
    if (name in values ? values[name] !== value : !(name in tagLocals) && !isIteratorCommand(name))
      values[name] = value;
  }
  state.hasPassword ||= getPasswordNames(manifest).some((name) => request.fieldValue(name));
  addEarlierInput(state, trackEditedInput(manifest, request, tagLocals), ctx);
  if (run.cycle.settings.development) warnOfPlainInputs(run, manifest);
}

/** A link starts a visit, so the iterator that it moves does not exist yet. A version has had its link applied. */
function followPagingLinks({ ctx, cycle, state, page, isRestored }: PageRequest): void {
  if (cycle.request.isCrossSite() || (isRestored && ctx[PAGE].url.versionId !== undefined)) return;
  for (const command of cycle.request.fieldNames().filter(isIteratorCommand)) {
    const name = command.split(',')[1] as string;
    if (command.startsWith('tree')) {
      cycle.settings.log.warnOnce(`A link cannot keep the tree "${name}" of ${page.pattern}; use buttons in a form`);
    } else if (/^[a-z]\w*$/i.test(name) && !(name in ctx.locals)) {
      state.tagLocals[name] = ctx.locals[name] = new ListIterator();
    }
  }
  mergeBackdoors(ctx);
}

function warnOfPlainInputs({ ctx, cycle, record, page }: PageRequest, { fields }: FormManifest): void {
  const buttonNames = record?.buttons?.map((button) => (typeof button === 'string' ? button : button[0])) ?? [];
  const knownNames = new Set([...fields.map((field) => field.slice(1)), ...buttonNames]);
  for (const name of cycle.request.fieldNames()) {
    if (knownNames.has(name) || !ctx.hasValue(name)) continue;
    const fix = 'Render it with an al- tag, or name it to formFields';
    cycle.settings.log.warnOnce(
      `The field "${name}" of ${page.pattern} is plain HTML, so it does not reach the state. ${fix}`,
    );
  }
}
