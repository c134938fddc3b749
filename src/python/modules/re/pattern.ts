import { asIndex, call, Dict, isCallable, makeTuple, repr, type Tuple } from '../../values/index.js';
import { Match } from './match.js';
import { endOf, type Found, Matcher } from './matcher.js';
import { parsePattern } from './parse.js';
import { compileReplacement } from './replacement.js';
import { charactersOf, Subject } from './subject.js';
import { ASCII, DOTALL, IGNORECASE, LOCALE, MULTILINE, VERBOSE } from './tree.js';

export const SEARCHES = ['match', 'fullmatch', 'search', 'findall', 'finditer'] as const;

export const PATTERN_METHODS = [
  ...SEARCHES.map((name) => `${name}(string, pos=, endpos=)`),
  'split(string, maxsplit=)',
  'sub(repl, string, count=)',
  'subn(repl, string, count=)',
];

/** The flags that a pattern's repr shows, in its order. */
export const SHOWN_FLAGS = { IGNORECASE, LOCALE, MULTILINE, DOTALL, VERBOSE, ASCII };

/** `re.Pattern`. */
export class Pattern {
  readonly #pattern: string | Uint8Array;
  readonly #isBytes: boolean;
  readonly #matcher: Matcher;

  constructor(pattern: string | Uint8Array, flags: number) {
    this.#pattern = pattern;
    this.#isBytes = typeof pattern !== 'string';
    this.#matcher = new Matcher(parsePattern(charactersOf(pattern, this.#isBytes), flags, this.#isBytes));
  }

  get pattern(): string | Uint8Array {
    return this.#pattern;
  }

  get flags(): number {
    return this.#matcher.parsed.flags;
  }

  get groups(): number {
    return this.#matcher.parsed.groupCount;
  }

  get groupindex(): Dict {
    return new Dict(this.#matcher.parsed.groupNames);
  }

  match(string: unknown, ...range: unknown[]): Match | null {
    return this.#first('match', new Subject(string, this.#isBytes, ...range));
  }

  fullmatch(string: unknown, ...range: unknown[]): Match | null {
    return this.#first('fullmatch', new Subject(string, this.#isBytes, ...range));
  }

  search(string: unknown, ...range: unknown[]): Match | null {
    return this.#first('search', new Subject(string, this.#isBytes, ...range));
  }

  findall(string: unknown, ...range: unknown[]): unknown[] {
    const subject = new Subject(string, this.#isBytes, ...range);
    return Array.from(this.#all(subject), (found) => {
      if (found.length <= 2) return subject.piece(found.at(-1) ?? '');
      return makeTuple(found.slice(1).map((text) => subject.piece(text ?? '')));
    });
  }

  finditer(string: unknown, ...range: unknown[]): Iterable<Match> {
    return this.#matches(new Subject(string, this.#isBytes, ...range));
  }

  split(string: unknown, maxsplit: unknown = 0): unknown[] {
    const subject = new Subject(string, this.#isBytes);
    const parts: (string | undefined)[] = [];
    let done = 0;
    for (const found of this.#all(subject, asIndex(maxsplit))) {
      parts.push(subject.text.slice(done, found.index), ...found.slice(1));
      done = endOf(found);
    }
    return [...parts, subject.text.slice(done)].map((text) => (text === undefined ? null : subject.piece(text)));
  }

  sub(repl: unknown, string: unknown, count: unknown = 0): unknown {
    return this.#substitute(repl, string, count)[0];
  }

  subn(repl: unknown, string: unknown, count: unknown = 0): Tuple {
    return makeTuple(this.#substitute(repl, string, count));
  }

  __eq__(other: unknown): boolean {
    return other instanceof Pattern && other.__hash__() === this.__hash__();
  }

  __hash__(): string {
    return this.flags + repr(this.#pattern);
  }

  __repr__(): string {
    const flags = Object.entries(SHOWN_FLAGS).flatMap(([name, bit]) => (this.flags & bit ? [`re.${name}`] : []));
    return `re.compile(${repr(this.#pattern)}${flags.length > 0 ? ', ' : ''}${flags.join('|')})`;
  }

  #first(method: 'match' | 'fullmatch' | 'search', subject: Subject): Match | null {
    const found = this.#matcher[method](subject.text, subject.start);
    return found && new Match(this, this.#matcher, subject, found);
  }

  /** A limit of 0 is no limit. */
  *#all({ text, start }: Subject, limit = 0): Generator<Found> {
    let found = limit < 0 ? null : this.#matcher.search(text, start);
    for (let count = 1; found; count++) {
      yield found;
      found = count === limit ? null : this.#matcher.next(text, found);
    }
  }

  *#matches(subject: Subject): Generator<Match> {
    for (const found of this.#all(subject)) yield new Match(this, this.#matcher, subject, found);
  }

  #substitute(repl: unknown, string: unknown, limit: unknown): [result: unknown, count: number] {
    const subject = new Subject(string, this.#isBytes);
    const replace = isCallable(repl)
      ? (found: Found): string => {
          const made = call(repl, new Match(this, this.#matcher, subject, found));
          return charactersOf(made ?? subject.piece(''), this.#isBytes);
        }
      : compileReplacement(charactersOf(repl, this.#isBytes), this.#matcher.parsed);
    let [result, done, count] = ['', 0, 0];
    for (const found of this.#all(subject, asIndex(limit))) {
      result += subject.text.slice(done, found.index) + replace(found);
      done = endOf(found);
      count++;
    }
    return [subject.piece(result + subject.text.slice(done)), count];
  }
}
