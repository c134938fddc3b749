// What `<al-for iter>` and `<al-tree>` put in the locals.
import { ListIterator } from '../../languages/albatross/runtime/list-iterator.js';
import { LazyTreeIterator, TreeIterator } from '../../languages/albatross/runtime/tree-iterator.js';
import { namesOf } from '../../python/values/index.js';
import { attributeOf } from '../types/attributes.js';
import {
  type Arm,
  anyOf,
  BOOL,
  functionOf,
  isUnknown,
  itemOf,
  listOf,
  membersFrom,
  NUMBER,
  only,
  STR,
  type Type,
  UNKNOWN,
  withoutNone,
} from '../types/type.js';

const CLASSES = { ListIterator, TreeIterator, LazyTreeIterator };
const FOR_THE_RUNTIME = /^(?:saveState|restoreState|moveTo|stopAt|begin\w*|aliasOfRow|isAlias\w+|selectOneOnly)$/;
const MOST_NODE_TYPES = 30;

function resultOf(method: string): Type {
  if (/^(?:has|is)[A-Z]/.test(method)) return BOOL;
  if (method.startsWith('get')) return listOf(STR);
  return /^(?:set|close|deselect)/.test(method) ? UNKNOWN : NUMBER;
}

/** `mayBeSubclass`: the application has made the iterator, and may have given it more. */
export function iteratorType(name: keyof typeof CLASSES, value: Type, mayBeSubclass: boolean): Type {
  const methods = namesOf(new CLASSES[name]())
    .filter((method) => !FOR_THE_RUNTIME.test(method))
    .map((method) => ({ name: method, type: functionOf(() => (method === 'value' ? value : resultOf(method))) }));
  return only({ kind: 'object', members: membersFrom(name, methods, { others: mayBeSubclass ? UNKNOWN : undefined }) });
}

export const isIteratorClass = ({ members }: Arm): boolean => Object.hasOwn(CLASSES, members?.label() ?? '');

/** The root, and all that `children` leads to. The template knows which it has by the depth. */
export function nodesOfTree(root: Type): Type {
  const found = new Set(withoutNone(root).arms);
  for (const arm of found) {
    const children = attributeOf(arm, 'children', { isMapped: true });
    const item = children && itemOf(withoutNone(children.type));
    if (arm.kind === 'unknown' || (item && isUnknown(item)) || found.size > MOST_NODE_TYPES) return UNKNOWN;
    for (const child of item?.arms ?? []) found.add(child);
  }
  return anyOf(...Array.from(found, only));
}
