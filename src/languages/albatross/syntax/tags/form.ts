import { assign, constant, evaluate, intrinsic, text, when, write } from '../../../../compiler/build.js';
import type { Node } from '../../../../compiler/tree.js';
import {
  attribute,
  contentAndEnd,
  escapingOf,
  hold,
  isNotNone,
  passThrough,
  startTag,
  writeText,
} from '../attributes.js';
import type { Lower } from '../lowering.js';
import { controlName, NAME_ATTRIBUTES } from './control-names.js';
import { currentValue, flag, nameAttribute, record } from './controls.js';

export const lowerTextarea: Lower = (tag, lowering) => {
  const { at } = tag;
  const steps: Node[] = [];
  const name = hold(lowering, controlName(tag, lowering), steps);
  const value = hold(lowering, currentValue(tag, lowering, name, []), steps);
  const displayNodes = [
    when(intrinsic('startsWithLineEnd', [value], at), [text('\n', at)]),
    writeText(lowering, value, escapingOf(tag)),
  ];
  const content = when(isNotNone(value), displayNodes, lowering.body(tag.children));
  return [
    ...steps,
    ...startTag(tag, lowering, [...NAME_ATTRIBUTES, 'list', 'noescape']),
    ...nameAttribute(lowering, name),
    ...contentAndEnd(tag, [content]),
    record(tag, lowering, [constant('textarea', at), name, value]),
  ];
};

/** The body is rendered before the start tag, because a file input in it decides the `enctype`. */
export const lowerForm: Lower = (tag, lowering) => {
  const { at } = tag;
  const steps: Node[] = [];
  const attributes = passThrough(tag, lowering, ['action', 'actionexpr'], steps);
  const action = hold(
    lowering,
    lowering.valueFrom(tag, 'actionexpr', 'action') ?? lowering.inScope('currentUrl', [], at),
    steps,
  );
  const [content, isMultipart] = [lowering.register(at), lowering.register(at)];
  const body = [
    ...lowering.body(tag.children),
    assign(isMultipart, lowering.inScope('needsMultipart', [], at)),
    lowering.invoke('closeForm', [], at),
  ];
  const capture: Node = { kind: 'Capture', target: content, body, result: 'string', at };
  const [start, rest] = [text('<form', at), contentAndEnd(tag, [write(content, 'none')])];
  for (const node of [capture, start, ...rest]) lowering.formParts.add(node);
  return [
    ...steps,
    evaluate(lowering.inScope('openForm', [], at)),
    capture,
    start,
    ...attributes,
    when(isNotNone(action), attribute(lowering, 'action', action)),
    ...(tag.firstOf('enctype', 'enctypeexpr') ? [] : [flag('enctype="multipart/form-data"', isMultipart)]),
    ...rest,
  ];
};
