// Whether an argument can be what a parameter wants. This is laxer than TypeScript's assignability, which would refuse
// a `string` for a union of strings, an extra property of a literal, or a type whose parameters are not inferred yet.
import { haveDifferentDateKinds } from './samples.js';
import { type Arm, has, isUnknown, itemOf, type Member, type Members, only, type Type, withoutNone } from './type.js';

const DEEPEST = 2;
const SEQUENCES = ['list', 'tuple', 'iterable'];

export const isRequired = (member: Member | undefined): boolean =>
  member !== undefined && !member.mayBeAbsent && !isUnknown(member.type) && !has(member.type, 'none');

/** An interface that a string or an array may meet, such as `Iterable<T>` or `{ length: number }`. */
const isListLike = ({ item, members }: Arm): boolean =>
  item !== undefined ||
  members?.isOpaque === true ||
  (members?.names() ?? []).some((name) => name in [] || name in Object(''));

function hasMembers(given: Members, wanted: Members, depth: number): boolean {
  return wanted.names().every((name) => {
    const [member, target] = [given.get(name), wanted.get(name)];
    if (!member || !target) return given.others !== undefined || !isRequired(target);
    return depth >= DEEPEST || wanted.isOpaque || fits(withoutNone(member.type), withoutNone(target.type), depth + 1);
  });
}

function fitsObject(given: Arm, wanted: Arm, depth: number): boolean {
  switch (given.kind) {
    case 'object':
      return !given.members || !wanted.members || hasMembers(given.members, wanted.members, depth);
    case 'none':
      return false;
    case 'number':
    case 'bool':
      return Boolean(wanted.members?.isOpaque && !wanted.item);
    case 'str':
    case 'list':
      return isListLike(wanted);
    default:
      return true;
  }
}

function armFits(given: Arm, wanted: Arm, depth: number): boolean {
  if (given === wanted) return true;
  if (wanted.kind === 'object') return fitsObject(given, wanted, depth);
  if (wanted.kind === 'list' && SEQUENCES.includes(given.kind)) {
    return depth >= DEEPEST || fits(itemOf(only(given)), itemOf(only(wanted)), depth + 1);
  }
  // A class is a function too, and so are Python's builtins.
  if (wanted.kind === 'function') return given.call !== undefined;
  if (given.kind === 'iterable' || (given.kind === 'object' && given.members?.isOpaque)) return wanted.kind !== 'none';
  if (given.kind === 'object' && given.item) return wanted.item !== undefined;
  if (given.kind !== wanted.kind || haveDifferentDateKinds(given, wanted)) return false;
  return given.value === undefined || wanted.value === undefined || given.value === wanted.value;
}

/** Whether some value of `given` is one of `wanted`. */
export function fits(given: Type, wanted: Type, depth = 0): boolean {
  if (isUnknown(given) || isUnknown(wanted)) return true;
  return given.arms.some((arm) => wanted.arms.some((target) => armFits(arm, target, depth)));
}
