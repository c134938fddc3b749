// Sends a Fetch `Response` as the response to a request.

import type { Reply } from '../../http/reply.js';
import type { RequestContext } from '../core/context.js';
import type { RequestCycle } from '../core/request-cycle.js';
import { CYCLE } from '../core/request-cycle.js';

/** `fetch` has undone these in a response that it gives, though the headers still name them. */
const TRANSFER_HEADERS = /^(?:content-encoding|content-length|transfer-encoding|connection|keep-alive)$/;

/** Hono's server replaces the global class, so `instanceof` would miss what `fetch` gives. */
export const isResponse = (value: unknown): value is Response =>
  typeof value === 'object' && value !== null && (value as Record<symbol, unknown>)[Symbol.toStringTag] === 'Response';

export function copyHead(reply: Reply, response: Response): void {
  const wasFetched = response.url !== '';
  reply.status = response.status;
  reply.headers.delete('Content-Type');
  for (const [name, value] of response.headers) {
    if (name === 'set-cookie') reply.headers.add('Set-Cookie', value);
    else if (!wasFetched || !TRANSFER_HEADERS.test(name)) reply.headers.set(name, value);
  }
}

const nextTurn = (): Promise<undefined> => new Promise((resolve) => setImmediate(resolve, undefined));

/** A body that is all there at once leaves whole, with its length. Any other is streamed. */
export async function sendBody(cycle: RequestCycle, { body }: Response): Promise<void> {
  if (!body) return;
  const reader = body.getReader();
  try {
    const first = await reader.read();
    if (first.done) return;
    const reading = reader.read();
    if ((await Promise.race([reading, nextTurn()]))?.done) {
      cycle.body = first.value;
      return;
    }
    await cycle.reply.send(first.value);
    for (let next = await reading; !next.done; next = await reader.read()) await cycle.reply.send(next.value);
  } finally {
    reader.cancel().catch(() => {});
  }
}

/** Whether the body is a file or an endless stream, which is not kept to be given again. */
const isDownload = ({ headers }: Response): boolean =>
  headers.has('content-disposition') || headers.get('content-type')?.startsWith('text/event-stream') === true;

/** Responds to a request for a page. The session is saved before the response is sent. */
export async function respondWith(ctx: RequestContext, response: Response): Promise<void> {
  const cycle = ctx[CYCLE];
  copyHead(cycle.reply, response);
  cycle.hasResponse = true;
  if (isDownload(response)) {
    ctx.beginDownload();
    return sendBody(cycle, response);
  }
  cycle.body = new Uint8Array(await response.arrayBuffer());
}
