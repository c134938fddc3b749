import type { Reply } from '../../http/reply.js';
import type { Flash } from './flashes.js';

/** A whole response as JSON, so that it can be sent again. Its keys are a stored format. */
export interface StoredResponse {
  readonly status: number;
  /** Names and values alternate. Without a body, only those that the request added. */
  readonly headers: readonly string[];
  readonly text?: string | undefined;
  /** A body of bytes, in base64. */
  readonly bytes?: string | undefined;
  /** The messages that were left for the page that it leads to. */
  readonly flashes?: readonly Flash[] | undefined;
  /** Set if the request failed after its action had returned. */
  readonly failed?: true | undefined;
  /** For a download: the time, in milliseconds since 1970, after which an equal request is a new submission. */
  readonly until?: number | undefined;
  /** Set for a download that was streamed or is too long to store. */
  readonly omitted?: true | undefined;
}

/** A download leaves its page open, so its button can be used again. Within this time that is a double click. */
const DOWNLOAD_REPEAT_MS = 2000;
const MAX_STORED_DOWNLOAD_LENGTH = 256 * 1024;

/** `body` is undefined if the file is streamed. */
export function captureDownload(reply: Reply, body: string | Uint8Array | undefined): StoredResponse {
  const until = Date.now() + DOWNLOAD_REPEAT_MS;
  if (body === undefined || body.length > MAX_STORED_DOWNLOAD_LENGTH)
    return { status: reply.status, headers: [], until, omitted: true };
  return { ...captureResponse(reply, body, [], undefined), until };
}

/** Returns whether a request that arrived at `arrivedAt` asks for a new file, and does not repeat `response`. */
export const isNewDownload = (response: StoredResponse | undefined, arrivedAt: number): boolean =>
  response?.until !== undefined && arrivedAt > response.until;

export const FAILED_RESPONSE: StoredResponse = { status: 500, headers: [], failed: true };

export const createRedirectResponse = (location: string): StoredResponse => ({
  status: 303,
  headers: ['Location', location],
});

function getAddedHeaders(before: readonly string[], after: readonly string[]): string[] {
  const added: string[] = [];
  for (let index = 0; index < after.length; index += 2) {
    const [name, value] = [after[index] as string, after[index + 1] as string];
    const isOld = before.some(
      (other, position) => position % 2 === 0 && other === name && before[position + 1] === value,
    );
    if (!isOld) added.push(name, value);
  }
  return added;
}

/** `initialHeaders` are those that the reply had before any hook ran, which a repeat will have too. */
export function captureResponse(
  { status, headers }: Reply,
  body: string | Uint8Array,
  initialHeaders: readonly string[],
  flashes: readonly Flash[] | undefined,
): StoredResponse {
  if (body.length === 0) return { status, headers: getAddedHeaders(initialHeaders, headers.items), flashes };
  const content = typeof body === 'string' ? { text: body } : { bytes: body.toBase64() };
  return { status, headers: headers.items, ...content, flashes };
}

/** Sets the status and headers of `reply`, and returns the body. */
export function applyResponse(reply: Reply, { status, headers, text, bytes }: StoredResponse): string | Uint8Array {
  reply.status = status;
  if ((text ?? bytes) !== undefined) reply.headers.clear();
  for (let index = 0; index < headers.length; index += 2) reply.headers.delete(headers[index] as string);
  for (let index = 0; index < headers.length; index += 2) {
    reply.headers.add(headers[index] as string, headers[index + 1] as string);
  }
  return bytes === undefined ? (text ?? '') : Uint8Array.fromBase64(bytes);
}
