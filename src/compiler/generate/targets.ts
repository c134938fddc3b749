import type { AugmentedAssign, Expression, Register } from '../../python/syntax/ast.js';
import { readName } from './access.js';
import { type Frame, member, quote } from './context.js';
import { binaryFunction } from './operators.js';

export function registerOf(frame: Frame, { id }: Register): string {
  frame.routine.registers.add(`r${id}`);
  return `r${id}`;
}

/** A variable that holds undefined is unbound, so None is always stored as null. */
export function storeName(frame: Frame, name: string, value: string): string {
  const local = frame.variableOf(name);
  if (local) return `${local} = (${value}) ?? null`;
  const mirror = frame.mirrors.get(name);
  return `${member(frame.routine.names.holder, name)} = ${mirror ? `${mirror} = ` : ''}(${value}) ?? null`;
}

/** A JavaScript expression that assigns `value`, which is evaluated first, to a Python target. */
export function store(frame: Frame, target: Expression, value: string): string {
  if (target.kind === 'Name') return storeName(frame, target.name, value);
  if (target.kind === 'Register') return `${registerOf(frame, target)} = ${value}`;
  const held = frame.temporary();
  const { at } = target;
  switch (target.kind) {
    case 'Attribute':
      return `${held} = ${value}, ${frame.callAt(at, 'setAttribute', frame.value(target.object), quote(target.name), held)}`;
    case 'Subscript':
      return `${held} = ${value}, ${frame.callAt(at, 'setItem', frame.value(target.object), frame.value(target.index), held)}`;
    case 'List':
    case 'Tuple': {
      const star = target.items.findIndex(({ kind }) => kind === 'Starred');
      const unpacked = frame.callAt(at, 'unpack', value, String(target.items.length), String(star));
      const stores = target.items.map((item, index) =>
        store(frame, item.kind === 'Starred' ? item.value : item, `${held}[${index}]`),
      );
      return [`${held} = ${unpacked}`, ...stores].join(', ');
    }
    default:
      return frame.fail('cannot assign to this expression', at);
  }
}

export function storeAugmented(frame: Frame, { target, operator, value, at }: AugmentedAssign): string {
  const combine = (current: string): string =>
    frame.callAt(at, binaryFunction(frame, operator, true), current, frame.value(value));
  if (target.kind !== 'Attribute' && target.kind !== 'Subscript') {
    return store(frame, target, combine(frame.value(target)));
  }
  const [holder, key] = [frame.temporary(), frame.temporary()];
  const keyCode = target.kind === 'Attribute' ? quote(target.name) : frame.value(target.index);
  const [getter, setter] = target.kind === 'Attribute' ? ['getAttribute', 'setAttribute'] : ['getItem', 'setItem'];
  const prepare = `${holder} = ${frame.value(target.object)}, ${key} = ${keyCode}`;
  const result = combine(frame.settled(frame.callAt(target.at, getter, holder, key)));
  return `${prepare}, ${frame.callAt(target.at, setter, holder, key, result)}`;
}

export function remove(frame: Frame, target: Expression): string {
  const { at } = target;
  switch (target.kind) {
    case 'Name': {
      const local = frame.variableOf(target.name);
      const unbind = local ? `${local} = undefined` : `delete ${member(frame.routine.names.holder, target.name)}`;
      return `${readName(frame, target.name, at)}, ${unbind}`;
    }
    case 'Attribute':
      return frame.callAt(at, 'deleteAttribute', frame.value(target.object), quote(target.name));
    case 'Subscript':
      return frame.callAt(at, 'deleteItem', frame.value(target.object), frame.value(target.index));
    case 'List':
    case 'Tuple':
      return target.items.map((item) => remove(frame, item)).join(', ');
    default:
      return frame.fail('cannot delete this expression', at);
  }
}
