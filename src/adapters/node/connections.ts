import type { Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { breakOff } from './break-off.js';

const POLL_MS = 20;
/** Browsers open connections that they may never use. One that was accepted just now may be about to speak. */
const SILENCE_MS = 1000;

/** Follows a server's connections, so that it can close without cutting an answer short. */
export class Connections {
  readonly #server: Server;
  /** Each connection, with its latest response. */
  readonly #open = new Map<Socket, ServerResponse | undefined>();
  #isClosing = false;

  constructor(server: Server, isSecure: boolean) {
    this.#server = server;
    server.on(isSecure ? 'secureConnection' : 'connection', (socket: Socket) => {
      this.#open.set(socket, undefined);
      socket.once('close', () => this.#open.delete(socket));
    });
    server.prependListener('request', ({ socket }, response) => {
      if (this.#open.has(socket)) this.#open.set(socket, response);
      if (this.#isClosing) response.shouldKeepAlive = false;
    });
  }

  /** Takes no more connections, and waits for the answers under way. At the deadline it breaks them off. */
  async close(deadline: number): Promise<void> {
    this.#isClosing = true;
    for (const response of this.#open.values()) if (response?.headersSent === false) response.shouldKeepAlive = false;
    const began = Date.now();
    const poll = setInterval(() => {
      const now = Date.now();
      for (const [socket, response] of this.#open) {
        if (now >= deadline && response?.writableFinished === false) breakOff(response);
        else if (now - began >= SILENCE_MS && socket.bytesRead === 0) socket.destroy();
      }
      // An answer that had begun before has promised to keep its connection alive.
      if (now < deadline) this.#server.closeIdleConnections();
      else this.#server.closeAllConnections();
    }, POLL_MS);
    await new Promise((resolve) => this.#server.close(resolve));
    clearInterval(poll);
  }
}
