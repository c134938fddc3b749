// Calls of Python's builtins and methods. Their arguments are judged by the runtime; their results are worked out here.
import { call as callValue, findAttribute, Kwargs, MISSING, PyTypeError } from '../../python/values/index.js';
import { describe, quoted } from './describe.js';
import { allRefused, NO_SAMPLE, refusedNone, sampleOf, type Trial, tryOut } from './samples.js';
import {
  type Arm,
  anyOf,
  BOOL,
  BYTES,
  type Call,
  callQuietly,
  collectionOf,
  dictOf,
  entryOf,
  isUnknown,
  itemOf,
  listOf,
  literalOf,
  loose,
  mapArms,
  NEVER,
  NONE,
  NUMBER,
  only,
  STR,
  type Type,
  tupleOf,
  UNKNOWN,
  widened,
  withoutNone,
} from './type.js';

/** The runtime's complaints about the number and names of arguments, which hold whatever their values are. */
const BINDING = /^\w+\(\) (?:takes .* given|missing \d+ required|got an unexpected keyword|got multiple values)/;
/** These act on the world, or on values that no sample stands for. */
const NEVER_TRIED = new Set(['print', 'open', 'setattr', 'delattr', 'vars', 'getattr', 'object', 'type']);

function bindingFault(run: (...args: unknown[]) => unknown, count: number): string | undefined {
  try {
    run(...Array.from({ length: count }, () => null));
  } catch (error) {
    if (error instanceof PyTypeError && BINDING.test(error.message)) return error.message;
  }
  return undefined;
}

/** Reports what the runtime would refuse, and gives what it gave. `callee` is made anew, as a call may change it. */
export function judge(call: Call, callee: () => unknown, checksTypes = true): Type {
  if (call.isSpread) return UNKNOWN;
  const all = [...call.positional, ...call.keywords];
  const run = (...samples: unknown[]): unknown => {
    const named = call.keywords.map(({ name }, index) => [name, samples[call.positional.length + index]] as const);
    return callValue(callee(), ...samples.slice(0, call.positional.length), new Kwargs(new Map(named)));
  };
  const misbound = bindingFault(run, all.length);
  if (misbound) {
    const keyword = call.keywords.find(({ name }) => misbound.endsWith(`argument '${name}'`));
    call.complain('wrong-arguments', misbound, keyword?.nameAt);
    return UNKNOWN;
  }
  const types = all.map(({ type }) => type);
  const trials = checksTypes ? tryOut(types, run) : [];
  const none = all[refusedNone(types, trials)];
  if (allRefused(trials)) {
    const given = types.map((type) => describe(widened(type))).join(', ');
    call.complain(
      'wrong-arguments',
      `${call.name}() ${given ? `cannot take ${given}` : 'needs arguments'}: ${trials[0]?.refusal}`,
    );
  } else if (none) {
    call.complain('may-be-none', `${quoted(none.text)} may be None, which ${call.name}() cannot take`, none.at);
  }
  return resultOf(trials);
}

export function resultOf(trials: readonly Trial[]): Type {
  const results = trials.filter(({ refusal }) => refusal === undefined).map(({ result }) => result);
  return results.length === 0 ? UNKNOWN : anyOf(...results);
}

const argument = (call: Call, index: number, name = ''): Type | undefined =>
  call.positional[index]?.type ?? call.keywords.find((keyword) => keyword.name === name)?.type;
const firstItem = (call: Call): Type => itemOf(argument(call, 0) ?? UNKNOWN);
const items = (call: Call, from = 0): Type[] => call.positional.slice(from).map(({ type }) => itemOf(type));

/** Checks the body of a `key=lambda …`. */
function keyed(call: Call, item: Type): Type {
  callQuietly(argument(call, -1, 'key') ?? UNKNOWN, [item]);
  return item;
}

function extreme(call: Call): Type {
  const item = call.positional.length === 1 ? firstItem(call) : anyOf(...call.positional.map(({ type }) => type));
  return widened(anyOf(keyed(call, item), argument(call, -1, 'default') ?? NEVER));
}

const giving = (type: Type, names: string): [string, () => Type][] =>
  names.split(' ').map((name) => [name, () => type]);

