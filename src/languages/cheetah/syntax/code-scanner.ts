import type { Expression, FString, Placeholder } from '../../../python/syntax/ast.js';
import type { Code, Splice } from '../../../python/syntax/code.js';
import { endOfString, KEYWORDS } from '../../../python/syntax/lexer.js';
import { StringLiteral } from '../../../python/syntax/literals.js';
import { type Arguments, type ParseOptions, parseArguments, parseExpression } from '../../../python/syntax/parse.js';
import { CALLED_BY_NAME, DICT_METHOD_NAMES } from '../runtime/members.js';
import type { CompilerSettings } from '../runtime/settings.js';
import { Cursor, isBreak, startsName } from './cursor.js';
import { inLocals, isIntrospection, orIntrospection } from './introspection.js';

/** What governs the reading of code at some point in a template. */
export interface Dialect extends ParseOptions {
  readonly settings: Readonly<CompilerSettings>;
  readonly exact: boolean;
}

export interface ScanOptions {
  /** `$` is dropped and names are Python's, as in an assignment's target. */
  readonly isPlain?: boolean;
  /** A sticky pattern that ends the code when it matches outside brackets. */
  readonly until?: RegExp;
}

/** A `$placeholder` in text. */
export interface PlaceholderTag {
  readonly value: Expression;
  readonly filterKeywords: Arguments['keywords'];
  readonly isSilent: boolean;
  /** `''` for `$*name`, `'5m'` for `$*5m*name`. */
  readonly cacheInterval: string | undefined;
}

