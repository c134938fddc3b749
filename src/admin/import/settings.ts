// What the user decides about an import, and what a run of it reports. Both are stored in the page's state.

export const MAX_FILE_BYTES = 50_000_000;
export const MAX_ROW_COUNT = 500_000;
export const MAX_COLUMN_COUNT = 300;
/** A run stops at this many issues. */
export const MAX_ISSUE_COUNT = 100;
const MAX_EXCERPT_LENGTH = 80;

/** The ambiguities that only the user can resolve, each with its possible answers. */
export const ANSWERS = {
  dateOrder: ['dmy', 'mdy'],
  firstYear: ['1930', '1900', '2000'],
  decimalMark: ['.', ','],
  reference: ['key', 'title'],
} as const;

export type QuestionKind = keyof typeof ANSWERS;

/** An empty answer is one that the user has not given. */
export type Answers = { -readonly [Kind in QuestionKind]: (typeof ANSWERS)[Kind][number] | '' };

export interface ColumnSettings extends Answers {
  /** The name of the table's column. Empty for a column of the file that is not imported. */
  target: string;
}

export interface ImportSettings {
  /** Empty for UTF-8, or the encoding of the byte order mark. */
  encoding: string;
  /** These two are null until they have been detected. A `headerLine` of 0 means that there are no headings. */
  sheetIndex: number | null;
  headerLine: number | null;
  /** By column of the file. */
  columns: ColumnSettings[];
  /** The `id` of a `MatchKey`. Empty if every row is inserted. */
  matchKey: string;
}

/** `line` is absent for the whole file, and `heading` for a whole row. */
export interface Issue {
  readonly message: string;
  readonly line?: number | undefined;
  readonly heading?: string | undefined;
  readonly text?: string | undefined;
}

/** `line` and `text` are those of the first ambiguous cell. */
export interface Question {
  readonly kind: QuestionKind;
  readonly columnIndex: number;
  readonly line: number;
  readonly text: string;
}

export type RowAction = 'insert' | 'update' | 'unchanged';

export type Counts = Record<RowAction, number>;

/** A row as it would be stored. `cells` are those of the imported columns; `previous` is set if one changes. */
export interface SampleRow {
  readonly line: number;
  readonly action: RowAction;
  readonly cells: readonly { readonly text: string; readonly previous: string | null }[];
}

export type Outcome =
  | { readonly kind: 'previewed'; readonly counts: Counts; readonly samples: readonly SampleRow[] }
  | { readonly kind: 'rejected'; readonly issues: readonly Issue[]; readonly questions: readonly Question[] }
  | { readonly kind: 'imported'; readonly counts: Counts }
  | { readonly kind: 'unknownEncoding' }
  | { readonly kind: 'alreadyImported' };

/** Ends a run, and rolls back its transaction. */
export class ImportRejection extends Error {
  readonly outcome: Outcome;

  constructor(issues: readonly Issue[], questions: readonly Question[] = []) {
    super(`The import was rejected with ${issues.length} issues and ${questions.length} questions`);
    const sorted = issues.toSorted((one, other) => (one.line ?? 0) - (other.line ?? 0));
    this.outcome = { kind: 'rejected', issues: sorted.slice(0, MAX_ISSUE_COUNT), questions };
  }
}

export const createCounts = (): Counts => ({ insert: 0, update: 0, unchanged: 0 });

export const toExcerpt = (text: string): string =>
  text.length > MAX_EXCERPT_LENGTH ? `${text.slice(0, MAX_EXCERPT_LENGTH).toWellFormed()}…` : text;
