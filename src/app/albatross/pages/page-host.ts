import type { AppRequest } from '../../../http/request.js';
import type { MaybePromise } from '../../../text/maybe-promise.js';
import type { FormRecord } from '../../binding/form-record.js';
import type { Settings } from '../../core/settings.js';
import type { SessionState } from '../sessions/session-state.js';
import type { Hooks, PageName } from './hooks.js';

/** What a page model is handed of one request. The methods lead to those of the application, which may be overridden. */
export interface PageHost {
  readonly settings: Settings;
  readonly request: AppRequest;
  readonly state: SessionState;
  /** The record of the form that was submitted. */
  readonly form: FormRecord | undefined;
  page: Hooks | undefined;
  /** Draws the current page if that has no `pageDisplay`. */
  template: string | undefined;
  startPage(): PageName;
  pageFromUri(): string | null | undefined;
  setPage(name: PageName): MaybePromise;
  enterPage(args: readonly unknown[]): MaybePromise;
  leavePage(): MaybePromise;
  redirect(loc: string): never;
}
