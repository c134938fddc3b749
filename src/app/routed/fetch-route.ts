import { ApplicationError, UserError } from '../../errors/classes.js';
import { readWholeBody } from '../../http/body.js';
import { EXCHANGE } from '../../http/request.js';
import { createMessage } from '../../i18n/create-message.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import type { RequestCycle } from '../core/request-cycle.js';
import { CYCLE } from '../core/request-cycle.js';
import type { RoutedContext } from './context.js';
import type { DefaultHeaders } from './default-headers.js';
import { copyHead, isResponse, sendBody } from './responses.js';

export type RouteHandler<Parameters = Readonly<Record<string, string>>> = (
  request: Request,
  params: Parameters,
) => MaybePromise<Response>;

const COMMON_HEADERS = 'accept accept-language authorization content-length content-type cookie host origin user-agent';

async function createFetchRequest({ request, settings }: RequestCycle): Promise<Request> {
  const exchange = request[EXCHANGE];
  const { method } = exchange;
  const body = method === 'GET' || method === 'HEAD' ? undefined : await readWholeBody(exchange, settings.limits);
  try {
    const headers = new Headers();
    for (const name of exchange.headerNames?.() ?? COMMON_HEADERS.split(' ')) {
      const value = exchange.header(name);
      if (value !== undefined) headers.append(name, value);
    }
    const origin =
      settings.base.origin || new URL(`${request.getScheme()}://${request.getHost() || 'localhost'}`).origin;
    return new Request(origin + request.getUri(), { method, headers, ...(body?.length && { body }) });
  } catch (cause) {
    throw new UserError('bad-request', createMessage('error.malformedHeader'), { cause });
  }
}

/** Responds with what `handler` returns. No session is read. */
export async function handleRoute(ctx: RoutedContext, handler: RouteHandler, headers: DefaultHeaders): Promise<void> {
  const cycle = ctx[CYCLE];
  const response = await handler(await createFetchRequest(cycle), ctx.params);
  if (!isResponse(response)) {
    throw new ApplicationError(
      'misuse',
      `The route for ${cycle.request.path} must give a Response, such as Response.json(…)`,
    );
  }
  cycle.hasResponse = true;
  cycle.reply.headers.reset(headers.get('route', ctx));
  copyHead(cycle.reply, response);
  await sendBody(cycle, response);
}
