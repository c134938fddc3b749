import { constant, intrinsic } from '../../../../compiler/build.js';
import type { Expression } from '../../../../python/syntax/ast.js';
import { parseExpression } from '../../../../python/syntax/parse.js';
import type { Element } from '../element.js';
import type { Lowering } from '../lowering.js';

const TREE_OPERATIONS = ['treefold', 'treeselect', 'treeellipsis'];
const ITERATOR_OPERATIONS = ['prevpage', 'nextpage', ...TREE_OPERATIONS];

/** The attributes that `iteratorCommand` consumes. */
export const ITERATOR_ATTRIBUTES = [...ITERATOR_OPERATIONS, 'node'];
/** The attributes that `controlName` consumes. */
export const NAME_ATTRIBUTES = ['alias', 'nameexpr', 'name'];

/** The field name that steers an iterator, such as `nextpage,rows`, if the tag asks for one. */
export function iteratorCommand(tag: Element, lowering: Lowering): Expression | undefined {
  const operation = tag.firstOf(...ITERATOR_OPERATIONS);
  if (operation === undefined) return undefined;
  const { at } = tag;
  const command = constant(`${operation},${tag.text(operation)}`, at);
  if (!TREE_OPERATIONS.includes(operation)) return command;
  const node = tag.has('node')
    ? lowering.expression(tag, 'node')
    : lowering.inScope('currentNode', [constant(tag.text(operation), at)], at);
  return intrinsic('treeCommand', [command, node], at);
}

/** The name of an input, select or textarea, as a string. */
export function controlName(tag: Element, lowering: Lowering): Expression {
  const source = tag.require('alias', 'nameexpr', 'name');
  if (source === 'name') return constant(tag.text('name'), tag.at);
  if (source === 'nameexpr') return intrinsic('printable', [lowering.expression(tag, 'nameexpr')], tag.at);
  const code = tag.code('alias');
  const dot = code.text.lastIndexOf('.');
  if (dot < 0) tag.failAttribute('alias', 'must end in ".attribute"');
  const owner = parseExpression({ ...code, text: code.text.slice(0, dot) }, lowering.pythonOptions);
  return lowering.inScope('aliasName', [owner, constant(code.text.slice(dot + 1).trim(), tag.at)], tag.at);
}
