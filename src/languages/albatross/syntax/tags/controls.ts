import { constant, evaluate, text, when } from '../../../../compiler/build.js';
import type { Node } from '../../../../compiler/tree.js';
import type { Expression } from '../../../../python/syntax/ast.js';
import { attribute, hold } from '../attributes.js';
import type { Element } from '../element.js';
import type { Lowering } from '../lowering.js';

/** ` name="…"`, unless the name is empty. */
export function nameAttribute(lowering: Lowering, name: Expression): Node[] {
  if (name.kind === 'Constant') return name.value === '' ? [] : attribute(lowering, 'name', name);
  return [when(name, attribute(lowering, 'name', name))];
}

/** A bare attribute such as ` checked`, when `test` holds. */
export const flag = (name: string, test: Expression): Node => when(test, [text(` ${name}`, test.at)]);

/** What a control displays: the first of `attributes` that the tag has, or else the field of its name. */
export function currentValue(tag: Element, lowering: Lowering, name: Expression, attributes: string[]): Expression {
  return lowering.valueFrom(tag, ...attributes) ?? { ...lowering.inScope('shownField', [name], tag.at), awaited: true };
}

/** The `value` to render for a radio button or checkbox of this name, or for an option, which has none. */
export function choiceValue(lowering: Lowering, name: Expression | null, value: Expression, steps: Node[]): Expression {
  if (value.kind === 'Constant' && typeof value.value === 'string') return value;
  return hold(lowering, lowering.inScope('choiceValue', [name ?? constant(null, value.at), value], value.at), steps);
}

/** Records the rendered control in the context. */
export function record(
  tag: Element,
  lowering: Lowering,
  parts: [type: Expression, name: Expression, value: Expression],
  isList?: Expression,
): Node {
  return evaluate(lowering.inScope('recordInput', [...parts, isList ?? constant(tag.has('list'), tag.at)], tag.at));
}
