import { Dict, IndexError, isInt, isText, makeTuple, repr, type Tuple } from '../../values/index.js';
import type { Trace } from './backtrack.js';
import { endOf, type Found, type Matcher } from './matcher.js';
import { compileReplacement } from './replacement.js';
import { charactersOf, type Subject } from './subject.js';

export const MATCH_METHODS = [
  'group(*groups)',
  'groups(default=)',
  'groupdict(default=)',
  'span(group=)',
  'start(group=)',
  'end(group=)',
  'expand(template)',
];

/** `re.Match`. */
export class Match {
  readonly #pattern: object;
  readonly #matcher: Matcher;
  readonly #subject: Subject;
  readonly #found: Found;
  #trace: Trace | undefined;

  constructor(pattern: object, matcher: Matcher, subject: Subject, found: Found) {
    this.#pattern = pattern;
    this.#matcher = matcher;
    this.#subject = subject;
    this.#found = found;
  }

  get re(): object {
    return this.#pattern;
  }

  get string(): unknown {
    return this.#subject.value;
  }

  get pos(): number {
    return this.#subject.indexAt(this.#subject.start);
  }

  get endpos(): number {
    return this.#subject.indexAt(this.#subject.text.length);
  }

  get lastindex(): number | null {
    const { lastGroup } = this.#traced();
    return lastGroup < 0 ? null : lastGroup;
  }

  get lastgroup(): string | null {
    return [...this.#matcher.parsed.groupNames].find(([, index]) => index === this.lastindex)?.[0] ?? null;
  }

  get regs(): Tuple {
    return makeTuple(this.#found.map((_, index) => this.span(index)));
  }

  group(groups: readonly unknown[]): unknown {
    if (groups.length > 1) return makeTuple(groups.map((group) => this.__getitem__(group)));
    return this.__getitem__(groups.length === 0 ? 0 : groups[0]);
  }

  groups(fallback: unknown = null): Tuple {
    return makeTuple(this.#found.slice(1).map((_, index) => this.__getitem__(index + 1) ?? fallback));
  }

  groupdict(fallback: unknown = null): Dict {
    const { groupNames } = this.#matcher.parsed;
    return new Dict(Array.from(groupNames, ([name, index]) => [name, this.__getitem__(index) ?? fallback]));
  }

  span(group: unknown = 0): Tuple<number> {
    const index = this.#numberOf(group);
    const offsets =
      index === 0 ? [this.#found.index, endOf(this.#found)] : this.#traced().spans.slice(2 * index, 2 * index + 2);
    return makeTuple(offsets.map((offset) => this.#subject.indexAt(offset)));
  }

  start(group: unknown = 0): unknown {
    return this.span(group)[0];
  }

  end(group: unknown = 0): unknown {
    return this.span(group)[1];
  }

  expand(template: unknown): unknown {
    const replacement = charactersOf(template, this.string instanceof Uint8Array);
    return this.#subject.piece(compileReplacement(replacement, this.#matcher.parsed)(this.#found));
  }

  __getitem__(group: unknown): unknown {
    const text = this.#found[this.#numberOf(group)];
    return text === undefined ? null : this.#subject.piece(text);
  }

  __repr__(): string {
    const shown = Array.from(repr(this.__getitem__(0))).slice(0, 50);
    return `<re.Match object; span=${repr(this.span())}, match=${shown.join('')}>`;
  }

  #traced(): Trace {
    this.#trace ??= this.#matcher.trace(this.#subject.text, this.#found);
    return this.#trace;
  }

  #numberOf(group: unknown): number {
    const index = isInt(group) ? Number(group) : isText(group) && this.#matcher.parsed.groupNames.get(String(group));
    if (typeof index !== 'number' || index < 0 || index >= this.#found.length) throw new IndexError('no such group');
    return index;
  }
}
