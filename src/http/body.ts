import { ApplicationError, UserError } from '../errors/classes.js';
import { createMessage } from '../i18n/create-message.js';
import { isPromise } from '../text/maybe-promise.js';
import type { Exchange } from './exchange.js';
import { type RequestLimits, tooMuch } from './limits.js';

const tooSlow = (): UserError =>
  new UserError('limit-exceeded', createMessage('error.requestTimeout'), { status: 408 });

export const bodyAlreadyRead = (): ApplicationError =>
  new ApplicationError(
    'misuse',
    'Other middleware has read the request body; mount the application before body parsers',
  );

async function waitForChunk(
  reading: PromiseLike<Uint8Array | undefined>,
  timeoutMs: number,
): Promise<Uint8Array | undefined> {
  let timer: NodeJS.Timeout | undefined;
  try {
    return await new Promise((resolve, reject) => {
      timer = setTimeout(() => reject(tooSlow()), timeoutMs);
      reading.then(resolve, reject);
    });
  } finally {
    clearTimeout(timer);
  }
}

/** Hands each piece of the body to `take`, and waits for it, within the limits on slow requests. */
export async function pumpBody(
  exchange: Exchange,
  { idleMs, bodyMs }: RequestLimits,
  take: (chunk: Uint8Array) => void | Promise<void>,
): Promise<void> {
  const deadline = Date.now() + bodyMs;
  // The server parses the rest of the packet that held the headers first, so a short body is then read without a timer.
  await undefined;
  for (;;) {
    const left = deadline - Date.now();
    if (left < 0) throw tooSlow();
    const reading = exchange.read();
    const chunk = isPromise(reading) ? await waitForChunk(reading, Math.min(idleMs, left)) : reading;
    if (chunk === undefined) return;
    const taking = take(chunk);
    if (taking) await taking;
  }
}

export const declaredLength = (exchange: Exchange): number => Number(exchange.header('content-length') ?? 0);

export async function readWholeBody(
  exchange: Exchange,
  limits: RequestLimits,
  maxBytes = limits.bodyBytes,
): Promise<Buffer> {
  if (declaredLength(exchange) > maxBytes) throw tooMuch(limits, 'bodyBytes');
  const chunks: Uint8Array[] = [];
  let size = 0;
  await pumpBody(exchange, limits, (chunk) => {
    size += chunk.length;
    if (size > maxBytes) throw tooMuch(limits, 'bodyBytes');
    chunks.push(chunk);
  });
  return Buffer.concat(chunks, size);
}
