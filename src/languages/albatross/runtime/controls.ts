import { getDateKind } from '../../../calendar/date-values.js';
import { getProcessTimeZone } from '../../../calendar/temporal.js';
import { ApplicationError } from '../../../errors/classes.js';
import { isNone, str, truthy } from '../../../python/values/index.js';
import { hexColour } from './colours.js';
import { DATE_TYPES, dateControlText } from './date-controls.js';
import { addToOutline, OUTLINED_FORM_START } from './form-outline.js';
import type { AlbatrossScope } from './scope.js';
import { aliasOf } from './tree-walk.js';

/** Whether an input displays a value, compares one, or has none. */
export type InputKind = 'text' | 'choice' | 'valueless';

const assignKind = (kind: InputKind, types: string): [string, InputKind][] =>
  types.split(' ').map((type) => [type, kind]);

export const INPUT_KINDS: ReadonlyMap<string, InputKind> = new Map([
  ...assignKind('text', 'text password submit reset hidden button'),
  ...assignKind('text', 'color date datetime datetime-local email month number range search tel time url week'),
  ...assignKind('choice', 'radio checkbox'),
  ...assignKind('valueless', 'image file'),
]);

/** Checks the result of `typeexpr`. */
export function inputType(value: unknown): string {
  const type = isNone(value) ? 'text' : str(value).toLowerCase();
  if (!INPUT_KINDS.has(type)) throw new ApplicationError('bad-attribute', `"${type}" is not a type of input`);
  return type;
}

export const isInputKind = (type: string, kind: InputKind): boolean => INPUT_KINDS.get(type) === kind;

/** Python's text for a naive time of whole seconds, which controls take as it is. */
const PYTHON_CLOCK: Readonly<Record<string, RegExp>> = {
  time: /^\d\d:\d\d:\d\d$/,
  'datetime-local': /^[\d-]{10} \d\d:\d\d:\d\d$/,
};

/** Browsers differ in how they parse any other notation, so an edit could not be detected. */
const normalizeColour = (text: string): string => (/^#[\da-f]{6}$/i.test(text) ? text : hexColour(text));

/** Returns the `value` to render in an input of `type`, or None. It has seconds only if `step` makes them editable. */
export function inputValue(scope: AlbatrossScope, type: string, value: unknown, hasStep: boolean): unknown {
  if (isNone(value)) return value;
  const choiceRegistry = scope.knownContext?.choiceRegistry;
  if (type === 'password' && choiceRegistry) return null;
  if (type === 'color' && choiceRegistry && value !== '') return normalizeColour(str(value));
  if (typeof value !== 'object' || !DATE_TYPES.has(type)) return value;
  if (!getDateKind(value) && PYTHON_CLOCK[type]?.test(str(value))) return value;
  return dateControlText(type, value, hasStep, scope.knownContext?.timeZone ?? getProcessTimeZone()) ?? value;
}

/** The HTML parser drops a line end that starts a textarea. */
export const startsWithLineEnd = (value: unknown): boolean => /^[\n\r]/.test(str(value));

export function recordInput(scope: AlbatrossScope, type: string, name: string, value: unknown, isList: unknown): void {
  if (name !== '') scope.knownContext?.inputAdd(type, name, value ?? null, truthy(isList));
}

/** Keeps `owner` in the locals and the session under its alias, and names its attribute from there. */
export function aliasName(scope: AlbatrossScope, owner: unknown, attribute: string): string {
  const alias = aliasOf(owner);
  scope.locals[alias] = owner;
  scope.knownContext?.addSessionVars(alias);
  return `${alias}.${attribute}`;
}

export function openForm(scope: AlbatrossScope): void {
  addToOutline(scope, OUTLINED_FORM_START);
  scope.knownContext?.formOpen();
}

export const needsMultipart = (scope: AlbatrossScope): boolean => scope.knownContext?.needsMultipart() ?? false;

/** The context writes the hidden fields, after the output so far. */
export function closeForm(scope: AlbatrossScope, output: string): string {
  const { writeCount } = scope.output;
  scope.output.write(output);
  scope.knownContext?.formClose();
  scope.outline?.closeForm(scope.output.writeCount - writeCount);
  return '';
}
