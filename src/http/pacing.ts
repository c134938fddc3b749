import { type Chunk, ClientGone } from './exchange.js';

/** Longer content is written in pieces, or a slow client that keeps reading would count as idle. */
const PIECE_BYTES = 256 * 1024;

interface Sink {
  write(chunk: Chunk): void | Promise<void>;
}

/** Writes to a client, which counts as gone if it takes nothing for `idleMs`. Gives a promise if it has to wait. */
export function writePaced(sink: Sink, chunk: Chunk, idleMs: number): void | Promise<void> {
  return chunk.length > PIECE_BYTES ? writeInPieces(sink, chunk, idleMs) : writePiece(sink, chunk, idleMs);
}

async function writeInPieces(sink: Sink, chunk: Chunk, idleMs: number): Promise<void> {
  const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
  // The pieces are equal, because a stream would take a short last one without saying when it has left.
  const size = Math.ceil(bytes.length / Math.ceil(bytes.length / PIECE_BYTES));
  for (let at = 0; at < bytes.length; at += size) await writePiece(sink, bytes.subarray(at, at + size), idleMs);
}

function writePiece(sink: Sink, chunk: Chunk, idleMs: number): void | Promise<void> {
  const taken = chunk.length > 0 ? sink.write(chunk) : undefined;
  if (!taken) return;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new ClientGone()), idleMs);
    taken.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
