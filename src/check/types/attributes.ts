// The dot, in the order in which the runtime tries things: Python's methods, members, then the camelCase spelling.
import { findAttribute, isNative, MISSING, makeFloat, namesOf } from '../../python/values/index.js';
import { readCamelCase } from '../../python/values/members.js';
import { methodType, receiverOf } from './natives.js';
import { tryOut, typeOfValue } from './samples.js';
import { type Arm, anyOf, entryOf, functionOf, has, type Member, type Members, type Type, UNKNOWN } from './type.js';

export interface Access {
  /** Cheetah's dot, which reads keys too. */
  readonly isMapped?: boolean;
  readonly isCalled?: boolean;
}

export function camelCaseOf(name: string): string {
  const spelling = readCamelCase(null, name, (_, other) => other);
  return typeof spelling === 'string' ? spelling : name;
}

export const memberIn = (members: Members | undefined, name: string): Member | undefined =>
  members?.get(name) ?? members?.get(camelCaseOf(name));

const DICT_METHODS: ReadonlySet<string> = new Set([...namesOf({}), 'has_key']);

function ofObject(arm: Arm, name: string, { isCalled }: Access): Member | undefined {
  const { members } = arm;
  const isMethod = members?.mayBeDict && DICT_METHODS.has(name);
  const member = memberIn(members, name);
  const isData = member && !has(member.type, 'function') && !has(member.type, 'unknown');
  if (isMethod && (member ? isCalled && isData : isCalled || !members.others)) {
    return { name, type: methodType(arm, name) };
  }
  return member ?? (members?.others && { name, type: isMethod ? UNKNOWN : members.others });
}

/** A JavaScript method of a string or number, whose result is of the same type for every receiver. */
function sampledMethod(arm: Arm, name: string): Type {
  if (/^(?:at|codePointAt|match|matchAll)$/.test(name)) return functionOf(() => UNKNOWN);
  return functionOf(({ positional }) => {
    const run = (...samples: unknown[]): unknown =>
      (findAttribute(receiverOf(arm), name) as (...args: unknown[]) => unknown)(...samples);
    const types = positional.map(({ type }) => type);
    return anyOf(...tryOut(types, run).map(({ result }) => result));
  });
}

function ofBuiltIn(arm: Arm, name: string, { isMapped, isCalled }: Access): Member | undefined {
  const receiver = receiverOf(arm);
  if (receiver === MISSING) return { name, type: UNKNOWN };
  let found = findAttribute(receiver, name);
  // A number may be an int or a float.
  if (found === MISSING && arm.kind === 'number')
    found = findAttribute(Number.isInteger(receiver) ? makeFloat(1) : 1, name);
  if (arm.kind === 'dict' && isMapped && (found === MISSING || !isCalled)) {
    return { name, type: found === MISSING ? entryOf(arm) : UNKNOWN };
  }
  if (isNative(found)) return { name, type: methodType(arm, name) };
  const member = memberIn(arm.members, name);
  if (member || found === MISSING) return member;
  if (typeof found !== 'function') return { name, type: typeOfValue(found) };
  const isScalar = arm.kind === 'str' || arm.kind === 'number' || arm.kind === 'native';
  return { name, type: isScalar ? sampledMethod(arm, name) : functionOf(() => UNKNOWN) };
}

/** Undefined if reading the attribute would raise. */
export function attributeOf(arm: Arm, name: string, access: Access = {}): Member | undefined {
  if (name.startsWith('__') && !arm.members?.get(name)) return { name, type: UNKNOWN };
  switch (arm.kind) {
    case 'none':
      return undefined;
    case 'object':
      return ofObject(arm, name, access);
    case 'function':
      return memberIn(arm.members, name) ?? (arm.members && !arm.members.others ? undefined : { name, type: UNKNOWN });
    default:
      return ofBuiltIn(arm, name, access);
  }
}

/** The attributes worth offering, the value's own first. */
export function attributeNames(arm: Arm): string[] {
  const own = arm.members?.names() ?? [];
  const receiver = arm.kind === 'object' && !arm.members?.mayBeDict ? MISSING : receiverOf(arm);
  const builtIn =
    receiver === MISSING ? [] : arm.kind === 'object' ? ['get', 'items', 'keys', 'values'] : namesOf(receiver);
  return [...new Set([...own, ...builtIn])].filter((name) => /^[^\W\d_]/.test(name) || own.includes(name));
}
