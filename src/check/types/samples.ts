// Whether an operator or builtin takes some types is asked of the runtime itself, by running it on a value of each.
// So the checker holds no second copy of Python's rules.
import { getDateKind, getTemporalKind, type TemporalKind } from '../../calendar/date-values.js';
import { Dict, isNumber, isText, makeTuple, PyTypeError, Tuple, typeName } from '../../python/values/index.js';
import { type Arm, BOOL, BYTES, NUMBER, only, STR, type Type, tupleOf, UNKNOWN, withoutNone } from './type.js';

/** Stands for a value of which no sample can be made. */
export const NO_SAMPLE: unique symbol = Symbol('no sample');

/** Greater numbers could make a sample slow to work with, as in `'-' * n`. */
const GREATEST_SAMPLE = 64;
const DEEPEST = 3;
const MOST_TRIALS = 32;

class Instance {}

/** Every Temporal class but Duration parses this text. */
const SAMPLE_TIMESTAMP = '2000-01-01T12:00:00+00:00[UTC]';

/** The sample Duration has no months, so it supports every operation that some Duration does. */
export const createTemporalSample = (kind: TemporalKind): unknown =>
  Temporal[kind].from(kind === 'Duration' ? 'P1D' : SAMPLE_TIMESTAMP);

/** Returns whether both arms are dates or times of the host, of different classes, as a Date and a PlainDate are. */
export function haveDifferentDateKinds(first: Arm, second: Arm): boolean {
  const [firstKind, secondKind] = [first, second].map(({ sample }) => getDateKind(sample?.()));
  return firstKind !== undefined && secondKind !== undefined && firstKind !== secondKind;
}

function itemsOf(item: Type | undefined, depth: number): unknown[] {
  const [arm, other] = item ? distinctArms(withoutNone(item)) : [];
  const sample = arm && !other ? sampleOf(arm, depth + 1) : NO_SAMPLE;
  return sample === NO_SAMPLE ? [] : [sample];
}

export function sampleOf(arm: Arm, depth = 0): unknown {
  if (depth > DEEPEST) return NO_SAMPLE;
  switch (arm.kind) {
    case 'none':
      return null;
    case 'bool':
      return true;
    case 'number':
      return Math.abs(Number(arm.value)) <= GREATEST_SAMPLE ? arm.value : 1;
    case 'str':
      return arm.value ?? '1';
    case 'bytes':
      return new Uint8Array([49]);
    case 'list':
      return itemsOf(arm.item?.(), depth);
    case 'set':
      return new Set();
    case 'dict':
      return arm.members ? new Map() : new Dict();
    case 'tuple': {
      const items = (arm.items ?? []).map((item) => itemsOf(item, depth));
      return items.every((item) => item.length === 1) ? makeTuple(items.flat()) : NO_SAMPLE;
    }
    case 'native':
      return arm.sample?.();
    case 'object':
      return arm.item || arm.members?.isOpaque ? NO_SAMPLE : arm.members?.mayBeDict ? {} : new Instance();
    default:
      return NO_SAMPLE;
  }
}

/** The type of what a sample gave. None and containers say too little of what other values would give. */
export function typeOfValue(value: unknown): Type {
  if (typeof value === 'boolean') return BOOL;
  if (isNumber(value)) return NUMBER;
  if (isText(value)) return STR;
  if (value instanceof Uint8Array) return BYTES;
  if (value?.constructor === Tuple) return tupleOf(...Array.from(value as Tuple, typeOfValue));
  return getTemporalKind(value) || /^datetime\.(?:date|time|datetime|timedelta)$/.test(typeName(value))
    ? only({ kind: 'native', sample: () => value })
    : UNKNOWN;
}

/** One arm for all the strings of a union, and one for its numbers. */
function distinctArms({ arms }: Type): Arm[] {
  if (arms.length === 1) return [...arms];
  const scalars = new Set(arms.filter(({ value }) => value !== undefined).map(({ kind }) => kind));
  return [...arms.filter(({ value }) => value === undefined), ...Array.from(scalars, (kind) => ({ kind }))];
}

export interface Trial {
  readonly arms: readonly Arm[];
  /** The message of the TypeError, if there was one. */
  readonly refusal?: string;
  readonly result: Type;
}

/** Runs `operation` on samples of each combination of arms. A combination without samples passes, with no result. */
export function tryOut(types: readonly Type[], operation: (...samples: unknown[]) => unknown): Trial[] {
  let combinations: Arm[][] = [[]];
  for (const type of types) {
    combinations = combinations.flatMap((before) => distinctArms(type).map((arm) => [...before, arm]));
    if (combinations.length > MOST_TRIALS) return [];
  }
  return combinations.map((arms) => {
    const samples = arms.map((arm) => sampleOf(arm));
    try {
      return { arms, result: samples.includes(NO_SAMPLE) ? UNKNOWN : typeOfValue(operation(...samples)) };
    } catch (error) {
      if (!(error instanceof PyTypeError)) return { arms, result: UNKNOWN };
      return { arms, result: UNKNOWN, refusal: error.message.replaceAll(`'${Instance.name}'`, "'object'") };
    }
  });
}

export const allRefused = (trials: readonly Trial[]): boolean =>
  trials.length > 0 && trials.every(({ refusal }) => refusal !== undefined);

/** The index of an operand that may be None, where None is always refused. Otherwise -1. */
export function refusedNone(types: readonly Type[], trials: readonly Trial[]): number {
  return types.findIndex(
    (type, index) => !type.isLoose && allRefused(trials.filter(({ arms }) => arms[index]?.kind === 'none')),
  );
}
