// The styles and scripts of the toolkit's own tags. They are served as files, so that `default-src 'self'` allows them.

import { nodeCrypto } from '../../session/random.js';
import { escapeHtml } from '../../text/escape-html.js';
import { CYCLE } from './request-cycle.js';

const CONTENT_TYPES = { css: 'text/css', js: 'text/javascript' };

export interface AssetHost {
  readonly [CYCLE]: { readonly basePath: string; readonly nonce: string; linkedAssets: Set<object> | undefined };
  writeContent(html: string): void;
}

/** A file that `createApp` serves for a plugin, under a name that changes with its content. */
export class Asset {
  readonly name: string;
  readonly #extension: keyof typeof CONTENT_TYPES;
  readonly #content: string;
  #knownFileName: string | undefined;

  constructor(name: string, extension: keyof typeof CONTENT_TYPES, content: string) {
    this.name = name;
    this.#extension = extension;
    this.#content = content;
  }

  /** Writes a tag, once in a page. `formatTag` receives the escaped URL and the tag's other attributes. */
  writeTag(ctx: AssetHost, formatTag: (url: string, attributes: string) => string): void {
    const cycle = ctx[CYCLE];
    cycle.linkedAssets ??= new Set();
    if (cycle.linkedAssets.has(this)) return;
    cycle.linkedAssets.add(this);
    const { basePath, nonce } = cycle;
    const url = escapeHtml(`${basePath}/_albatross/${this.#extension}/${this.#fileName}`);
    // An update must not give it a nonce that the page's policy does not know.
    ctx.writeContent(formatTag(url, `id="albatross-${this.name}-${this.#extension}" nonce="${nonce}" live-ignore`));
  }

  /** During an upgrade, a page may request another release's file. Ours is better than none, but must not be cached. */
  createResponse(fileName: string): Response {
    const caching = fileName === this.#fileName ? 'public, max-age=31536000, immutable' : 'no-store';
    return new Response(this.#content, {
      headers: { 'Content-Type': `${CONTENT_TYPES[this.#extension]}; charset=utf-8`, 'Cache-Control': caching },
    });
  }

  get #fileName(): string {
    this.#knownFileName ??= `${this.name}.${nodeCrypto().hash('sha256', this.#content).slice(0, 12)}.${this.#extension}`;
    return this.#knownFileName;
  }
}
