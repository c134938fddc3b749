import { constant, machinery } from '../../../../compiler/build.js';
import { walk } from '../../../../compiler/walk.js';
import type { Expression } from '../../../../python/syntax/ast.js';
import { type Child, Element } from '../element.js';
import type { Lower } from '../lowering.js';

export const lowerLookup: Lower = (tag, lowering) => {
  const { at } = tag;
  tag.require('name', 'expr');
  const name = tag.has('name') ? tag.text('name') : null;
  const label = name === null ? 'a lookup' : `lookup "${name}"`;
  const keys: Expression[] = [];
  const items: number[] = [];
  const rest: Child[] = [];
  for (const child of tag.children) {
    if (child instanceof Element && child.name === 'al-item') {
      keys.push(lowering.expression(child, 'expr'));
      items.push(lowering.routine(label, lowering.body(child.children), child.at));
    } else {
      rest.push(child);
    }
  }
  const keyNames = new Set<string>();
  walk(keys, (part) => void (part.kind === 'Name' && keyNames.add(part.name)));
  const definition = {
    name,
    keys: lowering.routine(label, [{ kind: 'Return', value: { kind: 'List', items: keys, at }, at }], at),
    keyNames: [...keyNames],
    items,
    fallback: lowering.routine(label, lowering.body(rest), at),
  };
  const which = [machinery('unit', at), constant(lowering.manifest.lookups.push(definition) - 1, at)];
  const key = lowering.valueFrom(tag, 'expr');
  return [key ? lowering.invoke('useOwnLookup', [...which, key], at) : lowering.invoke('reachLookup', which, at)];
};
