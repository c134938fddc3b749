// Reads the fragments of SQL that a catalog only has as text: defaults, CHECK conditions and index expressions.

export interface Token {
  readonly kind: 'word' | 'identifier' | 'string' | 'number' | 'symbol';
  /** Without quotes. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const COMMON_TOKENS = [
  /--[^\n]*|\/\*.*?(?:\*\/|$)/,
  /(?<string>'[^']*(?:''[^']*)*')/,
  /(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?(?![\w$]))/,
  /(?<word>[\w$\u0080-\uffff]+)/,
].map((pattern) => pattern.source);
const createTokenPattern = (identifier: RegExp): RegExp =>
  new RegExp([...COMMON_TOKENS, `(?<identifier>${identifier.source})`, '(?<symbol>::|\\S)'].join('|'), 'gs');
const TOKEN_PATTERNS = {
  postgres: createTokenPattern(/"(?:[^"]|"")*"/),
  sqlite: createTokenPattern(/"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]/),
};
const TOKEN_KINDS = ['word', 'identifier', 'string', 'number', 'symbol'] as const;
/** The words that continue a type name, as in `timestamp without time zone`. */
const TYPE_NAME_WORD = /^(?:varying|precision|with|without|time|zone)$/;

/** SQLite ignores the case of ASCII letters only. */
export const foldCase = (name: string): string => name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());

export const isKeyword = (token: Token | undefined, keyword: string): boolean =>
  token?.kind === 'word' && foldCase(token.text) === keyword;

export const isSymbol = (token: Token | undefined, symbols: string): boolean =>
  token?.kind === 'symbol' && symbols.includes(token.text);

function removeQuotes(text: string): string {
  const quote = text.charAt(0);
  return quote === '[' ? text.slice(1, -1) : text.slice(1, -1).replaceAll(quote + quote, quote);
}

export function tokenizeSql(source: string, dialect: keyof typeof TOKEN_PATTERNS): Token[] {
  return [...source.matchAll(TOKEN_PATTERNS[dialect])].flatMap(({ 0: text, groups, index: start }) => {
    const kind = TOKEN_KINDS.find((name) => groups?.[name] !== undefined);
    if (!kind) return [];
    const isQuoted = kind === 'string' || kind === 'identifier';
    return { kind, text: isQuoted ? removeQuotes(text) : text, start, end: start + text.length };
  });
}

/** Returns the index of the parenthesis that closes the one at `openIndex`. */
export function findClosingParenthesis(tokens: readonly Token[], openIndex: number): number {
  let depth = 0;
  for (let index = openIndex; index < tokens.length; index++) {
    if (isSymbol(tokens[index], '(')) depth++;
    else if (isSymbol(tokens[index], ')') && --depth === 0) return index;
  }
  return tokens.length;
}

/** Removes casts, parentheses and brackets. */
function simplifyTokens(tokens: readonly Token[]): Token[] {
  const result: Token[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index] as Token;
    if (token.kind === 'symbol' && token.text === '::') {
      index += isSymbol(tokens[index + 2], '.') ? 3 : 1;
      while (TYPE_NAME_WORD.test(tokens[index + 1]?.text ?? '') || isSymbol(tokens[index + 1], '(')) {
        index = isSymbol(tokens[index + 1], '(') ? findClosingParenthesis(tokens, index + 1) : index + 1;
      }
    } else if (!isSymbol(token, '()[]')) result.push(token);
  }
  return result;
}

/** Returns the value of a constant expression as text, `null` for NULL, and `undefined` for any other expression. */
export function parseConstant(tokens: readonly Token[]): string | null | undefined {
  const [first, second, third] = simplifyTokens(tokens);
  if (!first || third) return undefined;
  if (second) {
    const isSignedNumber = isSymbol(first, '+-') && second.kind === 'number';
    return isSignedNumber ? `${first.text === '-' ? '-' : ''}${second.text}` : undefined;
  }
  if (first.kind !== 'word') return first.text;
  if (isKeyword(first, 'null')) return null;
  return isKeyword(first, 'true') || isKeyword(first, 'false') ? foldCase(first.text) : undefined;
}

/**
 * Returns the strings of a condition on one column that has the form `column IN ('a', 'b')` or PostgreSQL's
 * `column = ANY (ARRAY['a', 'b'])`, optionally after `column IS NULL OR`.
 */
export function parseChoices(condition: readonly Token[]): string[] | undefined {
  const tokens = simplifyTokens(condition);
  const shape = tokens.map(({ kind, text }) => {
    if (kind === 'string') return "'";
    return kind === 'identifier' ? 'name' : foldCase(text);
  });
  const isList = /^(?:\S+ is null or )?[^\s']+ (?:in|= any array) '(?: , ')*(?: or \S+ is null)?$/;
  if (!isList.test(shape.join(' '))) return undefined;
  return [...new Set(tokens.filter((token) => token.kind === 'string').map((token) => token.text))];
}