/** Python 2 gives lists where Python 3 gives iterators, so both are an `iterable`. */
const RESULTS = new Map<string, (call: Call) => Type>([
  ...giving(STR, 'str unicode repr ascii bin hex oct chr unichr format'),
  ...giving(STR, '_ gettext pgettext ngettext npgettext'),
  ...giving(NUMBER, 'int long float len ord hash id cmp'),
  ...giving(BOOL, 'bool all any callable hasattr isinstance issubclass'),
  ...giving(BYTES, 'bytes'),
  ...giving(listOf(STR), 'dir'),
  ...giving(collectionOf('iterable', NUMBER), 'range xrange'),
  ['list', (call) => listOf(firstItem(call))],
  ['sorted', (call) => listOf(keyed(call, firstItem(call)))],
  ['set', (call) => collectionOf('set', firstItem(call))],
  ['frozenset', (call) => collectionOf('iterable', firstItem(call))],
  ['tuple', (call) => collectionOf('iterable', firstItem(call))],
  ['reversed', (call) => collectionOf('iterable', firstItem(call))],
  ['enumerate', (call) => collectionOf('iterable', tupleOf(NUMBER, firstItem(call)))],
  ['zip', (call) => collectionOf('iterable', tupleOf(...items(call)))],
  ['map', (call) => collectionOf('iterable', callQuietly(argument(call, 0) ?? UNKNOWN, items(call, 1)))],
  [
    'filter',
    (call) => {
      const [item = UNKNOWN] = items(call, 1);
      callQuietly(argument(call, 0) ?? UNKNOWN, [item]);
      return collectionOf('iterable', loose(item));
    },
  ],
  ['iter', (call) => collectionOf('iterable', call.positional.length === 1 ? firstItem(call) : UNKNOWN)],
  ['next', (call) => anyOf(firstItem(call), argument(call, 1, 'default') ?? NEVER)],
  ['min', extreme],
  ['max', extreme],
  [
    'dict',
    (call) =>
      mapArms(argument(call, 0) ?? UNKNOWN, (arm) => {
        const [pair, other] = arm.kind === 'dict' || call.keywords.length > 0 ? [] : (arm.item?.().arms ?? []);
        const [key = UNKNOWN, value = UNKNOWN] = other ? [] : (pair?.items ?? []);
        return dictOf(key, value);
      }),
  ],
]);

/** In a template whose names are not all known, these are as likely to be the application's own. */
const OFTEN_HIDDEN = new Set(['format', 'filter', 'map', 'id', 'type', 'hash', 'dir', 'next', 'open', 'set', 'slice']);

export function builtinType(name: string, value: unknown, mayBeHidden: boolean): Type {
  if (value === null) return NONE;
  if (typeof value === 'boolean') return only({ kind: 'bool', value });
  if (typeof value !== 'function' || (mayBeHidden && OFTEN_HIDDEN.has(name))) return UNKNOWN;
  const call = (given: Call): Type => {
    const tried = NEVER_TRIED.has(name) ? UNKNOWN : judge(given, () => value);
    return given.isSpread ? UNKNOWN : (RESULTS.get(name)?.(given) ?? tried);
  };
  return only({ kind: 'native', sample: () => value, call });
}

function resultOfText(name: string): Type | undefined {
  if (/^(?:is[a-z]+|startswith|endswith)$/.test(name)) return BOOL;
  if (/^(?:r?find|r?index|count)$/.test(name)) return NUMBER;
  if (/^(?:r?split|splitlines)$/.test(name)) return listOf(STR);
  if (/^r?partition$/.test(name)) return tupleOf(STR, STR, STR);
  return /^(?:format|format_map|join|replace|[lr]?strip|[lr]just|center|zfill)$/.test(name) ? STR : undefined;
}

function resultOfDict(arm: Arm, name: string, call: Call): Type {
  const key = arm.kind === 'dict' ? (arm.item?.() ?? UNKNOWN) : STR;
  const wanted = literalOf(argument(call, 0) ?? UNKNOWN);
  const value = (): Type =>
    arm.kind === 'object' && wanted !== undefined
      ? (arm.members?.get(String(wanted))?.type ?? arm.members?.others ?? UNKNOWN)
      : entryOf(arm);
  // The lists of keys and items also take the operators of sets.
  if (name === 'keys') return collectionOf('iterable', key);
  if (name === 'items') return collectionOf('iterable', tupleOf(key, entryOf(arm)));
  if (name === 'values') return listOf(entryOf(arm));
  if (name === 'copy') return arm.kind === 'dict' ? only(arm) : UNKNOWN;
  if (name === 'get') return anyOf(value(), argument(call, 1, 'default') ?? NONE);
  return name === 'pop' ? anyOf(value(), argument(call, 1, 'default') ?? NEVER) : UNKNOWN;
}

function resultOfMethod(arm: Arm, name: string, call: Call): Type | undefined {
  switch (arm.kind) {
    case 'str':
      return resultOfText(name);
    case 'dict':
    case 'object':
      return resultOfDict(arm, name, call);
    case 'list':
    case 'tuple':
    case 'set':
      if (name === 'sort') keyed(call, itemOf(only(arm)));
      if (name === 'pop') return loose(itemOf(only(arm)));
      return name === 'copy' ? only(arm) : name === 'count' || name === 'index' ? NUMBER : UNKNOWN;
    default:
      return undefined;
  }
}

/** A value of the arm's kind on which to look for Python's methods. */
export function receiverOf(arm: Arm): unknown {
  const sample = arm.kind === 'object' ? {} : sampleOf(arm.kind === 'tuple' ? { kind: 'tuple' } : arm);
  return sample === NO_SAMPLE ? MISSING : sample;
}

/** A method of one of Python's own types. */
export function methodType(arm: Arm, name: string): Type {
  const call = (given: Call): Type => {
    // What a format takes depends on its text.
    const checksTypes = !name.startsWith('format') || arm.value !== undefined;
    const tried = judge(given, () => findAttribute(receiverOf(arm), name), checksTypes && arm.kind !== 'object');
    const result = resultOfMethod(arm, name, given) ?? tried;
    return isUnknown(withoutNone(result)) ? UNKNOWN : result;
  };
  return only({ kind: 'function', call });
}
