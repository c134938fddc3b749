import { DEFAULT_TEMPLATE_LIMITS } from '../../../errors/limits.js';
import { repr, ValueError } from '../../values/index.js';
import { patternError } from './error.js';
import { CONTROL_ESCAPES, isIdentifier, Reader } from './reader.js';
import {
  type Anchor,
  ASCII,
  type Category,
  type CharacterSet,
  DOTALL,
  IGNORECASE,
  LOCALE,
  MULTILINE,
  type Node,
  type ParsedPattern,
  type Range,
  UNICODE,
  VERBOSE,
  widthOf,
} from './tree.js';

const FLAG_LETTERS: Readonly<Record<string, number>> = {
  a: ASCII,
  i: IGNORECASE,
  L: LOCALE,
  m: MULTILINE,
  s: DOTALL,
  u: UNICODE,
  x: VERBOSE,
};
const ALPHABET_FLAGS = ASCII | LOCALE | UNICODE;
const HEX_DIGITS: Readonly<Record<string, number>> = { x: 2, u: 4, U: 8 };
const UNBOUNDED = Number.POSITIVE_INFINITY;
const REPEATS: Readonly<Record<string, Range>> = { '*': [0, UNBOUNDED], '+': [1, UNBOUNDED], '?': [0, 1] };

const codeOf = (character: string): number => character.codePointAt(0) as number;

class Parser extends Reader {
  readonly #isBytes: boolean;
  readonly #names = new Map<string, number>();
  /** By group number; undefined while the group is open. */
  readonly #widths: (Range | undefined)[] = [undefined];
  readonly #conditions: [group: number, position: number][] = [];
  #flags: number;
  #depth = 0;

  constructor(pattern: string, flags: number, isBytes: boolean) {
    super(pattern);
    this.#flags = flags;
    this.#isBytes = isBytes;
  }

  parse(): ParsedPattern {
    const root = this.#choice();
    const flags = this.#checkedFlags();
    if (this.peek() !== '') this.fail('unbalanced parenthesis');
    for (const [group, position] of this.#conditions) {
      if (group >= this.#widths.length) this.fail(`invalid group reference ${group}`, position);
    }
    return { root, flags, groupCount: this.#widths.length - 1, groupNames: this.#names };
  }

  #checkedFlags(): number {
    const flags = this.#flags;
    if (this.#isBytes) {
      if (flags & UNICODE) throw new ValueError('cannot use UNICODE flag with a bytes pattern');
      return flags;
    }
    if (flags & LOCALE) throw new ValueError('cannot use LOCALE flag with a str pattern');
    if (flags & ASCII && flags & UNICODE) throw new ValueError('ASCII and UNICODE flags are incompatible');
    return flags & ASCII ? flags : flags | UNICODE;
  }

  get #nodeFlags(): number {
    return this.#isBytes ? this.#flags | ASCII : this.#flags;
  }

  #choice(): Node {
    const items = [this.#sequence(this.#depth === 0)];
    while (this.accept('|')) items.push(this.#sequence(false));
    return items.length === 1 ? (items[0] as Node) : { kind: 'choice', items };
  }

  #sequence(startsPattern: boolean): Node {
    const items: Node[] = [];
    let repeated: Node | undefined;
    while (!['', '|', ')'].includes(this.peek())) {
      const start = this.position;
      const character = this.take();
      if (this.#flags & VERBOSE && this.#skipsLayout(character)) continue;
      const bounds = character === '{' ? this.#bounds() : REPEATS[character];
      if (bounds) {
        const body = items.pop();
        if (body === undefined || body.kind === 'anchor') this.fail('nothing to repeat', start);
        if (body === repeated) this.fail('multiple repeat', start);
        repeated = this.#repeat(body, bounds);
        items.push(repeated);
      } else {
        const item = character === '(' ? this.#group(startsPattern && items.length === 0) : this.#atom(character);
        if (item) items.push(item);
      }
    }
    return { kind: 'sequence', items };
  }

  #skipsLayout(character: string): boolean {
    if (character === '#') this.#skipComment('\n');
    return '# \t\n\r\v\f'.includes(character);
  }

