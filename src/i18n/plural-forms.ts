import { ApplicationError } from '../errors/classes.js';
import { parseLanguageTag } from './language-tag.js';

/** Evaluates with C's `unsigned long`. */
type Rule = (n: bigint) => bigint;

const MAX_RULE_LENGTH = 1000;
/** Every plural category that has an integer has one of these. */
const SAMPLE_INTEGERS = Array.from({ length: 101 }, (_, index) => index + 1);

/** C's binary operators, from the loosest binding to the tightest. */
const LEVELS: readonly Readonly<Record<string, (a: bigint, b: bigint) => bigint | boolean>>[] = [
  { '||': (a, b) => a !== 0n || b !== 0n },
  { '&&': (a, b) => a !== 0n && b !== 0n },
  { '==': (a, b) => a === b, '!=': (a, b) => a !== b },
  { '<': (a, b) => a < b, '<=': (a, b) => a <= b, '>': (a, b) => a > b, '>=': (a, b) => a >= b },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => b && a / b, '%': (a, b) => b && a % b },
];

/** Reads the C expression of a catalogue's Plural-Forms header, which picks a form for the number `n`. */
function parsePluralRule(text: string, filename: string): Rule {
  const tokens = (text.match(/\d+|[=!<>]=|&&|\|\||\S/g) ?? []).reverse();
  const reject = (): never => {
    throw new ApplicationError('bad-data', `${filename}: "${text.slice(0, 200)}" is not a rule for plural forms`);
  };
  const take = (token: string): boolean => tokens.at(-1) === token && tokens.pop() !== undefined;

  function operand(): Rule {
    if (take('n')) return (n) => n;
    if (take('!')) {
      const inner = operand();
      return (n) => BigInt(inner(n) === 0n);
    }
    if (take('(')) {
      const inner = choice();
      return take(')') ? inner : reject();
    }
    const digits = tokens.pop() ?? '';
    const value = /^\d/.test(digits) ? BigInt(digits) : reject();
    return () => value;
  }

  function operation(level: number): Rule {
    const operators = LEVELS[level];
    if (operators === undefined) return operand();
    let rule = operation(level + 1);
    for (let apply = operators[tokens.at(-1) ?? '']; apply; apply = operators[tokens.at(-1) ?? '']) {
      tokens.pop();
      const [combine, left, right] = [apply, rule, operation(level + 1)];
      rule = (n) => BigInt.asUintN(64, BigInt(combine(left(n), right(n))));
    }
    return rule;
  }

  function choice(): Rule {
    const test = operation(0);
    if (!take('?')) return test;
    const ifTrue = choice();
    const ifFalse = take(':') ? choice() : reject();
    return (n) => (test(n) !== 0n ? ifTrue(n) : ifFalse(n));
  }

  const rule = text.length > MAX_RULE_LENGTH ? reject() : choice();
  return tokens.length === 0 ? rule : reject();
}

/**
 * Gettext's rules are defined for integers only, so a fraction is replaced by an integer of the same CLDR category: 1.5 is
 * singular in French and plural in German. Where there is none, or `language` is unknown, it takes the form of 2.
 */
function createFractionMapper(language: string): (count: number) => number {
  const tag = parseLanguageTag(language)?.locale.baseName;
  if (!tag) return () => 2;
  let rules: Intl.PluralRules | undefined;
  return (count) => {
    if (!rules && Intl.PluralRules.supportedLocalesOf(tag).length === 0) return 2;
    rules ??= new Intl.PluralRules(tag, { maximumFractionDigits: 20 });
    const category = rules.select(count);
    return SAMPLE_INTEGERS.find((integer) => rules?.select(integer) === category) ?? 2;
  };
}

/** Returns a function from a count to the index of its plural form, for the catalogue whose header entry is `header`. */
export function createPluralSelector(header: string, filename: string): (count: number) => number {
  const declaration = /^Plural-Forms:(.*)/im.exec(header)?.[1] ?? '';
  // A .pot file has the placeholders INTEGER and EXPRESSION.
  const expression = /\bplural\s*=([^;]+)/.exec(declaration)?.[1]?.trim() ?? 'EXPRESSION';
  const rule = parsePluralRule(expression === 'EXPRESSION' ? 'n != 1' : expression, filename);
  const formCount = Number(/\bnplurals\s*=\s*(\d+)/.exec(declaration)?.[1] ?? Number.POSITIVE_INFINITY);
  const mapFraction = createFractionMapper(/^Language: *(\S*)/im.exec(header)?.[1] ?? '');
  return (count) => {
    const magnitude = Math.abs(Number(count));
    const index = Number(rule(BigInt(Number.isInteger(magnitude) ? magnitude : mapFraction(magnitude))));
    return index < formCount ? index : 0;
  };
}
