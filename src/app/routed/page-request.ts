import { ApplicationError } from '../../errors/classes.js';
import type { Namespace } from '../../render/scope.js';
import { createNamespace } from '../../render/scope.js';
import { SCOPE } from '../../template/private-keys.js';
import type { BoundedCache } from '../../text/bounded-cache.js';
import type { FieldText } from '../binding/entered-texts.js';
import type { FormRecord } from '../binding/form-record.js';
import type { LabelCache } from '../binding/labels.js';
import type { FormManifest } from '../binding/manifest.js';
import type { PagePlugin } from '../core/plugin.js';
import type { RequestCycle } from '../core/request-cycle.js';
import { CYCLE } from '../core/request-cycle.js';
import type { RoutedContext } from './context.js';
import { PAGE } from './context.js';
import { isResponse, respondWith } from './responses.js';
import type { StaleForm } from './resume/stale-form.js';
import type { RoutedSession } from './session.js';
import type { PageDefinition } from './types.js';
import { PageUploads } from './uploads/page-uploads.js';
import type { ViewState } from './view-state/format.js';
import { createViewState, encodeViewState } from './view-state/format.js';
import type { ViewStore } from './view-state/view-store.js';

/** A page that has been added to an application. */
export interface RegisteredPage {
  readonly pattern: string;
  readonly definition: PageDefinition;
  /** The digests of the shapes that its `state` has returned in this process. */
  readonly knownShapes: BoundedCache<string, true>;
  readonly labelCache: LabelCache;
}

/** What the steps of the pipeline need of their application. */
export interface PageEnvironment {
  /** Hexadecimal digits that differ for each application object, and so after each deploy. */
  readonly instanceId: string;
  readonly plugins: readonly PagePlugin[];
}

/** Why a form is rendered again, with its input, in place of running its action. */
export type ReviewReason =
  'outcomeUnknown' | 'alreadyProcessed' | 'stateChanged' | 'resumed' | 'cookieMissing' | 'oversized';

/** What the steps of one request to a page hand to each other. */
export class PageRequest {
  readonly ctx: RoutedContext;
  readonly cycle: RequestCycle;
  readonly session: RoutedSession;
  readonly page: RegisteredPage;
  readonly environment: PageEnvironment;
  readonly uploads: PageUploads;
  /** The record of the form that was posted. */
  record: FormRecord | undefined;
  /** Its fields, as they are to be bound. */
  manifest: FormManifest | undefined;
  /** Assigned by `validateRequest`. */
  views!: ViewStore;
  state: ViewState = createViewState({});
  /** Whether the state was stored or carried, and not created by this request. */
  isRestored = false;
  /** Whether the state was taken over from the same page with another query. */
  isCarriedOver = false;
  /** A newly created state whose shape differs from that of the restored one. */
  freshState: ViewState | undefined;
  reviewReason: ReviewReason | undefined;
  /** Input that the state may have no place for any more. It is shown to copy, unless the page renders it. */
  unboundInput: FieldText[] = [];
  /** Set if the form is stale and may be resumed. */
  staleForm: StaleForm | undefined;
  /** Set if a stale form runs all the same, because it signs in or out. */
  sessionAction: 'in' | 'out' | undefined;
  /** A text that was removed from the request for its size. */
  oversizedText: FieldText | undefined;
  /** The context for `guard` and `state`. */
  hookContext: RoutedContext;
  /** Whether one of those has read the query. It is only tracked where a state may be carried over. */
  hasReadQuery = false;

  constructor(ctx: RoutedContext, page: RegisteredPage, environment: PageEnvironment) {
    this.ctx = this.hookContext = ctx;
    this.cycle = ctx[CYCLE];
    this.session = ctx[PAGE].session;
    this.page = page;
    this.environment = environment;
    this.uploads = new PageUploads(this.session.uploads, ctx);
  }

  /** Makes `result` the response if it is a `Response`. */
  acceptResponse(result: unknown): void {
    if (isResponse(result)) void this.cycle.tasks.track(respondWith(this.ctx, result));
  }

  /** Returns the names that a hook has returned for the template, unless it has returned the response. */
  acceptNames(hook: string, result: unknown): Namespace {
    if (isResponse(result)) this.acceptResponse(result);
    else if (typeof result === 'object' && result !== null && !Array.isArray(result)) return result as Namespace;
    else if (result !== undefined) {
      const rule =
        hook === 'guard'
          ? 'To deny access, call ctx.redirect or ctx.notFound'
          : 'Its keys are the names in the template';
      throw new ApplicationError('misuse', `"${hook}" of the page ${this.page.pattern} must return an object. ${rule}`);
    }
    return {};
  }

  /** Makes the state the only names in scope, since inputs are paths into it and must reach nothing else. */
  exposeState(): void {
    this.ctx.state = this.state.values;
    this.ctx[SCOPE].locals = Object.assign(createNamespace(), this.state.tagLocals, this.state.values);
  }

  /** Encodes the state as the page's code has left it. */
  encodeState(): string {
    // A program that TypeScript does not check may have replaced `ctx.state`.
    this.state.values = this.ctx.state as Namespace;
    return this.uploads.encoding(() => encodeViewState(this.state));
  }
}
