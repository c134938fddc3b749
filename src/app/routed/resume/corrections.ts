// A version that shows errors is replaced by the user's correction, so that Back does not return to the rejected input.
import type { Flash } from '../../sessions/flashes.js';
import type { PageRequest } from '../page-request.js';

const ERROR_MARKUP = / aria-invalid="true"| role="alert"/;

/** Returns whether the version that has been rendered as `html` shows errors, or did before a live change. */
export function isRejectedVersion(run: PageRequest, html: string, flashes: readonly Flash[] = []): boolean {
  if (!run.isRestored || run.reviewReason) return false;
  return (
    Boolean(run.record?.origin.isRejected) || flashes.some(({ kind }) => kind === 'error') || ERROR_MARKUP.test(html)
  );
}

/** Call it when the form has been bound, before its action runs. */
export function recordCorrection(run: PageRequest): void {
  const { cycle, state } = run;
  if (!run.record?.origin.isRejected) return;
  // Neither may outlast the request only for the sake of Back.
  const hasFiles = cycle.request.fieldNames().some((name) => cycle.request.fieldFile(name).length > 0);
  if (!state.hasPassword && !hasFiles) run.views.replaceSource(state, () => run.encodeState());
}
