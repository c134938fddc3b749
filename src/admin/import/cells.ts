// Converts the cells of one column of a file to values of a table's column.
import { formatValue, isValidValue, parseValue } from '../../database/catalog/index.js';
import type { CellValue, ColumnInfo } from '../../database/catalog/types.js';
import { formatPlainNumber, trimDecimal } from '../../database/catalog/values.js';
import { type DateOrder, type DecimalMark, parseDateTime, parseDecimal, type StoredValue } from '../../tables/index.js';
import type { AdminContext } from '../options.js';
import { createTranslate, type Translate } from '../text.js';
import { parseArrayCell } from './array-cells.js';
import { ANSWERS, type Answers, type QuestionKind } from './settings.js';
import { convertSerial, formatStoredMoment, toTemporalValue } from './temporal-cells.js';

/** A cell that is invalid, or that needs the answer to `question`. */
export class CellProblem {
  readonly message: string;
  readonly question: QuestionKind | undefined;

  constructor(message: string, question?: QuestionKind) {
    this.message = message;
    this.question = question;
  }
}

/** Null is an empty cell. */
export type Reading = CellValue | CellProblem;

export interface CellSettings {
  readonly answers: Answers;
  readonly uses1904Dates: boolean;
  /** Values with their labels, from the options of the column's field. */
  readonly choices?: readonly (readonly [CellValue, string])[] | undefined;
}

const MISSING_VALUE = /^(?:null|none|n\/a|na|[-–—]|\\N)$/i;
const TRUE_WORDS = /^(?:1|true|t|yes|y|on|ja|j|wahr|oui|vrai|s[ií]|verdadero|sim|vero|waar|はい|是|да|[x✓✔])$/;
const FALSE_WORDS = /^(?:0|false|f|no|n|off|nein|falsch|non|faux|falso|não|nee|onwaar|いいえ|否|нет)$/;
/** A spreadsheet saves a long number in this form, without most of its digits. */
const ROUNDED_INTEGER = /^\d[.,]\d{1,5}E\+(?:1[1-9]|[2-9]\d)$/i;
const SERIAL_NUMBER = /^[1-7]\d{4}(?:[.,]\d+)?$/;
const DAY_AND_MONTH = /(?:^|\s)\d\d?[-/]\d\d?[-/]\d/;
/** What a spreadsheet stores. */
const SIGNIFICANT_DIGITS = 15;
const EXAMPLES = { date: '2026-12-31', time: '14:30', dateTime: '2026-12-31 14:30', instant: '2026-12-31 14:30' };

export const foldText = (text: string): string => text.normalize().toLowerCase().replace(/\s+/g, ' ').trim();

function formatStoredNumber(text: string): string {
  return /^-?\d+$/.test(text) ? text : formatPlainNumber(Number(Number(text).toPrecision(SIGNIFICANT_DIGITS)));
}

/** Returns text that is the same for two values that the database stores alike. */
export function toComparable({ type }: ColumnInfo, value: CellValue | undefined): string {
  if (typeof value !== 'string') return formatValue(value ?? null);
  if (type.kind === 'decimal') return trimDecimal(value);
  return value.includes('\r') ? value.replace(/\r\n?/g, '\n') : value;
}

export class CellReader {
  readonly column: ColumnInfo;
  /** The notations under which alone some cell is valid. */
  readonly evidence: Set<DateOrder | DecimalMark> = new Set();
  readonly #ctx: AdminContext;
  readonly #settings: CellSettings;
  readonly #translate: Translate<'form'>;
  readonly #isNumber: boolean;
  readonly #choices: Map<string, CellValue | undefined> | undefined;

  constructor(ctx: AdminContext, column: ColumnInfo, settings: CellSettings) {
    this.column = column;
    this.#ctx = ctx;
    this.#settings = settings;
    this.#translate = createTranslate(ctx, 'form');
    this.#isNumber = /^(?:integer|float|decimal)$/.test(column.type.kind);
    const choices = settings.choices ?? column.type.choices?.map((choice) => [choice, choice] as const);
    this.#choices = choices && indexChoices(choices);
  }

