import { ApplicationError, UserError } from '../../errors/classes.js';
import { didYouMean } from '../../errors/suggest.js';

/** One message of a failed validation. */
export interface FormIssue {
  readonly message: string;
  /** The field's label and attribute, unless the message is about a whole row or form. */
  readonly label?: string;
  readonly attr?: string;
  /** In a table, the row's number, from 1. */
  readonly row?: number;
}

/** Thrown by a field that rejects its text. The user sees the message. */
export class FieldValidationError extends UserError {
  override name = 'FieldValidationError';

  constructor(message: string) {
    super('validation-failed', message, { status: 422 });
  }
}

const MAX_QUOTED_ISSUE_COUNT = 5;

function describe(issues: readonly FormIssue[]): string {
  const quoted = issues.slice(0, MAX_QUOTED_ISSUE_COUNT).map(({ label, row, message }) => {
    const position = [label, row && `row ${row}`].filter(Boolean).join(', ');
    return position ? `${position}: ${message}` : message;
  });
  return (
    quoted.join(' ') +
    (issues.length > MAX_QUOTED_ISSUE_COUNT ? ` (${issues.length - MAX_QUOTED_ISSUE_COUNT} more)` : '')
  );
}

/** Thrown by a form's `validate` and `merge`, with every message. */
export class FormValidationError extends UserError {
  override name = 'FormValidationError';
  readonly issues: readonly FormIssue[];

  constructor(issues: string | readonly FormIssue[]) {
    const list = typeof issues === 'string' ? [{ message: issues }] : issues;
    super('validation-failed', describe(list), { status: 422 });
    this.issues = list;
  }
}

export const badArgument = (message: string): ApplicationError => new ApplicationError('bad-argument', message);

/** A misspelt option, such as `requierd`, would otherwise turn a check off silently. */
export function checkOptions(owner: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw badArgument(`${owner}: the options must be an object, with any of ${known.join(', ')}`);
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw badArgument(
    `${owner} has no option "${unknown}"${didYouMean(unknown, known) || `; it has ${known.join(', ')}`}`,
  );
}

/** Returns the fallback, if there is one, instead of text that cannot be read. */
export function readOr<Value>(read: () => Value, fallback: readonly Value[]): Value {
  try {
    return read();
  } catch (error) {
    if (fallback.length > 0 && error instanceof FieldValidationError) return fallback[0] as Value;
    throw error;
  }
}
