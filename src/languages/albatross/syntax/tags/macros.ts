import {
  constant,
  evaluate,
  machinery,
  routineReference,
  staticData,
  text,
  write,
} from '../../../../compiler/build.js';
import type { Node } from '../../../../compiler/tree.js';
import type { ArgumentTable } from '../../runtime/manifest.js';
import { type Child, Element } from '../element.js';
import type { Lower, Lowering } from '../lowering.js';

/** The unnamed argument has the name `''`. */
const nameOf = (tag: Element): string => (tag.has('name') ? tag.text('name') : '');

type Arguments = Map<string, { body: Node[]; at: number }>;

/** Moves the children called `tagName` into `found`, and returns the others. */
function gatherArguments(tag: Element, tagName: string, lowering: Lowering, found: Arguments): Child[] {
  return tag.children.filter((child) => {
    if (!(child instanceof Element) || child.name !== tagName) return true;
    if (tagName === 'al-setdefault') child.require('name');
    found.set(nameOf(child), { body: lowering.body(child.children), at: child.at });
    return false;
  });
}

function tableOf(found: Arguments, lowering: Lowering): ArgumentTable {
  const routines = Array.from(found, ([name, { body, at }]) =>
    lowering.routine(name === '' ? 'the unnamed argument' : `argument "${name}"`, body, at),
  );
  return { names: [...found.keys()], routines };
}

export const lowerMacro: Lower = (tag, lowering) => {
  const { at } = tag;
  const name = tag.text('name');
  const defaults: Arguments = new Map();
  const content = gatherArguments(tag, 'al-setdefault', lowering, defaults);
  const body = lowering.routine(`macro "${name}"`, lowering.body(content), at);
  const index = lowering.manifest.macros.push({ name, body, defaults: tableOf(defaults, lowering) }) - 1;
  return [evaluate(lowering.inScope('reachMacro', [machinery('unit', at), constant(index, at)], at))];
};

export const lowerExpand: Lower = (tag, lowering) => {
  const { at } = tag;
  const name = constant(tag.text('name'), at);
  const given: Arguments = new Map();
  for (const [attribute, { valueAt }] of tag.attributes) {
    const [, argument, evaluated] = /^(.+)arg(expr)?$/.exec(attribute) ?? [];
    if (argument === undefined) continue;
    const node = evaluated ? write(lowering.expression(tag, attribute)) : text(tag.text(attribute), valueAt);
    given.set(argument, { body: [node], at: valueAt });
  }
  const content = lowering.body(gatherArguments(tag, 'al-setarg', lowering, given));
  if (!given.has('')) given.set('', { body: content, at });
  const call = lowering.invoke(
    'expandMacro',
    [name, machinery('unit', at), staticData(tableOf(given, lowering), at)],
    at,
  );
  const routine = lowering.manifest.macros.findLast((macro) => macro.name === name.value)?.body;
  if (routine === undefined) return [call];
  const test = lowering.inScope('isMacroBody', [name, routineReference(routine, at)], at);
  return [{ ...call, likely: { routine, test, arguments: [] } }];
};

export const lowerUseArgument: Lower = (tag, lowering) => [
  lowering.invoke('useArgument', [constant(nameOf(tag), tag.at)], tag.at),
];