  /** Even in a comment, a backslash hides the next character. */
  #skipComment(terminator: string): void {
    while (this.peek() !== terminator && this.peek() !== '') {
      if (this.take() === '\\') this.takeEscaped();
    }
  }

  /** A brace that does not start a count is an ordinary character. */
  #bounds(): Range | undefined {
    const start = this.position;
    const low = this.takeWhile(/\d/);
    const high = this.accept(',') ? this.takeWhile(/\d/) : low;
    if (this.position === start || !this.accept('}')) {
      this.position = start;
      return undefined;
    }
    const bounds: Range = [Number(low), high === '' ? UNBOUNDED : Number(high)];
    if (Math.max(Number(low), Number(high)) >= 2 ** 32 - 1) this.fail('the repetition number is too large', start);
    if (bounds[1] < bounds[0]) this.fail('min repeat greater than max repeat', start);
    return bounds;
  }

  #repeat(body: Node, [min, max]: Range): Node {
    const lazy = this.accept('?');
    if (lazy || !this.accept('+')) return { kind: 'repeat', body, min, max, lazy };
    // A possessive repeat never goes back into a turn that it has finished.
    return { kind: 'atomic', body: { kind: 'repeat', body: { kind: 'atomic', body }, min, max, lazy } };
  }

  #set(members: readonly (Range | Category)[], negated = false): CharacterSet {
    const ranges = members.filter((member) => typeof member !== 'string');
    const categories = members.filter((member) => typeof member === 'string');
    return { kind: 'set', negated, ranges, categories, flags: this.#nodeFlags };
  }

  #single(member: number | Category): CharacterSet {
    return this.#set([typeof member === 'number' ? [member, member] : member]);
  }

  #atom(character: string): Node {
    if (character === '[') return this.#bracketed();
    if (character === '.') return this.#set(this.#flags & DOTALL ? [] : [[10, 10]], true);
    if (character === '^' || character === '$') return { kind: 'anchor', symbol: character, flags: this.#nodeFlags };
    if (character !== '\\') return this.#single(codeOf(character));

    const start = this.position - 1;
    const letter = this.takeEscaped();
    if ('AZbB'.includes(letter)) return { kind: 'anchor', symbol: letter as Anchor['symbol'], flags: this.#nodeFlags };
    if (!/\d/.test(letter) || this.startsOctal(letter)) return this.#single(this.#escape(letter));
    const index = Number(letter + this.takeWhile(/\d/, 1));
    if (index >= this.#widths.length) this.fail(`invalid group reference ${index}`, start + 1);
    return this.#reference(index, start);
  }

  #reference(index: number, position: number): Node {
    const width = this.#widths[index] ?? this.fail('cannot refer to an open group', position);
    return { kind: 'reference', index, width, flags: this.#nodeFlags };
  }

  #escape(letter: string): number | Category {
    const start = this.position - 2;
    if ('dDsSwW'.includes(letter)) return letter as Category;
    if (/[0-7]/.test(letter)) return this.takeOctal(letter);
    const length = this.#isBytes && letter !== 'x' ? undefined : HEX_DIGITS[letter];
    if (length) {
      const digits = this.takeWhile(/[\da-f]/i, length);
      if (digits.length < length) this.fail(`incomplete escape ${this.since(start)}`, start);
      const code = Number.parseInt(digits, 16);
      if (code <= 0x10ffff) return code;
    }
    if (letter === 'N' && this.peek() === '{') this.fail('\\N{name} is not supported; write \\uXXXX instead', start);
    const control = CONTROL_ESCAPES[letter];
    if (control === undefined && /[a-zA-Z\d]/.test(letter)) this.fail(`bad escape ${this.since(start)}`, start);
    return control ?? codeOf(letter);
  }

  #bracketed(): CharacterSet {
    const opening = this.position - 1;
    const negated = this.accept('^');
    const members: (Range | Category)[] = [];
    const member = (): number | Category => {
      const character = this.take() || this.fail('unterminated character set', opening);
      return character === '\\' ? this.#escape(this.takeEscaped()) : codeOf(character);
    };
    do {
      const start = this.position;
      const first = member();
      if (this.peek(1) !== ']' && this.accept('-')) {
        const last = member();
        if (typeof first === 'string' || typeof last === 'string' || last < first) {
          this.fail(`bad character range ${this.since(start)}`, start);
        }
        members.push([first, last]);
      } else {
        members.push(typeof first === 'string' ? first : [first, first]);
      }
    } while (!this.accept(']'));
    return this.#set(members, negated);
  }

  /** Reads up to and over the closing parenthesis. */
  #inside<Result>(opening: number, read: () => Result): Result {
    if (++this.#depth > DEFAULT_TEMPLATE_LIMITS.nesting) this.fail('groups are nested too deeply', opening);
    const result = read();
    this.#depth--;
    if (!this.accept(')')) this.fail('missing ), unterminated subpattern', opening);
    return result;
  }

  #body(opening: number): Node {
    return this.#inside(opening, () => this.#choice());
  }

  #more(): string {
    return this.take() || this.fail('unexpected end of pattern');
  }

  #group(startsPattern: boolean): Node | undefined {
    const opening = this.position - 1;
    if (!this.accept('?')) return this.#capture(opening);
    let marker = this.#more();
    if (marker === 'P' || marker === '<') marker += this.#more();
    switch (marker) {
      case ':':
        return this.#body(opening);
      case '>':
        return { kind: 'atomic', body: this.#body(opening) };
      case '=':
      case '!':
      case '<=':
      case '<!':
        return this.#look(marker, opening);
      case '#':
        this.#skipComment(')');
        return this.accept(')') ? undefined : this.fail('missing ), unterminated comment', opening);
      case 'P<':
        return this.#capture(opening, this.#name('>'));
      case 'P=':
        return this.#reference(this.#numberOf(this.#name(')'), opening + 4), opening + 4);
      case '(':
        return this.#conditional(opening);
    }
    if (marker !== '-' && !FLAG_LETTERS[marker]) this.fail(`unknown extension ?${marker}`, opening + 1);
    this.position--;
    return this.#flagGroup(opening, startsPattern);
  }

  #name(terminator: string, allowsNumber = false): string {
    const start = this.position;
    const name = this.takeName(terminator);
    if (isIdentifier(name) || (allowsNumber && /^\d+$/.test(name))) return name;
    return this.fail(`bad character in group name ${repr(name)}`, start);
  }

  #numberOf(name: string, position: number): number {
    return this.#names.get(name) ?? this.fail(`unknown group name ${repr(name)}`, position);
  }

  #capture(opening: number, name?: string): Node {
    const index = this.#widths.push(undefined) - 1;
    if (name !== undefined) {
      const earlier = this.#names.get(name);
      if (earlier) {
        this.fail(`redefinition of group name ${repr(name)} as group ${index}; was group ${earlier}`, opening + 4);
      }
      this.#names.set(name, index);
    }
    const body = this.#body(opening);
    this.#widths[index] = widthOf(body);
    return { kind: 'group', index, body };
  }

  #look(marker: string, opening: number): Node {
    const body = this.#body(opening);
    const behind = marker.startsWith('<');
    const [least, most] = widthOf(body);
    if (behind && least !== most) throw patternError('look-behind requires fixed-width pattern');
    return { kind: 'look', behind, negated: marker.endsWith('!'), body };
  }

  #conditional(opening: number): Node {
    const start = this.position;
    const name = this.#name(')', true);
    const index = isIdentifier(name) ? this.#numberOf(name, start) : Number(name);
    if (index === 0) this.fail('bad group number', start);
    this.#conditions.push([index, start]);
    return this.#inside(opening, () => {
      const yes = this.#sequence(false);
      const no: Node = this.accept('|') ? this.#sequence(false) : { kind: 'sequence', items: [] };
      if (this.peek() === '|') this.fail('conditional backref with more than two branches');
      return { kind: 'conditional', index, items: [yes, no] };
    });
  }

  #flagLetters(terminators: string, missing: string): number {
    let flags = 0;
    while (FLAG_LETTERS[this.peek()]) flags |= FLAG_LETTERS[this.take()] as number;
    if (this.peek() === '' || !terminators.includes(this.peek())) {
      this.fail(/[a-z]/i.test(this.peek()) ? 'unknown flag' : missing);
    }
    return flags;
  }

  #flagGroup(opening: number, startsPattern: boolean): Node | undefined {
    const added = this.#flagLetters('-:)', 'missing -, : or )');
    const alphabet = added & ALPHABET_FLAGS;
    if (alphabet & (this.#isBytes ? UNICODE : LOCALE)) {
      const misuse = this.#isBytes ? "'u' flag with a bytes" : "'L' flag with a str";
      this.fail(`bad inline flags: cannot use ${misuse} pattern`);
    }
    if (alphabet & (alphabet - 1)) this.fail("bad inline flags: flags 'a', 'u' and 'L' are incompatible");
    if (this.accept(')')) {
      if (!startsPattern) this.fail('global flags not at the start of the expression', opening);
      this.#flags |= added;
      return undefined;
    }
    let removed = 0;
    if (this.accept('-')) {
      removed = this.#flagLetters(':', FLAG_LETTERS[this.peek()] ? 'missing :' : 'missing flag');
      if (removed === 0) this.fail('missing flag');
    }
    if (removed & ALPHABET_FLAGS) this.fail("bad inline flags: cannot turn off flags 'a', 'u' and 'L'");
    if (removed & added) this.fail('bad inline flags: flag turned on and off');
    this.take();
    const outer = this.#flags;
    this.#flags = ((alphabet ? outer & ~ALPHABET_FLAGS : outer) | added) & ~removed;
    const body = this.#body(opening);
    this.#flags = outer;
    return body;
  }
}

/** Reads a pattern in Python's syntax. A bytes pattern is given as Latin-1 text. */
export function parsePattern(pattern: string, flags: number, isBytes: boolean): ParsedPattern {
  return new Parser(pattern, flags, isBytes).parse();
}