const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };
const WORD = /[\w\x80-\uffff]+/y;
const DOTTED_NAME = /[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*/y;
/** An `=` on a later line is text. */
const ASSIGNED_NAME = /\w+[ \t\f]*=(?!=)/y;
const FILTER_ARGUMENTS = /,\s*(?:\*\*|[^\w\s'"([{]{0,4}\w+\s*=(?!=))/y;
const MODIFIERS = /(!?)(\*(?:((?:\d+(?:\.\d*)?|\.\d+)[smhdw]?)\*)?)?/y;
const AFTER_SILENT_MARK = /(?:[{([][ \t\f]*)?[A-Za-z_]/y;
const AFTER_MODIFIERS = /[A-Za-z_]|[{([][^)}\]]/y;
const TRANSLATORS = new Set(['_', 'N_', 'ngettext']);
const CONSTANTS = new Map([
  ['None', null],
  ['True', true],
  ['False', false],
]);

/**
 * Finds where a piece of embedded Python ends, and notes the placeholders in it for the Python parser.
 * The code starts where the cursor stands when the scanner is made.
 */
export class CodeScanner {
  readonly #cursor: Cursor;
  readonly #dialect: Dialect;
  readonly #start: number;
  readonly #splices = new Map<number, Splice>();
  /** Where a `$` is to be read as white space. */
  readonly #dropped: number[] = [];
  #depth = 0;

  constructor(cursor: Cursor, dialect: Dialect) {
    this.#cursor = cursor;
    this.#dialect = dialect;
    this.#start = cursor.index;
  }

  /** All that has been scanned. */
  get code(): Code {
    const { source, text, index, offsetOf } = this.#cursor;
    const start = this.#start;
    const { length } = this.#dialect.settings.cheetahVarStartToken;
    let copy = '';
    for (const dropped of this.#dropped) copy += text.slice(start + copy.length, dropped) + ' '.repeat(length);
    copy += text.slice(start + copy.length, index);
    return { source, text: copy, offsetOf: (inner) => offsetOf(start + inner), splices: this.#splices };
  }

  /** Scans to the end of a directive. */
  directive(options: ScanOptions = {}): this {
    this.#scan(options, this.#dialect.settings.directiveEndToken);
    return this;
  }

  /** Scans to the bracket that closes the one at `open`, and stops before it. */
  enclosed(open: number, options: ScanOptions = {}): this {
    const cursor = this.#cursor;
    if (++this.#depth > this.#dialect.nesting) {
      throw cursor.fault('brackets are nested more deeply than the nesting limit allows', open, 'limit-exceeded');
    }
    this.#scan(options);
    this.#depth--;
    const bracket = cursor.text.charAt(open);
    if (cursor.isAtEnd) throw cursor.fault(`"${bracket}" is never closed; expected "${CLOSERS[bracket]}"`, open);
    if (cursor.peek() !== CLOSERS[bracket] && !(options.until && cursor.match(options.until))) {
      throw cursor.expected(`"${CLOSERS[bracket]}"`);
    }
    return this;
  }

  /** Scans names, dots, calls and subscripts. `from` is where the placeholder's `$` stands, if it is in the code. */
  chain(from = this.#cursor.index, isPlain = false): this {
    const cursor = this.#cursor;
    this.#names(from, true, isPlain);
    for (;;) {
      // A call ends the brackets; a subscript takes all that follow.
      if (cursor.peek() === '(') this.#brackets(isPlain);
      else while (cursor.peek() === '[' || cursor.peek() === '(') this.#brackets(isPlain);
      const dot = cursor.index;
      if (cursor.peek() === '.' && startsName(cursor.peek(1))) cursor.index++;
      else if (!startsName(cursor.peek()) || KEYWORDS.has(cursor.match(WORD)?.[0] ?? '')) return this;
      this.#names(dot, false, isPlain);
    }
  }

  #names(from: number, isFirst: boolean, isPlain: boolean): void {
    const cursor = this.#cursor;
    const { useNameMapper, useSearchList, useAutocalling } = this.#dialect.settings;
    const isMapped = useNameMapper && !isPlain;
    let index = cursor.index;
    let start = from;
    const path = cursor.read(DOTTED_NAME);
    for (const name of path.split('.')) {
      const isRoot = isFirst && start === from;
      const at = cursor.offsetOf(isRoot ? from : index);
      const end = index + name.length;
      const calls = isMapped && useAutocalling && !(end === cursor.index && cursor.peek() === '(');
      const called = (value: Expression): Expression => (calls ? { kind: 'AutoCall', value, at } : value);
      const endInCode = end - this.#start;
      let splice: Splice;
      if (!isRoot) {
        const extend = (object: Expression): Expression =>
          called(
            isMapped ? { kind: 'MappedAttribute', object, name, path, at } : { kind: 'Attribute', object, name, at },
          );
        splice = { end: endInCode, levels: 1, extend };
      } else if (CONSTANTS.has(name)) {
        splice = { end: endInCode, levels: 1, atom: { kind: 'Constant', value: CONSTANTS.get(name) ?? null, at } };
      } else if (isMapped && useSearchList && name !== 'self') {
        const { exact } = this.#dialect;
        const isGuideMethod = !exact && name === path && cursor.peek() === '(' && CALLED_BY_NAME.has(name);
        const atom: Placeholder = { kind: 'Placeholder', name, path: isGuideMethod ? `${name}()` : path, at };
        const found = exact && DICT_METHOD_NAMES.has(name) ? inLocals(atom) : atom;
        const isBuiltin = name === path && isIntrospection(cursor, name);
        splice = { end: endInCode, levels: 1, atom: isBuiltin ? orIntrospection(atom) : called(found) };
      } else splice = { end: endInCode, levels: 1, atom: { kind: 'Name', name, at } };
      this.#splices.set(start - this.#start, splice);
      start = end;
      index = end + 1;
    }
  }

  #brackets(isPlain: boolean): void {
    this.enclosed(this.#cursor.index++, { isPlain });
    this.#cursor.index++;
  }

  /** Without an `endToken` the code is inside brackets, and runs over line ends. */
  #scan({ isPlain = false, until }: ScanOptions, endToken?: string): void {
    const cursor = this.#cursor;
    const dollar = this.#dialect.settings.cheetahVarStartToken;
    /** The word or mark that ends a run of names being bound, such as the `in` after `for`. */
    let bindsUntil = '';
    while (!cursor.isAtEnd) {
      const character = cursor.peek();
      if (endToken !== undefined && (isBreak(character) || cursor.sees(endToken))) return;
      if (bindsUntil !== ':' && until && cursor.match(until)) return;
      if (cursor.sees(dollar) && this.#placeholder(dollar, isPlain || bindsUntil !== '')) continue;
      if (character in CLOSERS) this.#brackets(isPlain || bindsUntil !== '');
      else if (')]}'.includes(character)) return;
      else if (character === '"' || character === "'") this.#skipString();
      else if (character === '#') cursor.restOfLine();
      else if (cursor.take('\\')) cursor.takeBreak();
      else {
        const word = this.#word(isPlain);
        if (word === bindsUntil) bindsUntil = '';
        else if (word === 'for') bindsUntil = 'in';
        else if (word === 'lambda') bindsUntil = ':';
        else if (word === 'as') bindsUntil = ',';
      }
    }
  }

  /** An unclosed string is left for the Python parser, because some directives ignore their code. */
  #skipString(): void {
    const cursor = this.#cursor;
    const end = endOfString(cursor.text, cursor.index);
    if (end >= 0 && end <= cursor.end) cursor.index = end;
    else if (cursor.sees(cursor.peek().repeat(3))) throw cursor.fault('this string is never closed');
    else cursor.restOfLine();
  }

  /** Moves past a word, or else one character. */
  #word(isPlain: boolean): string {
    const cursor = this.#cursor;
    const start = cursor.index;
    const word = cursor.read(WORD) || cursor.text.charAt(cursor.index++);
    const next = cursor.peek();
    if (word === 'c' && (next === '"' || next === "'")) this.#placeholderString(start);
    else if (next === '(' && TRANSLATORS.has(word) && cursor.text[start - 1] !== '.') {
      // Translators belong to the template object, so they are searched for even without a `$`.
      cursor.index = start;
      this.#names(start, true, isPlain);
    } else if (word === 'vars' && isIntrospection(cursor, word) && cursor.text[start - 1] !== '.') {
      const atom = orIntrospection({ kind: 'Name', name: word, at: cursor.offsetOf(start) });
      this.#splices.set(start - this.#start, { end: cursor.index - this.#start, levels: 1, atom });
    }
    return word;
  }

  #placeholder(dollar: string, isPlain: boolean): boolean {
    const cursor = this.#cursor;
    const start = cursor.index;
    const next = cursor.peek(dollar.length);
    if (startsName(next) || (next === '*' && isPlain)) {
      cursor.index += dollar.length;
      if (isPlain || cursor.match(ASSIGNED_NAME)) this.#dropped.push(start);
      else this.chain(start);
      return true;
    }
    if (dollar !== '$' || !/[{([*!]/.test(next)) return false;
    throw cursor.fault(`"$${next}" belongs in text; inside an expression or directive write a plain $name`);
  }

  /** `c'text with $placeholders'` */
  #placeholderString(start: number): void {
    const cursor = this.#cursor;
    const { source, text, offsetOf, index: quote } = cursor;
    const end = endOfString(text, quote);
    if (end < 0 || end > cursor.end) throw cursor.fault('this string is never closed');
    cursor.index = end;
    // Cheetah leaves the backslashes of these strings as they are.
    const written = `${this.#dialect.exact ? 'r' : ''}${text.slice(quote, end)}`;
    const literal = new StringLiteral({ source, text, offsetOf }, end - written.length, written);
    const inner = new Cursor(source, literal.text, (index) => offsetOf(Math.min(quote + 1 + index, end - 1)));
    const dialect = { ...this.#dialect, nesting: this.#dialect.nesting >> 1 };
    const dollar = dialect.settings.cheetahVarStartToken;
    const parts: FString['parts'] = [];
    let piece = '';
    while (!inner.isAtEnd) {
      if (seesPlaceholder(inner, dollar)) {
        parts.push(piece, { value: readPlaceholder(inner, dialect).value, conversion: 's' });
        piece = '';
      } else piece += inner.text.charAt(inner.index++);
    }
    const atom: FString = { kind: 'FString', parts: [...parts, piece], at: offsetOf(start) };
    this.#splices.set(start - this.#start, { end: end - this.#start, levels: 1, atom });
  }
}

/** Cheetah makes a statement of a value, so a semicolon may end it, as in `let x = #echo $x;`. */
export function parseValue(code: Code, dialect: Dialect): Expression {
  const text = code.text.trimEnd();
  return parseExpression(text.endsWith(';') ? { ...code, text: text.slice(0, -1) } : code, dialect);
}

export function seesPlaceholder(cursor: Cursor, dollar: string): boolean {
  const modifiers = cursor.seesUnescaped(dollar) ? cursor.match(MODIFIERS, dollar.length) : null;
  if (!modifiers) return false;
  return cursor.match(modifiers[1] ? AFTER_SILENT_MARK : AFTER_MODIFIERS, dollar.length + modifiers[0].length) !== null;
}

/** Reads the placeholder that `seesPlaceholder` has found. */
export function readPlaceholder(cursor: Cursor, dialect: Dialect, parse = parseValue): PlaceholderTag {
  const dollar = cursor.index;
  cursor.index += dialect.settings.cheetahVarStartToken.length;
  const [modifiers, silent, cached, interval = ''] = cursor.match(MODIFIERS) as RegExpExecArray;
  const [isSilent, cacheInterval] = [silent !== '', cached && interval];
  const open = cursor.index + modifiers.length;
  if (startsName(cursor.text.charAt(open))) {
    cursor.index = dollar;
    const scanner = new CodeScanner(cursor, dialect);
    cursor.index = open;
    return { isSilent, cacheInterval, value: parse(scanner.chain(dollar).code, dialect), filterKeywords: [] };
  }
  cursor.index = open + 1;
  cursor.skipBlanks();
  const scanner = new CodeScanner(cursor, dialect);
  const first = cursor.match(/(?:not|lambda)\s|[rbfu]{1,2}['"]|c['"]/iy) ? '' : cursor.peek();
  if (startsName(first)) scanner.chain();
  const until = startsName(first) && cursor.match(/[ \t\f]*,/y) ? /,/y : FILTER_ARGUMENTS;
  const value = parse(scanner.enclosed(open, { until }).code, dialect);
  const filter = cursor.take(',')
    ? parseArguments(new CodeScanner(cursor, dialect).enclosed(open).code, dialect)
    : null;
  cursor.index++;
  return { isSilent, cacheInterval, value, filterKeywords: filter?.keywords ?? [] };
}
