// What the checker knows of a value, in Python's terms. It does not depend on TypeScript.

/** A stretch of a template or of a TypeScript file. */
export interface Span {
  /** An absolute path. */
  readonly file: string;
  readonly start: number;
  readonly end: number;
}

/** A name that a template can read: an attribute, a key or a variable. */
export interface Member {
  readonly name: string;
  readonly type: Type;
  /** An optional property of a plain object. Reading it raises when it is not there. */
  readonly mayBeAbsent?: boolean | undefined;
  declarations?(): readonly Span[];
  documentation?(): string;
}

/** The members of an object. They are found one at a time, because each costs questions to TypeScript. */
export interface Members {
  label(): string;
  names(): readonly string[];
  get(name: string): Member | undefined;
  /** Of `Form<Guest>`, the type `Guest`. */
  firstArgument?(): Type;
  /** The type of every name that is not listed, if there may be such names. */
  readonly others?: Type | undefined;
  /** Not known to be an instance of a class, and so perhaps a plain object, which is also a dict. */
  readonly mayBeDict?: boolean | undefined;
  /** It has special methods or comes from a library, so what operators do with it is unknown. */
  readonly isOpaque?: boolean | undefined;
}

export interface Argument {
  readonly type: Type;
  readonly at: number;
  /** As the template has it, for messages. */
  readonly text: string | undefined;
}

export interface KeywordArgument extends Argument {
  readonly name: string;
  readonly nameAt: number;
}

export type CallFault = 'wrong-arguments' | 'may-be-none' | 'unknown-page';

export interface Call {
  readonly name: string;
  readonly at: number;
  readonly positional: readonly Argument[];
  readonly keywords: readonly KeywordArgument[];
  /** There is a `*` or `**`, so there may be further arguments. */
  readonly isSpread: boolean;
  complain(code: CallFault, reason: string, at?: number): void;
  /** Notes that a keyword names this member. */
  resolve(keyword: KeywordArgument, member: Member): void;
}

/** `native` is one of the runtime's own objects, such as a date. Of an `iterable` only the items are known. */
export type Kind =
  | 'unknown'
  | 'none'
  | 'bool'
  | 'number'
  | 'str'
  | 'bytes'
  | 'list'
  | 'tuple'
  | 'set'
  | 'dict'
  | 'iterable'
  | 'native'
  | 'object'
  | 'function';

/** One alternative of a type. Its parts are functions, since a type may hold itself. */
export interface Arm {
  readonly kind: Kind;
  readonly value?: string | number | boolean | undefined;
  /** What a loop over it gives: for a dict, the keys. */
  readonly item?: (() => Type) | undefined;
  /** The values of a dict. */
  readonly entry?: (() => Type) | undefined;
  /** The items one by one, when their number is fixed. */
  readonly items?: readonly Type[] | undefined;
  readonly members?: Members | undefined;
  readonly call?: ((call: Call) => Type) | undefined;
  readonly sample?: (() => unknown) | undefined;
}

export interface Type {
  /** With none, no value gets here. */
  readonly arms: readonly Arm[];
  /**
   * The arms are the checker's own guess, and the template may well know which one it has.
   * Only what is wrong for all of them is reported.
   */
  readonly isLoose?: boolean | undefined;
}

export const only = (arm: Arm): Type => ({ arms: [arm] });

export const NEVER: Type = { arms: [] };
export const UNKNOWN = only({ kind: 'unknown' });
export const NONE = only({ kind: 'none' });
export const BOOL = only({ kind: 'bool' });
export const NUMBER = only({ kind: 'number' });
export const STR = only({ kind: 'str' });
export const BYTES = only({ kind: 'bytes' });

export const isUnknown = ({ arms }: Type): boolean => arms.length === 0 || arms[0]?.kind === 'unknown';
export const has = (type: Type, kind: Kind): boolean => type.arms.some((arm) => arm.kind === kind);
export const loose = (type: Type): Type => (type.isLoose || type.arms.length < 2 ? type : { ...type, isLoose: true });
export const keep = (type: Type, test: (arm: Arm) => boolean): Type => ({ ...type, arms: type.arms.filter(test) });
export const withoutNone = (type: Type): Type => keep(type, ({ kind }) => kind !== 'none');
export const mayBeNone = (type: Type): boolean =>
  has(type, 'none') && (!type.isLoose || type.arms.every(({ kind }) => kind === 'none'));

