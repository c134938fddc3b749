import { Backtracker, isInsidePair, type Trace } from './backtrack.js';
import { type Translation, translate } from './translate.js';
import { type ParsedPattern, widthOf } from './tree.js';

/** One match: the text of each group, and the UTF-16 offset at which it starts. */
export interface Found extends ReadonlyArray<string | undefined> {
  readonly 0: string;
  readonly index: number;
}

export const endOf = (found: Found): number => found.index + found[0].length;

/** Finds a pattern in text, with a RegExp when one means the same and with the backtracker otherwise. */
export class Matcher {
  readonly parsed: ParsedPattern;
  readonly #translation: Translation | undefined;
  readonly #canConsume: boolean;
  #searching: RegExp | undefined;
  #anchored: RegExp | undefined;
  #whole: RegExp | undefined;
  #backtracker: Backtracker | undefined;

  constructor(parsed: ParsedPattern) {
    this.parsed = parsed;
    this.#translation = translate(parsed.root);
    this.#canConsume = widthOf(parsed.root)[1] > 0;
  }

  match(text: string, start: number): Found | null {
    if (!this.#translation) return this.#backtrack(text, start, start);
    this.#anchored ??= new RegExp(this.#translation.source, `${this.#translation.flags}y`);
    this.#anchored.lastIndex = start;
    return this.#anchored.exec(text);
  }

  fullmatch(text: string, start: number): Found | null {
    if (!this.#translation) return this.#backtrack(text, start, text.length);
    this.#whole ??= new RegExp(`${this.#translation.source}$`, `${this.#translation.flags}y`);
    this.#whole.lastIndex = start;
    return this.#whole.exec(text);
  }

  search(text: string, start: number): Found | null {
    if (!this.#translation) {
      for (let at = start; at <= text.length; at++) {
        const found = isInsidePair(text, at) ? null : this.#backtrack(text, at, at);
        if (found) return found;
      }
      return null;
    }
    this.#searching ??= new RegExp(this.#translation.source, `${this.#translation.flags}g`);
    this.#searching.lastIndex = start;
    let found = this.#searching.exec(text);
    // V8 tries assertions between the halves of a surrogate pair, even under the `u` flag.
    while (found && isInsidePair(text, found.index)) {
      this.#searching.lastIndex = found.index + 1;
      found = this.#searching.exec(text);
    }
    return found;
  }

  /** The match after `previous`. Where an empty match was found, Python next looks for a longer one. */
  next(text: string, previous: Found): Found | null {
    const end = endOf(previous);
    if (previous[0] !== '') return this.search(text, end);
    const longer = this.#canConsume ? this.#backtrack(text, end, end + 1) : null;
    return longer ?? this.search(text, end + (isInsidePair(text, end + 1) ? 2 : 1));
  }

  /** Goes over a match again to learn where its groups lie, which few callers ask. */
  trace(text: string, found: Found): Trace {
    return this.#trace(text, found.index, endOf(found)) as Trace;
  }

  #trace(text: string, start: number, leastEnd: number): Trace | undefined {
    this.#backtracker ??= new Backtracker(this.parsed);
    return this.#backtracker.matchAt(text, start, leastEnd);
  }

  #backtrack(text: string, start: number, leastEnd: number): Found | null {
    const spans = this.#trace(text, start, leastEnd)?.spans;
    if (!spans) return null;
    const groups: [string, ...(string | undefined)[]] = [text.slice(start, spans[1])];
    for (let slot = 2; slot < spans.length; slot += 2) {
      groups.push(spans[slot] === -1 ? undefined : text.slice(spans[slot], spans[slot + 1]));
    }
    return Object.assign(groups, { index: start });
  }
}
