// The paths of inputs, and whether what they lead to can hold what the control gives.
import { didYouMean } from '../../errors/suggest.js';
import { attributeNames, attributeOf, memberIn } from '../types/attributes.js';
import { describe } from '../types/describe.js';
import {
  type Arm,
  anyOf,
  entryOf,
  isUnknown,
  itemOf,
  type Kind,
  type Member,
  type Members,
  mapArms,
  only,
  type Span,
  type Type,
  UNKNOWN,
  widened,
  withoutNone,
} from '../types/type.js';
import type { Walk } from './walk.js';
import { HOLE, type WrittenName } from './written-names.js';

const NAME = `[A-Za-z_\\u0080-\\uffff][\\w\\u0080-\\uffff]*`;
const PATH = new RegExp(`^${NAME}(?:\\.${NAME}|\\[[\\d${HOLE}]+\\])*$`);
const STEP = /\[[^\]]*\]|[^.[]+/g;

const membersOf = (all: Members): Member[] => all.names().flatMap((name) => all.get(name) ?? []);

/** Finds the steps of a name in the source, one after the other. */
function spanFinder(walk: Walk, at: number): (step: string) => Span {
  const { text } = walk.file.tree.source;
  let from = at;
  return (step) => {
    const offset = text.slice(from, from + 300).search(new RegExp(`(?<!\\w)${step}(?!\\w)`));
    if (offset < 0) return { file: walk.file.path, start: at, end: at };
    from += offset + step.length;
    return walk.span(from - step.length, step);
  };
}

function stepInto(arm: Arm, name: string): Member | undefined {
  if (arm.kind === 'dict') return { name, type: entryOf(arm) };
  if (arm.kind !== 'object') return arm.kind === 'unknown' ? attributeOf(arm, name) : undefined;
  return memberIn(arm.members, name) ?? (arm.members?.others && { name, type: arm.members.others });
}

/**
 * The type at a path that starts in `root`. A step that leads nowhere is reported, and gives unknown.
 * `missing` words the fault of a first step, or gives undefined to let it pass.
 */
export function followPath(
  walk: Walk,
  { text, at }: WrittenName,
  root: Members,
  missing: (name: string) => string | undefined,
): Type {
  if (!PATH.test(text)) return UNKNOWN;
  const spanOf = spanFinder(walk, at);
  let type: Type | undefined;
  for (const { 0: step, index } of text.matchAll(STEP)) {
    const owner: Type | undefined = type && withoutNone(type);
    const before = text.slice(0, index).replace(/\.$/, '').replaceAll(HOLE, '…');
    if ((owner && isUnknown(owner)) || (step.includes(HOLE) && !step.startsWith('['))) return UNKNOWN;
    if (owner && step.startsWith('[')) {
      if (owner.arms.every(({ kind }) => kind === 'str' || kind === 'number' || kind === 'bool')) {
        walk.report('bad-field', `"${before}" is ${describe(widened(owner))}, which has no items`, at);
      }
      type = mapArms(owner, (arm) =>
        arm.kind === 'list' ? itemOf(only(arm)) : (arm.entry?.() ?? arm.members?.others ?? UNKNOWN),
      );
      continue;
    }
    const span = spanOf(step);
    const members: Member[] = owner
      ? owner.arms.flatMap((arm) => stepInto(arm, step) ?? [])
      : [memberIn(root, step) ?? []].flat();
    const offers = (): Member[] =>
      owner
        ? owner.arms.flatMap((arm) => (arm.kind === 'object' && arm.members ? membersOf(arm.members) : []))
        : membersOf(root);
    type = members.length === 0 ? UNKNOWN : anyOf(...members.map((member) => member.type));
    walk.note(span, { role: 'field', name: step, members, type, offers });
    if (members.length > 0 || walk.written.has(step)) continue;
    const reason = owner
      ? `this input leads nowhere: ${describe(widened(owner))} has no attribute "${step}"${didYouMean(step, owner.arms.flatMap(attributeNames))}`
      : !root.others && missing(step);
    if (reason) walk.report('bad-field', reason, span);
  }
  return type ?? UNKNOWN;
}

/** What a control gives when it is edited. */
export interface Gift {
  /** Such as `a number input`. */
  readonly control: string;
  /** Such as `a number`. */
  readonly what: string;
  readonly kinds: readonly Kind[];
  /** Decides in place of `kinds` whether a date or time can hold it. */
  readonly acceptsNative?: ((arm: Arm) => boolean) | undefined;
  /** Whether it gives a list of those. Undefined if that depends on what is there. */
  readonly isList: boolean | undefined;
}

export function checkGift(
  walk: Walk,
  { text, at }: WrittenName,
  type: Type,
  { control, what, kinds, acceptsNative, isList }: Gift,
): void {
  const held = withoutNone(type);
  const accepts = (arm: Arm): boolean =>
    arm.kind === 'native' && acceptsNative ? acceptsNative(arm) : kinds.includes(arm.kind);
  const holdsOne = (each: Type): boolean => isUnknown(each) || kinds.length === 0 || each.arms.some(accepts);
  const holdsList = held.arms.some(
    (arm) => arm.item && arm.kind !== 'dict' && holdsOne(withoutNone(itemOf(only(arm)))),
  );
  if (isUnknown(held) || (isList !== true && holdsOne(held)) || (isList !== false && holdsList)) return;
  const reason = `${control} gives ${what}, which "${text.replaceAll(HOLE, '…')}" cannot hold: it is ${describe(widened(type))}`;
  walk.report('bad-field', reason, at);
}
