import { assign, constant, evaluate, intrinsic, text, when } from '../../../../compiler/build.js';
import type { Node } from '../../../../compiler/tree.js';
import type { Expression } from '../../../../python/syntax/ast.js';
import { attribute, contentAndEnd, escapingOf, hold, startTag, writeText } from '../attributes.js';
import type { Element } from '../element.js';
import type { Lower, Lowering } from '../lowering.js';
import { controlName, NAME_ATTRIBUTES } from './control-names.js';
import { choiceValue, currentValue, flag, nameAttribute, record } from './controls.js';

const SELECT_CONSUMES = [...NAME_ATTRIBUTES, 'expr', 'value', 'valueexpr', 'optionexpr', 'list', 'noescape'];
const OPTION_CONSUMES = ['value', 'valueexpr', 'label', 'labelexpr', 'selected', 'selectedbool', 'noescape'];

/** Splits `item` into value and label if it is a pair, and then runs `ifPair`. */
function byShape(
  lowering: Lowering,
  item: Expression,
  ifPair: (value: Expression, label: Expression) => Node[],
  ifSingle: Node[],
): Node {
  const { at } = item;
  const [value, label] = [lowering.register(at), lowering.register(at)];
  const split = assign({ kind: 'Tuple', items: [value, label], at }, item);
  return when(intrinsic('isPair', [item], at), [split, ...ifPair(value, label)], ifSingle);
}

/** An option's ` value="…"`. One that shows its own value goes without, if the browser will send that text as it is. */
function valueAttribute(tag: Element, lowering: Lowering, value: Expression, isLabel: boolean): Node[] {
  const steps: Node[] = [];
  const renderedValue = choiceValue(lowering, null, value, steps);
  const written = attribute(lowering, 'value', renderedValue, escapingOf(tag));
  return [
    ...steps,
    ...(isLabel ? [when(intrinsic('needsValueAttribute', [value, renderedValue], value.at), written)] : written),
  ];
}

function generatedOptions(tag: Element, lowering: Lowering): Node[] {
  const iterable = lowering.expression(tag, 'optionexpr');
  const { at } = iterable;
  const item = lowering.register(at);
  const option = (value: Expression, label?: Expression): Node[] => [
    text('<option', at),
    flag('selected', lowering.inScope('isSelected', [value], at)),
    ...valueAttribute(tag, lowering, value, !label),
    text('>', at),
    writeText(lowering, label ?? value, escapingOf(tag)),
    text('</option>\n', at),
  ];
  return [
    { kind: 'For', target: item, iterable, body: [byShape(lowering, item, option, option(item))], otherwise: [], at },
  ];
}

export const lowerSelect: Lower = (tag, lowering) => {
  const { at } = tag;
  const steps: Node[] = [];
  const name = hold(lowering, controlName(tag, lowering), steps);
  const current = hold(lowering, currentValue(tag, lowering, name, ['expr', 'valueexpr', 'value']), steps);
  const isAlwaysList = tag.has('list') || tag.has('multiple');
  const isList =
    !isAlwaysList && tag.has('multiplebool') ? lowering.expression(tag, 'multiplebool') : constant(isAlwaysList, at);
  return [
    ...steps,
    ...startTag(tag, lowering, SELECT_CONSUMES),
    ...nameAttribute(lowering, name),
    evaluate(lowering.inScope('openSelect', [current], at)),
    ...contentAndEnd(tag, tag.has('optionexpr') ? generatedOptions(tag, lowering) : lowering.body(tag.children)),
    evaluate(lowering.inScope('closeSelect', [], at)),
    record(tag, lowering, [constant('select', at), name, current], isList),
  ];
};

export const lowerOption: Lower = (tag, lowering) => {
  const { at } = tag;
  const escaping = escapingOf(tag);
  const steps: Node[] = [];
  const [valueAttr, labelAttr] = [
    lowering.valueFrom(tag, 'valueexpr', 'value'),
    lowering.valueFrom(tag, 'labelexpr', 'label'),
  ];
  const label = labelAttr && hold(lowering, labelAttr, steps);
  const selected = (value: Expression, test = 'isSelected'): Node => {
    if (tag.has('selectedbool')) return flag('selected', lowering.expression(tag, 'selectedbool'));
    return tag.has('selected') ? text(' selected', at) : flag('selected', lowering.inScope(test, [value], at));
  };
  const start = startTag(tag, lowering, OPTION_CONSUMES);
  const withLabel = (defaultLabel: Expression): Node[] =>
    contentAndEnd(tag, [writeText(lowering, label ?? defaultLabel, escaping)]);

  if (valueAttr === undefined) {
    const body = lowering.register(at);
    const capture: Node = { kind: 'Capture', target: body, body: lowering.body(tag.children), result: 'markup', at };
    const value = label ? attribute(lowering, 'value', body, 'html') : [];
    return [...steps, capture, ...start, ...value, selected(body, 'isSelectedBody'), ...withLabel(body)];
  }
  const value = hold(lowering, valueAttr, steps);
  const withValue = (each: Expression): Node[] => [...valueAttribute(tag, lowering, each, false), selected(each)];
  if (label) return [...steps, ...start, ...withValue(value), ...withLabel(label)];
  if (tag.children.length > 0 || !tag.has('valueexpr')) {
    return [...steps, ...start, ...withValue(value), ...contentAndEnd(tag, lowering.body(tag.children))];
  }
  const ifPair = (first: Expression, second: Expression): Node[] => [...withValue(first), ...withLabel(second)];
  const ifSingle = [...valueAttribute(tag, lowering, value, true), selected(value), ...withLabel(value)];
  return [...steps, ...start, byShape(lowering, value, ifPair, ifSingle)];
};
