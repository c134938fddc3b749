// The names that the browser script and the server share.
import type { Messages } from '../../../i18n/messages/en.js';

/** On a request of the script: the version that its page shows, or `1`. On a response: proof that the application sent it. */
export const LIVE_HEADER = 'albatross-live';
/**
 * On a request: it repeats a submission whose response was lost, and asks for that response. If the submission never
 * arrived, its input is bound without running the action, and the response has this header too.
 */
export const RECOVERY_HEADER = 'albatross-recovery';
/** The target of a redirect, or the URL of a page that was rendered again. A script cannot read a real redirect. */
export const LOCATION_HEADER = 'Albatross-Location';
/** The flashes that the page shows, percent-encoded. */
export const FLASHES_HEADER = 'Albatross-Flashes';
/** On a 403: the form's user is signed out. The value is where the page's guard redirects. */
export const SIGN_IN_HEADER = 'Albatross-Sign-In';
/** On a 403: another user is signed in. The value is the page's URL. */
export const OTHER_USER_HEADER = 'Albatross-Other-User';

/** A form that has this field is resumed, and runs no action, even if its session has not ended. */
export const REVIEW_FIELD = '__albreview__';
/** Says that the user has accepted the question in the button's `confirm`. */
export const CONFIRMED_FIELD = '__albconfirmed__';
/** Names each control that has changed. A form that has this field is rendered again, and runs no action. */
export const CHANGED_FIELD = '__albchanged__';
/** Names each group of checkboxes or radio buttons that is disabled, and whose value must therefore stay. */
export const DISABLED_FIELD = '__albdisabled__';

/**
 * Tells the script on the next page that a submission was processed. The value is `SESSION_ENDED`, or three parts with
 * dots between them: the value of RECEIPT_FIELD, the id of the resulting version, and the `SaveResult`, where known.
 */
export const RECEIPT_COOKIE = 'albatross-receipt';
export const SESSION_ENDED = 'ended';

/** `savedIfValid` is saved unless the page shows errors, and `step` leads to another step of the same form. */
export type SaveResult = 'saved' | 'unsaved' | 'savedIfValid' | 'step';

/** The messages that are served with the script. */
export type ScriptMessages = Messages['live'] &
  Pick<Messages['confirm'], 'accept' | 'cancel'> &
  Pick<Messages['oversized'], 'file' | 'files' | 'text'> &
  Pick<Messages['resume'], 'signIn' | 'signInElsewhere'> & { readonly language: string };

/** The `data-` attributes of the script's tag. */
export interface ScriptData {
  /** Identifies the user whose drafts the page may show. Absent on pages that have no drafts. */
  readonly user?: string;
  /** Identifies that user across sessions: `''` for nobody. Absent if the application has no `getUserId` to tell. */
  readonly account?: string;
  /** Present if the page is the response to a POST. */
  readonly posted?: string;
  /** Identifies the HTTP credentials and the cookies that this page has read, which may belong to another sign-in. */
  readonly credentials?: string;
  /** `error` if the page shows a flash of that kind, and `info` if it shows only others. */
  readonly flash?: string;
  /** The most bytes of text, and of files, in one submission, separated by a space. */
  readonly limits?: string;
  /** On a live page, its `<html>` tag as rendered. */
  readonly root?: string;
  /** On a live page, the number of `link`, `meta` and `style` elements that its head was rendered with. */
  readonly head?: string;
}

/** Returns whether an action or a page with this name signs the user out. */
export const isSignOutName = (name: string): boolean => /^(?:signout|logout|logoff)$/i.test(name.replace(/[-_ ]/g, ''));

export const isLiveChange = (request: { hasField(name: string): boolean }): boolean => request.hasField(CHANGED_FIELD);