/** The one value that a type allows, if it is a string, number or bool. */
export const literalOf = ({ arms }: Type): Arm['value'] => (arms.length === 1 ? arms[0]?.value : undefined);

export function once<Value>(make: () => Value): () => Value {
  let made: [Value] | undefined;
  return () => {
    made ??= [make()];
    return made[0];
  };
}

const SCALARS: ReadonlySet<Kind> = new Set(['none', 'bool', 'number', 'str']);
/** Past this many structured arms, nothing useful can be said. */
const MOST_ARMS = 60;

export function union(types: readonly Type[]): Type {
  const distinct = [...new Set(types)].filter(({ arms }) => arms.length > 0);
  if (distinct.length === 1) return distinct[0] as Type;
  const all = distinct.flatMap(({ arms }) => arms);
  const wide = new Set(all.filter(({ value }) => value === undefined).map(({ kind }) => kind));
  if (wide.has('unknown')) return UNKNOWN;
  const found = new Map<unknown, Arm>();
  for (const arm of all) {
    if (!SCALARS.has(arm.kind)) found.set(arm, arm);
    else if (arm.value === undefined || !wide.has(arm.kind)) found.set(`${arm.kind} ${arm.value}`, arm);
  }
  const arms = [...found.values()];
  if (arms.filter(({ kind }) => !SCALARS.has(kind)).length > MOST_ARMS) return UNKNOWN;
  return { arms, isLoose: distinct.some(({ isLoose }) => isLoose) };
}

export const anyOf = (...types: Type[]): Type => loose(union(types));
export const mapArms = (type: Type, change: (arm: Arm) => Type): Type =>
  (type.isLoose ? loose : (result: Type) => result)(union(type.arms.map(change)));

/** Forgets which string, number or bool it is. */
export const widened = (type: Type): Type =>
  mapArms(type, (arm) => only(arm.value === undefined ? arm : { kind: arm.kind }));

const known = (type: Type): Type => (type.arms.length === 0 ? UNKNOWN : type);

export const collectionOf = (kind: 'list' | 'set' | 'iterable', item: Type): Type =>
  only({ kind, item: () => known(item) });
export const listOf = (item: Type): Type => collectionOf('list', item);
export const tupleOf = (...items: Type[]): Type => only({ kind: 'tuple', items, item: () => known(anyOf(...items)) });
export const dictOf = (key: Type, value: Type): Type =>
  only({ kind: 'dict', item: () => known(key), entry: () => known(value) });
export const functionOf = (call: (call: Call) => Type): Type => only({ kind: 'function', call });

/** What a loop over the value gives. Undefined if it cannot be looped over. */
export function itemOfArm(arm: Arm): Type | undefined {
  if (arm.item) return arm.item();
  if (arm.kind === 'str') return STR;
  if (arm.kind === 'bytes') return NUMBER;
  if (arm.kind === 'unknown' || arm.members?.isOpaque) return UNKNOWN;
  return arm.kind === 'object' && arm.members?.mayBeDict ? STR : undefined;
}

export const itemOf = (type: Type): Type => known(mapArms(type, (arm) => itemOfArm(arm) ?? NEVER));

/** The values of a dict or of a plain object. */
export function entryOf({ entry, members }: Arm): Type {
  if (entry) return entry();
  if (!members) return UNKNOWN;
  const listed = members.names().map((name) => members.get(name)?.type ?? NEVER);
  return listed.length === 0 ? (members.others ?? UNKNOWN) : known(anyOf(...listed, members.others ?? NEVER));
}

export function membersFrom(label: string, list: readonly Member[], rest: Partial<Members> = {}): Members {
  const byName = new Map(list.map((member) => [member.name, member]));
  return { label: () => label, names: () => [...byName.keys()], get: (name) => byName.get(name), ...rest };
}

/** A call that the runtime makes for the template, such as that of a sort key. Nothing is wrong with it. */
export function callQuietly(callee: Type, types: readonly Type[], isSpread = false): Type {
  const positional = types.map((type) => ({ type, at: 0, text: undefined }));
  const call: Call = { name: '', at: 0, positional, keywords: [], isSpread, complain() {}, resolve() {} };
  return known(mapArms(callee, (arm) => (arm.kind === 'none' ? NEVER : (arm.call?.(call) ?? UNKNOWN))));
}
