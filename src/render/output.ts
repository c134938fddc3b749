import { ApplicationError } from '../errors/classes.js';
import type { Translations } from '../i18n/translations.js';
import type { Client, RenderState } from '../python/modules/index.js';

/** Receives flushed text. A promise holds asynchronous rendering back until the text has been taken. */
export type Sink = (text: string) => void | Promise<void>;

const START = /^/;

/** Appends `text` to what a loop has set aside, in one flat piece. */
export function setAside(earlier: string, text: string): string {
  // The first may hold the whole page so far, which must not be copied once for every loop. Matching flattens.
  if (earlier !== '') START.test(text);
  return earlier + text;
}

/**
 * Text that has been written and not yet sent. Generated code keeps its newest text in a local string, and hands that
 * over only when something else needs to write or send: the whole output is this buffer followed by that string.
 */
export class Output implements RenderState {
  // A render or a request has one output, which therefore holds its state. Most renders never set these.
  declare variables: RenderState['variables'];
  declare client: Client | undefined;
  /** Without a sink, flushing does nothing. */
  sink: Sink | undefined;
  /** Gives the catalogue for whoever will read this output, where that differs from render to render. */
  translations: (() => Translations) | undefined = undefined;
  /** The number of calls of `write`. */
  writeCount = 0;
  #buffer = '';
  #shelved: string[] | undefined;

  constructor(sink?: Sink) {
    this.sink = sink;
  }

  write(text: string): void {
    this.writeCount++;
    this.#buffer += text;
  }

  /** The length of the buffer. */
  get length(): number {
    return this.#buffer.length;
  }

  /** Shelves the buffer and starts an empty one. Nothing is sent until every trap has been popped. */
  pushTrap(): void {
    this.#shelved ??= [];
    this.#shelved.push(this.#buffer);
    this.#buffer = '';
  }

  /** Returns the text written since the matching `pushTrap`. */
  popTrap(): string {
    const shelved = this.#shelved?.pop();
    if (shelved === undefined) throw new ApplicationError('misuse', 'there is no content trap to pop');
    const trapped = this.#buffer;
    this.#buffer = shelved;
    return trapped;
  }

  /** Whether `flush` would send. */
  get isFlowing(): boolean {
    return this.sink !== undefined && !this.#shelved?.length;
  }

  flush(): void | Promise<void> {
    if (this.isFlowing && this.#buffer !== '') return this.sink?.(this.take());
  }

  /** Empties the buffer and returns what it held. */
  take(): string {
    const text = this.#buffer;
    this.#buffer = '';
    return text;
  }

  /** Drops the buffer and all traps. */
  reset(): void {
    this.#buffer = '';
    this.#shelved = undefined;
  }
}