  /** Records which decimal mark or date order `text` needs. Call it for every cell of the column before `read`. */
  observe(text: string): void {
    let valid: (DateOrder | DecimalMark)[] = [];
    if (this.#isNumber && /[.,]/.test(text))
      valid = ANSWERS.decimalMark.filter((mark) => parseDecimal(text, mark) !== undefined);
    else if (this.column.type.kind in EXAMPLES && DAY_AND_MONTH.test(text))
      valid = ANSWERS.dateOrder.filter((order) => parseDateTime(text, { order }));
    if (valid.length === 1) this.evidence.add(valid[0] as DateOrder | DecimalMark);
  }

  read(text: string, stored?: StoredValue): Reading {
    const { kind } = this.column.type;
    if (stored?.kind === 'error') return new CellProblem(createTranslate(this.#ctx, 'adminImport')('cellError'));
    if (text === '' && !stored) return null;
    if (this.#choices) {
      const choice = this.#choices.get(text) ?? this.#choices.get(foldText(text));
      return choice ?? new CellProblem(this.#describeChoices());
    }
    if (kind === 'text' || kind === 'json' || kind === 'unknown') return this.#check(this.#readText(text, stored));
    const trimmed = text.trim();
    if (!stored && (trimmed === '' || MISSING_VALUE.test(trimmed))) return null;
    if (this.#isNumber) return this.#readNumber(trimmed, stored);
    if (kind in EXAMPLES) return this.#readTemporal(trimmed, stored);
    if (kind === 'array') return this.#check(parseArrayCell(this.column.type, trimmed));
    if (kind !== 'boolean') return this.#check(parseValue(this.column.type, foldText(text)));
    const word = stored?.kind === 'number' ? stored.text : foldText(text);
    if (TRUE_WORDS.test(word) || FALSE_WORDS.test(word)) return TRUE_WORDS.test(word);
    return new CellProblem(createTranslate(this.#ctx, 'adminImport')('notBoolean'));
  }

  #describeChoices(): string {
    const labels = this.#settings.choices?.map(([, label]) => label) ?? this.column.type.choices ?? [];
    const choices = labels.slice(0, 10).join(', ') + (labels.length > 10 ? ', …' : '');
    return createTranslate(this.#ctx, 'adminImport')('notChoice', { choices });
  }

  /** A number keeps its format, such as leading zeros. A date's format depends on the language, so it is not used. */
  #readText(text: string, stored: Exclude<StoredValue, { kind: 'error' }> | undefined): string {
    if (!stored) return text;
    if (stored.kind !== 'number') return formatStoredMoment(stored);
    return text === '' || /E[+-]\d+$/.test(text) ? formatStoredNumber(stored.text) : text;
  }

  /** Returns the answer to `kind`, else what the other cells show, else every possibility. */
  #getCandidates<Kind extends 'dateOrder' | 'decimalMark'>(kind: Kind): (typeof ANSWERS)[Kind][number][] {
    const all: (typeof ANSWERS)[Kind][number][] = [...ANSWERS[kind]];
    const answer = this.#settings.answers[kind];
    const candidates = all.filter((candidate) => (answer ? candidate === answer : this.evidence.has(candidate)));
    return candidates.length > 0 ? candidates : all;
  }

  #readNumber(text: string, stored: StoredValue | undefined): Reading {
    const { type } = this.column;
    if (!stored && type.kind === 'integer' && /^\d{1,15}$/.test(text) && isValidValue(type, +text)) return +text;
    let candidates: string[] = [];
    if (stored?.kind === 'number') candidates = [type.kind === 'float' ? stored.text : formatStoredNumber(stored.text)];
    else if (!stored && !(type.kind === 'integer' && ROUNDED_INTEGER.test(text))) {
      const marks = /[.,]/.test(text) ? this.#getCandidates('decimalMark') : (['.'] as const);
      candidates = marks.flatMap((mark) => parseDecimal(text, mark) ?? []);
    }
    const [number, other] = candidates;
    if (other !== undefined && other !== number) return new CellProblem('', 'decimalMark');
    if (type.kind === 'integer' && (number === undefined || trimDecimal(number).includes('.')))
      return new CellProblem(this.#translate('notInteger'));
    if (number === undefined) return new CellProblem(this.#translate('notNumber', { example: '1234.5' }));
    if (type.kind === 'float') return this.#check(Number(number));
    const trimmed = trimDecimal(number);
    const { scale = Infinity, minimum, maximum } = type;
    if (scale >= 0 && (trimmed.split('.')[1]?.length ?? 0) > scale)
      return new CellProblem(this.#translate('tooManyDecimals', { decimals: scale }));
    if (type.kind === 'decimal') return this.#check(type.scale === undefined ? number : trimmed);
    if (minimum !== undefined && BigInt(trimmed) < minimum)
      return new CellProblem(this.#translate('tooSmall', { min: String(minimum) }));
    if (maximum !== undefined && BigInt(trimmed) > maximum)
      return new CellProblem(this.#translate('tooLarge', { max: String(maximum) }));
    return this.#check(parseValue(type, trimmed));
  }

  #readTemporal(text: string, stored: Exclude<StoredValue, { kind: 'error' }> | undefined): Reading {
    const kind = this.column.type.kind as keyof typeof EXAMPLES;
    const { answers, uses1904Dates } = this.#settings;
    const numberText = stored?.kind === 'number' ? formatStoredNumber(stored.text) : text;
    let source = numberText;
    if (stored && stored.kind !== 'number') source = formatStoredMoment(stored);
    else if (SERIAL_NUMBER.test(numberText))
      source = convertSerial(Number(numberText.replace(',', '.')), uses1904Dates);
    const orders = DAY_AND_MONTH.test(source) ? this.#getCandidates('dateOrder') : (['dmy'] as const);
    const firstYear = Number(answers.firstYear || 2000);
    const [match, other] = orders.flatMap((order) => {
      const parts = parseDateTime(source, { order, firstYear });
      return parts ? { order, parts } : [];
    });
    if (match?.parts.date && !/^\d{4}/.test(source)) {
      if (other && other.parts.date !== match.parts.date) return new CellProblem('', 'dateOrder');
      const earlier = answers.firstYear ? match.parts : parseDateTime(source, { order: match.order, firstYear: 1900 });
      if (earlier?.date !== match.parts.date) return new CellProblem('', 'firstYear');
    }
    const result = match && toTemporalValue(kind, match.parts, this.#ctx.timeZone);
    if (typeof result === 'string') return this.#check(result);
    const key = result?.problem ?? (kind === 'date' ? 'notDate' : kind === 'time' ? 'notTime' : 'notDateTime');
    const parameters = { example: EXAMPLES[kind], time: match?.parts.time ?? '', zone: this.#ctx.timeZone };
    return new CellProblem(this.#translate(key, parameters));
  }

  #check(value: CellValue | undefined): Reading {
    const { type } = this.column;
    if (value !== undefined && isValidValue(type, value)) return value;
    if (typeof value === 'string' && type.maxLength !== undefined && value.length > type.maxLength)
      return new CellProblem(this.#translate('tooLong', { max: type.maxLength }));
    return new CellProblem(createTranslate(this.#ctx, 'admin')('invalidValue', { type: type.sqlName }));
  }
}

/** Maps each value and label, and its folded form unless two choices share that. Exact values take precedence. */
function indexChoices(choices: readonly (readonly [CellValue, string])[]): Map<string, CellValue | undefined> {
  const index = new Map<string, CellValue | undefined>();
  for (const [value, label] of choices) {
    for (const text of [foldText(formatValue(value)), foldText(label)])
      index.set(text, index.has(text) && index.get(text) !== value ? undefined : value);
  }
  for (const [value] of choices) index.set(formatValue(value), value);
  return index;
}

/** A column that shows no decimal mark or date order of its own takes that of the file's other columns. */
export function shareEvidence(readers: readonly CellReader[]): void {
  for (const notations of [ANSWERS.dateOrder, ANSWERS.decimalMark]) {
    const shown = notations.filter((notation) => readers.some(({ evidence }) => evidence.has(notation)));
    if (shown.length === 1) for (const { evidence } of readers) evidence.add(shown[0] as DateOrder | DecimalMark);
  }
}
