import { constant, intrinsic, text, when } from '../../../../compiler/build.js';
import type { Node } from '../../../../compiler/tree.js';
import type { Expression } from '../../../../python/syntax/ast.js';
import { INPUT_KINDS, type InputKind } from '../../runtime/controls.js';
import { DATE_TYPES } from '../../runtime/date-controls.js';
import { attribute, escapingOf, hold, isNotNone, passThrough } from '../attributes.js';
import type { Element } from '../element.js';
import type { Lower, Lowering } from '../lowering.js';
import { controlName, ITERATOR_ATTRIBUTES, iteratorCommand, NAME_ATTRIBUTES } from './control-names.js';
import { choiceValue, currentValue, flag, nameAttribute, record } from './controls.js';

const CONSUMED = [
  ...NAME_ATTRIBUTES,
  ...ITERATOR_ATTRIBUTES,
  'expr',
  'value',
  'valueexpr',
  'checked',
  'list',
  'noescape',
];

const HAS_OWN_FORMAT: ReadonlySet<string> = new Set([...DATE_TYPES, 'color', 'password']);

/** What follows the name: the value, `checked`, and the record of the input. */
function valuePart(tag: Element, lowering: Lowering, kind: InputKind, type: Expression, name: Expression): Node[] {
  const { at } = tag;
  const nodes: Node[] = [];
  let value: Expression = constant(null, at);
  if (kind === 'text') {
    value = hold(lowering, currentValue(tag, lowering, name, ['expr', 'valueexpr', 'value']), nodes);
    const isVerbatim = type.kind === 'Constant' && !HAS_OWN_FORMAT.has(type.value as string);
    const hasStep = constant(tag.firstOf('step', 'stepexpr') !== undefined, at);
    const renderedValue = isVerbatim
      ? value
      : hold(lowering, lowering.inScope('inputValue', [type, value, hasStep], at), nodes);
    const valueNodes = attribute(lowering, 'value', renderedValue, escapingOf(tag));
    const isLiteral = renderedValue.kind === 'Constant' && typeof renderedValue.value === 'string';
    nodes.push(...(isLiteral ? valueNodes : [when(isNotNone(renderedValue), valueNodes)]));
  } else if (kind === 'choice') {
    value = hold(lowering, lowering.valueFrom(tag, 'valueexpr', 'value') ?? constant('on', at), nodes);
    const isChecked = lowering.inScope('isChecked', [type, currentValue(tag, lowering, name, ['expr']), value], at);
    const renderedValue = choiceValue(lowering, name, value, nodes);
    nodes.push(...attribute(lowering, 'value', renderedValue, escapingOf(tag)), flag('checked', isChecked));
  }
  return [...nodes, record(tag, lowering, [type, name, value])];
}

function valuePartOfFixedType(tag: Element, lowering: Lowering, name: Expression): Node[] {
  const type = tag.has('type') ? tag.text('type').toLowerCase() : 'text';
  const kind = INPUT_KINDS.get(type) ?? tag.failAttribute('type', 'is not a type of input');
  if (type === 'radio') tag.require('valueexpr', 'value');
  return valuePart(tag, lowering, kind, constant(type, tag.at), name);
}

function valuePartOfComputedType(tag: Element, lowering: Lowering, name: Expression, type: Expression): Node[] {
  const branches = (['text', 'choice', 'valueless'] as const).map((kind) => ({
    test: intrinsic('isInputKind', [type, constant(kind, tag.at)], type.at),
    body: valuePart(tag, lowering, kind, type, name),
  }));
  return [{ kind: 'If', branches, otherwise: [], at: tag.at }];
}

export const lowerInput: Lower = (tag, lowering) => {
  const { at } = tag;
  const steps: Node[] = [];
  const computed = lowering.valueFrom(tag, 'typeexpr');
  const type = computed && hold(lowering, intrinsic('inputType', [computed], computed.at), steps);
  const attributes = passThrough(tag, lowering, [...CONSUMED, 'typeexpr'], steps);
  const name = hold(lowering, iteratorCommand(tag, lowering) ?? controlName(tag, lowering), steps);
  return [
    ...steps,
    text('<input', at),
    ...(type ? attribute(lowering, 'type', type) : []),
    ...attributes,
    ...nameAttribute(lowering, name),
    ...(type ? valuePartOfComputedType(tag, lowering, name, type) : valuePartOfFixedType(tag, lowering, name)),
    text(' />', at),
  ];
};
