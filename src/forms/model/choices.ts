// The browser receives a token for each option. A token represents the value and never its index in the list,
// so a page that was rendered with another list chooses nothing wrong.
import { isDeepEqual } from '../../calendar/deep-equal.js';
import { badArgument } from './errors.js';
import { digestOf, getRecordId, isObject } from './identity.js';

/** `[value, text]` pairs, or a Map. A string or a number alone is its own text. */
export type Choices<Value> = Iterable<
  readonly [Value, string] | (unknown extends Value ? string | number : Value & (string | number))
>;

/** As stored. The suffix ends the token of what its text does not identify, and stays though an object changes. */
type Pair = readonly [value: unknown, text: string, suffix?: string];
export type Pairs = readonly Pair[];

export interface Option {
  readonly token: string;
  readonly value: unknown;
  readonly text: string;
}

/** Starts the token of a value that the model has and the list lacks. */
const UNLISTED = '~';
const optionsByPairs = new WeakMap<Pairs, Record<string, Map<string, Option>>>();
/** Every row of a table may be built with the same objects. */
const suffixes = new WeakMap<object, string>();

function createToken(value: unknown, text: string, blankToken = ''): string {
  if (value === null || value === undefined || value === '') return blankToken;
  const token = typeof value === 'object' ? text || '%' : String(value);
  return token.replace(/^~|[^ -\ud7ff\ue000-\uffff]/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
}

function getTokenSuffix(value: unknown): string {
  if (!isObject(value)) return `#${typeof value}`;
  if (!suffixes.has(value)) suffixes.set(value, `#${digestOf(value).slice(0, 10)}`);
  return suffixes.get(value) as string;
}

/** Finds the pair of an earlier list that represented the same thing, and had the same token but for its suffix. */
function findPreviousPair(value: unknown, candidates: Pairs, earlier: Pairs): Pair | undefined {
  const same = earlier.find(([old]) => Object.is(old, value)) ?? earlier.find(([old]) => isDeepEqual(old, value));
  const id = getRecordId(value);
  if (same || id === undefined) return same;
  const [before, now] = [earlier, candidates].map((pairs) => pairs.filter(([other]) => getRecordId(other) === id));
  return before?.length === 1 && now?.length === 1 ? before[0] : undefined;
}

/** Values that were in the `earlier` list keep their tokens. */
export function toPairs(choices: Choices<unknown>, earlier: Pairs = []): Pairs {
  if (typeof choices !== 'object' || choices === null || !(Symbol.iterator in choices)) {
    throw badArgument('Choices are a list of [value, text] pairs, a Map, or a list of strings or numbers');
  }
  const pairs = Array.from(
    choices,
    (choice): Pair => (Array.isArray(choice) ? [choice[0], String(choice[1])] : [choice, String(choice)]),
  );
  const getStem = ([value, text]: Pair): string => createToken(value, text);
  const [candidatesByKey, previousByKey] = [Map.groupBy(pairs, getStem), Map.groupBy(earlier, getStem)];
  return pairs.map((pair) => {
    const [value, text] = pair;
    const stem = getStem(pair);
    const [candidates = [], old = []] = [candidatesByKey.get(stem), previousByKey.get(stem)];
    const retained = findPreviousPair(value, candidates, old);
    const isPlain =
      stem === '' ? candidates[0] === pair : !isObject(value) && candidates.every(([other]) => Object.is(other, value));
    // A list that an earlier release stored has no suffixes, and numbers its repeats.
    const previousSuffix = retained && (retained[2] ?? (old[0] === retained ? '' : `#${old.indexOf(retained) + 1}`));
    const suffix = previousSuffix ?? (isPlain ? '' : getTokenSuffix(value));
    return suffix ? [value, text, suffix] : pair;
  });
}

/** The options by their tokens. */
export function indexOptions(pairs: Pairs, blankToken: string): Map<string, Option> {
  const known = optionsByPairs.get(pairs)?.[blankToken];
  if (known) return known;
  const options = new Map<string, Option>();
  for (const [value, text, suffix = ''] of pairs) {
    const requested = createToken(value, text, blankToken) + suffix;
    let token = requested;
    for (let count = 2; options.has(token); count++) token = `${requested}#${count}`;
    options.set(token, { token, value, text });
  }
  optionsByPairs.set(pairs, { ...optionsByPairs.get(pairs), [blankToken]: options });
  return options;
}

const optionsByValue = new WeakMap<object, ReadonlyMap<unknown, Option>>();

/** Returns the first option for each value. */
export function getOptionsByValue(optionsByToken: ReadonlyMap<string, Option>): ReadonlyMap<unknown, Option> {
  let options = optionsByValue.get(optionsByToken);
  if (!options) {
    options = new Map([...optionsByToken.values()].reverse().map((option) => [option.value, option]));
    optionsByValue.set(optionsByToken, options);
  }
  return options;
}

/** Represents a value that the list lacks. */
export function createUnlistedOption(value: unknown): Option {
  const hasDefaultToString =
    isObject(value) && (value.toString ?? Object.prototype.toString) === Object.prototype.toString;
  const text = String(
    (hasDefaultToString ? (value.name ?? value.label ?? value.title ?? value.id ?? '?') : value) ?? '',
  );
  return { token: text && UNLISTED + createToken(value, text), value, text };
}
