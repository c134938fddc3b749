// A validator is code, so a session contains only its name. Names are assigned when modules load, in every process.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { ApplicationError } from '../../errors/classes.js';
import { UnknownStoredClass } from '../../session/codec/decode.js';
import { badArgument, FieldValidationError } from './errors.js';

/** Nothing if all is well; otherwise a message, messages by attribute, or messages with paths such as `[2, 'name']`. */
export type Verdict =
  | string
  | Readonly<Record<string, string | undefined>>
  | readonly { readonly message: string; readonly path?: readonly (string | number)[] }[]
  | undefined;

/** A validator of any value in any form. */
export type AnyValidator = StandardSchemaV1 | ((value: never, form: never) => Verdict | Promise<Verdict>);

const byName = new Map<string, AnyValidator>();
const registeredNames = new WeakMap<AnyValidator, string>();

export const isSchema = (validator: AnyValidator): validator is StandardSchemaV1 => '~standard' in validator;

export function checkValidator(owner: string, validator: unknown): void {
  if (typeof validator === 'function' || (validator && '~standard' in Object(validator))) return;
  throw badArgument(`${owner}: a validator is a Standard Schema or a function`);
}

export function nameValidator(name: string, validator: AnyValidator): void {
  byName.set(name, validator);
}

/** Every use of this validator will be stored under the name. */
export function shareValidator(name: string, validator: AnyValidator): void {
  nameValidator(name, validator);
  registeredNames.set(validator, name);
}

/** Starts the name of code that a page's `state` made. Such a name is valid for one form only; see page-state.ts. */
export const STATE_RULE_PREFIX = '~';

/** One use of a validator, or of another function that a form contains. */
export class Rule {
  /** Undefined between the reading of a page's state and the return of its code. */
  code: AnyValidator | undefined;
  name: string | undefined;

  constructor(code: AnyValidator | undefined, name = code && registeredNames.get(code)) {
    this.code = code;
    this.name = name;
  }

  get validator(): AnyValidator {
    if (this.code) return this.code;
    const fix = 'To keep it anywhere else, such as in ctx.session, make it with defineForm';
    throw new ApplicationError('misuse', `A form that a page's "state" made works only in that page's state. ${fix}`);
  }

  static of(owner: string, validator: AnyValidator): Rule {
    checkValidator(owner, validator);
    return new Rule(validator);
  }

  static revive(name: string): Rule {
    if (name.startsWith(STATE_RULE_PREFIX)) return new Rule(undefined, name);
    const validator = byName.get(name);
    // This error makes an application load the page modules that the session has used, and try again.
    if (!validator) throw new UnknownStoredClass(name);
    return new Rule(validator, name);
  }

  save(): string {
    const name = this.name ?? registeredNames.get(this.validator);
    if (name !== undefined && (byName.has(name) || name.startsWith(STATE_RULE_PREFIX))) return name;
    throw new Error(
      'a validator or function is stored by name, and this one has none; build the form with defineForm or in the "state" of a page, ' +
        'pass the validator through registerValidator when its module loads, or return it from getSchema()',
    );
  }
}

export interface ValidatorIssue {
  readonly message: string;
  readonly path: readonly PropertyKey[];
}

function toIssues(verdict: Verdict): ValidatorIssue[] {
  if (typeof verdict === 'string') return [{ message: verdict, path: [] }];
  if (Array.isArray(verdict)) return verdict.map(({ message, path = [] }) => ({ message, path }));
  return Object.entries(verdict ?? {}).map(([attr, message = '']) => ({ message, path: [attr] }));
}

/** What a validator objects to, and the value as it would have it. */
export async function applyValidator(
  validator: AnyValidator,
  value: unknown,
  form: object,
): Promise<{ issues: ValidatorIssue[]; output: unknown }> {
  if (isSchema(validator)) {
    const result = await validator['~standard'].validate(value);
    if (!result.issues) return { issues: [], output: result.value };
    const issues = result.issues.map(({ message, path = [] }) => ({
      message,
      path: Array.from(path, (step) => (typeof step === 'object' ? step.key : step)),
    }));
    return { issues, output: value };
  }
  let verdict: Verdict;
  try {
    verdict = await validator(value as never, form as never);
  } catch (error) {
    if (!(error instanceof FieldValidationError)) throw error;
    verdict = error.message;
  }
  // `true` could mean either "valid" or "invalid".
  if (typeof verdict === 'boolean')
    throw badArgument('A validator function returns a message or nothing, not a boolean');
  return { issues: toIssues(verdict).filter(({ message }) => message), output: value };
}
