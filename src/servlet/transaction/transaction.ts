import type { RequestContext } from '../../app/core/context.js';
import { CYCLE } from '../../app/core/request-cycle.js';
import { type ServletLocation, ServletRequest } from './request.js';
import { ServletResponse } from './response.js';
import { ServletSession } from './session.js';

/** One request and its response. `awake` and `sleep` are given it, and a PSP page knows it as `trans`. */
export class Transaction {
  readonly #ctx: RequestContext;
  readonly #servlet: object;
  readonly #session: ServletSession;
  readonly #request: ServletRequest;
  readonly #response: ServletResponse;

  /** @internal */
  constructor(ctx: RequestContext, servlet: object, location?: ServletLocation) {
    this.#ctx = ctx;
    this.#servlet = servlet;
    this.#session = new ServletSession(ctx, ctx[CYCLE].session.values);
    this.#request = new ServletRequest(ctx, this.#session, location);
    this.#response = new ServletResponse(ctx, servlet);
  }

  request(): ServletRequest {
    return this.#request;
  }

  response(): ServletResponse {
    return this.#response;
  }

  session(): ServletSession {
    return this.#session;
  }

  servlet(): object {
    return this.#servlet;
  }

  application(): RequestContext['app'] {
    return this.#ctx.app;
  }

  /** Gives the application's logger a message at the level `info`. */
  log(message: string): void {
    this.#ctx[CYCLE].settings.log.write('info', message);
  }

  /** The application's context, for what Webware had no word for: flashes, downloads, recorded forms. */
  context(): RequestContext {
    return this.#ctx;
  }
}
