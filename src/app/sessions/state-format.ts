// The state of a session is "1", the page modules that it has used (each after a "|"), a line break, and its values as
// one object in the codec's format. The modules stand outside the values because they may be needed to decode them.
import { ApplicationError, messageOf } from '../../errors/classes.js';
import type { Namespace } from '../../render/scope.js';
import { decodeState } from '../../session/codec/decode.js';
import { encodeState } from '../../session/codec/encode.js';
import type { Flash } from './flashes.js';
import { addFlash } from './flashes.js';

const VERSION = '1';

/** Stored state is not in a form that this program can read. */
export class UnreadableState extends ApplicationError {
  override name = 'UnreadableState';
}

export const formatState = (modules: string, values: object): string =>
  `${VERSION}${modules}\n${encodeState(values, 'locals')}`;

export function splitState(text: string): { modules: string; encodedValues: string } {
  const end = text.indexOf('\n');
  if (end < 0 || !text.startsWith(VERSION) || (end > 1 && text[1] !== '|')) {
    throw new UnreadableState('bad-data', 'Stored state is in a format that this version does not know');
  }
  return { modules: text.slice(1, end), encodedValues: text.slice(end + 1) };
}

export function decodeValues(encodedValues: string): Namespace {
  try {
    return decodeState(encodedValues) as Namespace;
  } catch (cause) {
    throw new UnreadableState('bad-data', messageOf(cause), { cause });
  }
}

function separateFlashes(text: string): { modules: string; values: Namespace; flashes: Flash[]; key: string } {
  const { modules, encodedValues } = splitState(text || formatState('', {}));
  const { __flashes__: flashes = [], ...values } = decodeValues(encodedValues);
  return { modules, values, flashes: flashes as Flash[], key: formatState(modules, values) };
}

/** Returns `flashes` less one occurrence of each of `removed`. */
function subtractFlashes(flashes: readonly Flash[], removed: readonly Flash[]): Flash[] {
  const remaining = [...flashes];
  for (const { message, kind } of removed) {
    const index = remaining.findIndex((flash) => flash.message === message && flash.kind === kind);
    if (index >= 0) remaining.splice(index, 1);
  }
  return remaining;
}

/** Returns whether `state` lacks a flash that `base` has. */
export function hasTakenFlashes(base: string, state: string): boolean {
  return subtractFlashes(separateFlashes(base).flashes, separateFlashes(state).flashes).length > 0;
}

type StateParts = ReturnType<typeof separateFlashes>;

function formatMerged(
  original: StateParts,
  own: StateParts,
  other: StateParts,
  { modules, values }: Pick<StateParts, 'modules' | 'values'>,
): string {
  const flashes = subtractFlashes(other.flashes, subtractFlashes(original.flashes, own.flashes));
  for (const flash of subtractFlashes(own.flashes, original.flashes)) addFlash(flashes, flash);
  return formatState(modules, flashes.length > 0 ? { ...values, __flashes__: flashes } : values);
}

/** Merges two changes of the state `base`. Returns undefined if both changed its values. */
export function mergeStates(base: string, ours: string, theirs: string): string | undefined {
  if (theirs === base) return ours;
  if (ours === base) return theirs;
  const [original, own, other] = [separateFlashes(base), separateFlashes(ours), separateFlashes(theirs)];
  if (own.key !== original.key && other.key !== original.key) return undefined;
  return formatMerged(original, own, other, own.key === original.key ? other : own);
}

/** Returns `theirs` with each top-level value that `ours` has changed in `base`, as if those writes came last. */
export function overlayState(base: string, ours: string, theirs: string): string {
  if (theirs === base) return ours;
  const [original, own, other] = [separateFlashes(base), separateFlashes(ours), separateFlashes(theirs)];
  const values = { ...other.values };
  for (const name of Object.keys({ ...original.values, ...own.values })) {
    if (!Object.hasOwn(own.values, name)) delete values[name];
    else if (encodeState(own.values[name]) !== encodeState(original.values[name])) values[name] = own.values[name];
  }
  const modules = [...new Set(`${other.modules}${own.modules}`.split('|'))].join('|');
  return formatMerged(original, own, other, { modules, values });
}
