import type { TagClass } from '../../template/tags.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import type { FieldText } from '../binding/entered-texts.js';
import type { Asset } from './asset.js';
import type { RequestContext } from './context.js';
import type { Stylesheet } from './stylesheet.js';

/** Runs a page's `state` function again, so that stored objects can get back what cannot be stored. */
export type StateFactory = () => Promise<object>;

/** How a layer above `createApp`, such as the forms library, extends its pages. It is loaded before the first. */
export interface PagePlugin {
  /** Registered unless the application has a tag of the same name. */
  readonly tags?: readonly TagClass[];
  readonly stylesheets?: readonly Stylesheet[];
  readonly scripts?: readonly Asset[];
  /**
   * Runs when a request has its state, before the form is bound. `createState` is passed if the state was stored.
   * Throws UnknownStoredClass if it cannot be used any more. `findReplacement` is passed if the state's shape has
   * changed, and returns the object that `upgrade` will receive together with `stored`.
   */
  prepareState?(
    state: object,
    ctx: RequestContext,
    createState: StateFactory | undefined,
    findReplacement?: (stored: object) => object | undefined,
  ): MaybePromise;
  /** Runs when a form has been bound, before `changed` or the action. */
  completeBinding?(state: object, ctx: RequestContext): MaybePromise;
  /** Returns the data that a script has requested for the control `name`, if that is one of its controls. */
  queryControl?(name: string, ctx: RequestContext): Promise<object> | undefined;
  /** Returns the page's path with another query, if the submitted form asks to continue its state at that URL. */
  getRequestedUrl?(ctx: RequestContext): string | undefined;
  /** Returns the path by which a page knows a control, if its name in the HTML is another. */
  getControlPath?(name: string, ctx: RequestContext): string | undefined;
  /** For an error page: drops its own unedited fields from `input`, and labels the rest. `ctx` has a copy of the state. */
  selectEditedInput?(input: readonly FieldText[], ctx: RequestContext): FieldText[];
  /** Returns a text that changes when a deploy changes the structure of `value`, if that is one of its objects. */
  describeShape?(value: object): string | undefined;
  /** For an object whose shape has changed: returns `fresh` with the input of `stored`, and whether the user must review it. */
  upgrade?(stored: object, fresh: object): { readonly value: object; readonly needsReview: boolean } | undefined;
}
