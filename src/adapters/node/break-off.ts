import { writeSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

/** TLS's fatal alert "internal error". Unencrypted, it is an error to any peer. */
const TLS_ALERT = Uint8Array.of(21, 3, 3, 0, 2, 2, 80);

/** Node offers neither the socket beneath a TLS socket nor its descriptor in public. */
type LayeredSocket = Socket & { _parent?: (Socket & { _handle?: { fd: number } }) | null };

/** Ends a response in such a way that neither a browser nor a proxy takes it for complete. */
export function breakOff(response: ServerResponse): void {
  // Without an error, an HTTP/2 stream would be closed with the code for success.
  if ('stream' in response) return void response.destroy(new Error('The response was broken off'));
  // Over HTTP/1.0, which nginx speaks unless told otherwise, an orderly close is what marks the end of a body.
  if (response.headersSent && !response.chunkedEncoding) reset(response.socket);
  response.destroy();
}

function reset(socket: LayeredSocket | null): void {
  const beneath = socket?._parent;
  try {
    // Under TLS, nginx takes even a reset for the end.
    if (beneath?._handle) writeSync(beneath._handle.fd, TLS_ALERT);
    (beneath ?? socket)?.resetAndDestroy();
  } catch {
    // A Unix socket has no reset, and a full one takes no alert. Closing it is all that can be done.
  }
}
