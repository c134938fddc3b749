// Loops over values, and assignment to names, tuples and members.
import { namesIn } from '../../compiler/scopes.js';
import type { Expression } from '../../python/syntax/ast.js';
import { describe, quoted } from '../types/describe.js';
import {
  has,
  itemOf,
  itemOfArm,
  listOf,
  loose,
  mapArms,
  mayBeNone,
  NEVER,
  only,
  type Type,
  widened,
  withoutNone,
} from '../types/type.js';
import { constantText } from './paths.js';
import { refuseNone } from './reads.js';
import type { Walk } from './walk.js';

/** Evaluates what a loop runs over, and gives the type of its items. */
export function iterate(walk: Walk, iterable: Expression): Type {
  const type = walk.evaluate(iterable);
  const { arms } = withoutNone(type);
  const refused = arms.filter((arm) => !itemOfArm(arm));
  if (refused.length > 0 && (refused.length === arms.length || !type.isLoose)) {
    const subject = `${quoted(walk.pathOf(iterable)?.text)} ${refused.length === arms.length ? 'is' : 'may be'}`;
    walk.report(
      'wrong-type',
      `${subject} ${describe(widened({ arms: refused }))}, which cannot be looped over`,
      iterable.at,
    );
  } else if (mayBeNone(type)) {
    refuseNone(walk, iterable, 'which cannot be looped over; test it first, or add "or []"', iterable.at);
  }
  return itemOf(type);
}

export function assignName(walk: Walk, name: string, at: number, type: Type): void {
  const span = walk.span(at, name);
  const declarations = span.end > span.start ? [span] : [];
  walk.flow = walk.flow.assign(name, { type, declarations });
  walk.note(span, { role: 'binding', name, type, members: [{ name, type, declarations: () => declarations }] });
}

function unpack(walk: Walk, targets: readonly Expression[], type: Type, at: number): void {
  const star = targets.findIndex(({ kind }) => kind === 'Starred');
  const { arms } = withoutNone(type);
  const misfits = arms.filter(
    (arm) => !itemOfArm(arm) || (arm.items && star < 0 && arm.items.length !== targets.length),
  );
  if (arms.length > 0 && misfits.length === arms.length && targets.some((target) => namesIn(target).length > 0)) {
    walk.report('wrong-type', `${describe(widened(type))} cannot be unpacked into ${targets.length} names`, at);
  }
  for (const [index, target] of targets.entries()) {
    const item = mapArms({ ...type, arms }, (arm) => {
      if (misfits.includes(arm)) return NEVER;
      const isPlaced = star < 0 || index < star;
      return (isPlaced && arm.items?.[index]) || loose(itemOf(only(arm)));
    });
    if (target.kind === 'Starred') assign(walk, target.value, listOf(item));
    else assign(walk, target, item);
  }
}

/** From now on the template may have put anything into the value. */
export function markChanged(walk: Walk, { arms }: Type): void {
  for (const arm of arms) if (arm.kind !== 'unknown') walk.changed.add(arm);
}

export function assign(walk: Walk, target: Expression, type: Type): void {
  if (target.kind === 'Name') assignName(walk, target.name, target.at, type);
  else if (target.kind === 'Register') walk.registers.set(target.id, type);
  else if (target.kind === 'List' || target.kind === 'Tuple') unpack(walk, target.items, type, target.at);
  else if (target.kind === 'Attribute' || target.kind === 'MappedAttribute' || target.kind === 'Subscript') {
    const owner = walk.evaluate(target.object);
    const name = target.kind === 'Subscript' ? constantText(target.index) : target.name;
    if (target.kind === 'Subscript') walk.evaluate(target.index);
    if (name !== undefined) walk.written.add(name);
    if (name === undefined || !has(owner, 'object')) markChanged(walk, owner);
    if (name === undefined && target.object.kind === 'Call') walk.isOpen = true;
    const path = walk.pathOf(target);
    if (path) walk.flow = walk.flow.forget((_, key) => key.startsWith(path.text));
  }
}
