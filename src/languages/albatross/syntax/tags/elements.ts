import { text, when } from '../../../../compiler/build.js';
import type { Node } from '../../../../compiler/tree.js';
import type { Expression } from '../../../../python/syntax/ast.js';
import { isCompleteLink } from '../../runtime/links.js';
import { attribute, contentAndEnd, escapingOf, hold, htmlName, isNotNone, startTag } from '../attributes.js';
import type { Element } from '../element.js';
import type { Lower, Lowering } from '../lowering.js';
import { ITERATOR_ATTRIBUTES, iteratorCommand } from './control-names.js';

const VOID_ELEMENTS = new Set(
  'area base basefont br col embed frame hr img input isindex link meta param source track wbr'.split(' '),
);

export const isVoid = (tag: Element): boolean => VOID_ELEMENTS.has(htmlName(tag));

/** Any `al-` tag that is not a standard one writes the HTML element of that name. */
export const lowerElement: Lower = (tag, lowering) => [
  ...startTag(tag, lowering),
  ...(isVoid(tag) ? [text(' />', tag.at)] : contentAndEnd(tag, lowering.body(tag.children))),
];

/** The attribute that a tag generates, left out when its value is None. */
function generated(tag: Element, lowering: Lowering, name: string, value: Expression | undefined): Node[] {
  if (value === undefined) return [];
  const nodes: Node[] = [];
  const held = hold(lowering, value, nodes);
  return [...nodes, when(isNotNone(held), attribute(lowering, name, held, escapingOf(tag)))];
}

function linkTarget(tag: Element, lowering: Lowering): Expression | undefined {
  const command = iteratorCommand(tag, lowering);
  if (command) return lowering.inScope('commandUrl', [command], tag.at);
  const target = lowering.valueFrom(tag, 'expr', 'href');
  if (target === undefined || (target.kind === 'Constant' && isCompleteLink(String(target.value)))) return target;
  return lowering.inScope('linkUrl', [target], target.at);
}

export const lowerAnchor: Lower = (tag, lowering) => [
  ...startTag(tag, lowering, [...ITERATOR_ATTRIBUTES, 'expr', 'href', 'noescape']),
  ...generated(tag, lowering, 'href', linkTarget(tag, lowering)),
  ...contentAndEnd(tag, lowering.body(tag.children)),
];

export const lowerImage: Lower = (tag, lowering) => [
  ...startTag(tag, lowering, ['expr', 'srcexpr', 'src', 'noescape']),
  ...generated(tag, lowering, 'src', lowering.valueFrom(tag, tag.require('expr', 'srcexpr', 'src'))),
  text(' />', tag.at),
];
