// All that the forms library uses of the application. Besides plugin.ts, no other file here imports from src/app.
import { Asset } from '../app/core/asset.js';
import { CYCLE } from '../app/core/request-cycle.js';
import { ResponseContext } from '../app/core/response-context.js';
import { Stylesheet } from '../app/core/stylesheet.js';
import { logFailure } from '../app/core/write-error-page.js';
import { RoutedContext } from '../app/routed/context.js';
import { CHANGED_FIELD } from '../app/routed/live/protocol.js';
import { setSaveResult } from '../app/routed/live/receipts.js';
import { escapeHtml } from '../text/escape-html.js';

export type { FieldText } from '../app/binding/entered-texts.js';
export { getUpload, MARK_CONSUMED, UPLOAD } from '../app/routed/uploads/containers.js';
export { getFileId, isExpired, isStorable, reserveQuota } from '../app/routed/uploads/references.js';

/** The build fills this in from `forms.css`. */
declare const FORMS_CSS_TEXT: string;

export const FORM_STYLESHEET = new Stylesheet('forms', FORMS_CSS_TEXT);

/** The build fills this in from `browser/`. */
declare const FORMS_SCRIPT_TEXT: string;

export const FORM_SCRIPT = new Asset('forms', 'js', FORMS_SCRIPT_TEXT);

/** What a form needs from the context that renders it. A setting that is undefined leaves the form's own unchanged. */
export interface FormHost {
  /** Whether `<alx-form>` shows validation messages without the attribute `errors`. */
  readonly showsErrors: boolean;
  getLanguage(): unknown;
  getLocale(): string | undefined;
  getTimeZone(): string | undefined;
  /** Returns the names of the controls whose change submitted a live form, or undefined in any other request. */
  getChangedNames(): ReadonlySet<unknown> | undefined;
  getSubmittedValue(name: string): unknown;
  /** Returns text that changes with the signed-in user's roles and other properties. */
  getUserStamp?(): string;
  linkStylesheet(): void;
  /** The arguments are the texts that the script shows. */
  linkScript?(searching: string, failed: string): void;
  logError?(error: unknown): void;
  /** Tells the browser that the action has saved, unless the page then shows errors. */
  reportSaved?(): void;
}

const createPageHost = (ctx: RoutedContext): FormHost => ({
  showsErrors: true,
  getLanguage: () => ctx.language ?? 'en',
  getLocale: () => ctx.locale,
  getTimeZone: () => ctx.timeZone,
  getChangedNames: () =>
    ctx.changedPath === undefined ? undefined : new Set([ctx.request.fieldValue(CHANGED_FIELD)].flat()),
  getSubmittedValue: (name) => ctx.request.fieldValue(name),
  getUserStamp: () =>
    Object.values(ctx.user ?? {})
      .flat()
      .filter((value) => typeof value !== 'object')
      .map(String)
      .join('\0'),
  linkStylesheet: () => FORM_STYLESHEET.linkIn(ctx),
  // It is not deferred, so that it handles the first key and hides the Search buttons before they are painted.
  linkScript: (searching, failed) =>
    FORM_SCRIPT.writeTag(ctx, (url, attributes) => {
      const texts = `data-searching="${escapeHtml(searching)}" data-failed="${escapeHtml(failed)}"`;
      return `<script src="${url}" ${attributes} ${texts}></script>`;
    }),
  logError: (error) => void logFailure(ctx[CYCLE].settings, ctx.request, error),
  reportSaved: () => setSaveResult(ctx[CYCLE], 'savedIfValid'),
});

/** For an application class or a plain template. A `locale` of such a context may mean something else. */
const createTemplateHost = (ctx: object): FormHost => ({
  showsErrors: false,
  getLanguage: () => Reflect.get(ctx, 'language'),
  getLocale: () => undefined,
  getTimeZone: () => (ctx instanceof ResponseContext ? ctx.timeZone : undefined),
  getChangedNames: () => undefined,
  getSubmittedValue: () => undefined,
  linkStylesheet: () => {},
});

export const getFormHost = (ctx: object): FormHost =>
  ctx instanceof RoutedContext ? createPageHost(ctx) : createTemplateHost(ctx);
