import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { isSafeName } from '../app/albatross/pages/page-modules.js';
import { ApplicationError } from '../errors/classes.js';
import { TemplateFiles } from '../loading/files.js';
import { BoundedCache } from '../text/bounded-cache.js';

export interface FolderOptions {
  readonly hidden: readonly string[];
  /** Names that need no file. */
  readonly compiled: Readonly<Record<string, unknown>>;
  readonly reload: boolean;
}

const ENDINGS = ['.tmpl', '.psp'];
/** Webware served a compiled template as `.py`, and links to it remain. */
const ENDING = /\.(?:tmpl|psp|py)$/;
const PRIVATE = /(?:^|\/)(?:_|node_modules\/)/i;
const REMEMBERED_SERVLETS = 10_000;
/** Bounds the look-ups that one URL can cause. */
export const DEEPEST_SERVLET = 16;

/** A name as a file system that ignores case sees it, without its ending, and with a slash behind it. */
const keyOf = (name: string): string =>
  `${name
    .normalize()
    .toLowerCase()
    .replace(/^\.?\/|\/$/g, '')
    .replace(ENDING, '')}/`;

/** The files that may be served. Every name here has been chosen by a visitor. */
export class ServletFolder {
  readonly #root: string;
  readonly #files: TemplateFiles;
  readonly #options: FolderOptions;
  readonly #hidden: readonly string[];
  readonly #found = new BoundedCache<string, string>(REMEMBERED_SERVLETS);

  constructor(root: string, options: FolderOptions) {
    const isCompiled = Object.keys(options.compiled).length > 0;
    if (!isCompiled && !statSync(root, { throwIfNoEntry: false })?.isDirectory()) {
      throw new ApplicationError('bad-argument', `The folder of servlets "${root}" does not exist`);
    }
    this.#root = resolve(root);
    this.#files = new TemplateFiles(root);
    this.#options = options;
    this.#hidden = options.hidden.map(keyOf);
  }

  /** The file for a name, with or without its ending. */
  find(name: string): string | undefined {
    const file = this.#found.get(name) ?? this.#search(name);
    if (file !== undefined && !this.#options.reload) this.#found.set(name, file);
    return file;
  }

  pathOf(file: string): string {
    return resolve(this.#root, file);
  }

  #search(name: string): string | undefined {
    if (!isSafeName(name) || PRIVATE.test(name)) return undefined;
    const stem = name.replace(ENDING, '');
    const files = ENDINGS.map((ending) => stem + ending).filter(
      (file) => file === name || !/\.(?:tmpl|psp)$/.test(name),
    );
    return files.find((file) => !this.#hidden.some((hidden) => keyOf(file).startsWith(hidden)) && this.#has(file));
  }

  #has(file: string): boolean {
    try {
      return Object.hasOwn(this.#options.compiled, file) || this.#files.find(file) !== undefined;
    } catch (error) {
      if (error instanceof ApplicationError && error.code === 'outside-root') return false;
      throw error;
    }
  }
}
