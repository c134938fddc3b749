import { realpathSync, statSync } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { basename, dirname, join, sep } from 'node:path';
import { ApplicationError } from '../../errors/classes.js';
import { decodePath } from '../../http/encoding.js';
import { DEFAULT_LIMITS } from '../../http/limits.js';
import { mediaTypeOf } from '../../http/media-types.js';
import { writePaced } from '../../http/pacing.js';
import { onDemand } from '../../text/on-demand.js';
import { NodeExchange } from './node-exchange.js';

const fileSender = onDemand<typeof import('@fastify/send')>(() => require('@fastify/send'));

/** A folder to serve at `/`, or folders and files by the path to serve them under. */
export type StaticFolders = string | Readonly<Record<string, string>>;

interface Mount {
  /** With a final slash for a folder. */
  readonly prefix: string;
  readonly root: string;
  readonly isFile: boolean;
}

/** Dot files, which takes in `..`, and characters that some file system treats specially. */
const HIDDEN = /(?:^|\/)\.(?!well-known\/)|[\\\0:]/;
const HAS_ENDING = /\.\w+$/;

function mountOf([prefix, folder]: [string, string]): Mount {
  const stats = statSync(folder, { throwIfNoEntry: false });
  if (!stats) throw new ApplicationError('bad-argument', `The static folder "${folder}" does not exist`);
  const end = stats.isFile() ? '' : '/';
  return {
    prefix: `/${prefix}${end}`.replace(/\/+/g, '/'),
    root: join(realpathSync(folder), end && sep),
    isFile: end === '',
  };
}

/** Returns the real path of a file inside `root`. @fastify/send would follow a symbolic link out of it. */
async function findFile({ prefix, root }: Mount, path: string): Promise<string | undefined> {
  const name = decodePath(path.slice(prefix.length));
  if (name === undefined || HIDDEN.test(name)) return undefined;
  try {
    const file = await realpath(join(root, name));
    return file.startsWith(root) && (await stat(file)).isFile() ? file : undefined;
  } catch {
    return undefined;
  }
}

/** Serves files from folders, with validators and ranges. */
export class StaticFiles {
  readonly #mounts: readonly Mount[];
  readonly #cacheControl: string;

  constructor(folders: StaticFolders, maxAge: number | undefined) {
    const mounts = Object.entries(typeof folders === 'string' ? { '/': folders } : folders).map(mountOf);
    this.#mounts = mounts.sort((a, b) => b.prefix.length - a.prefix.length);
    this.#cacheControl = maxAge ? `public, max-age=${maxAge}` : 'no-cache';
  }

  /** Resolves to whether the request was answered. Undefined if it cannot be for a file, which spares pages a lookup. */
  answer(request: IncomingMessage, response: ServerResponse): Promise<boolean> | undefined {
    if (request.method !== 'GET' && request.method !== 'HEAD') return undefined;
    const path = request.url?.split('?', 1)[0] ?? '';
    const mount = this.#mounts.find(({ prefix, isFile }) => (isFile ? path === prefix : path.startsWith(prefix)));
    if (!mount || (mount.prefix === '/' && !HAS_ENDING.test(path) && !path.startsWith('/.well-known/'))) {
      return undefined;
    }
    return findFile(mount, path).then(async (file) => {
      if (file) await this.#sendFile(request, response, file);
      else if (mount.prefix === '/') return false;
      else response.writeHead(404, { 'Content-Type': 'text/plain; charset=utf-8' }).end('Not found\n');
      return true;
    });
  }

  async #sendFile(request: IncomingMessage, response: ServerResponse, file: string): Promise<void> {
    const options = { root: dirname(file), dotfiles: 'allow', cacheControl: false, contentType: false } as const;
    const result = await fileSender().send(request, encodeURIComponent(basename(file)), options);
    const exchange = new NodeExchange(request, response);
    const { statusCode: status, stream } = result;
    if (result.type !== 'file') {
      const range = result.headers['Content-Range'];
      return exchange.respond(status, range ? ['Content-Range', range] : [], undefined);
    }
    const headers = [...Object.entries(result.headers).flat().map(String), 'Cache-Control', this.#cacheControl];
    if (status === 304) return exchange.respond(status, headers, undefined);
    headers.push('Content-Type', mediaTypeOf(file), 'X-Content-Type-Options', 'nosniff');
    if (exchange.method === 'HEAD') return exchange.respond(status, headers, undefined);
    exchange.begin(status, headers);
    let sentBytes = 0;
    try {
      for await (const chunk of stream as AsyncIterable<Buffer>) {
        sentBytes += chunk.length;
        await writePaced(exchange, chunk, DEFAULT_LIMITS.idleMs);
      }
      // A file that is being replaced may have become shorter than Content-Length.
      if (sentBytes === Number(result.headers['Content-Length'])) return exchange.end();
    } catch {
      // The client has disconnected, or the read failed after the headers were sent.
    }
    exchange.abort();
  }
}
