import { assign, constant, evaluate, intrinsic, staticData } from '../../../../compiler/build.js';
import type { Node } from '../../../../compiler/tree.js';
import type { Expression, Intrinsic } from '../../../../python/syntax/ast.js';
import { parseTarget } from '../../../../python/syntax/parse.js';
import type { LoopOptions } from '../../runtime/list-iterator.js';
import type { TreeOptions } from '../../runtime/tree-walk.js';
import type { Element } from '../element.js';
import type { Lower, Lowering } from '../lowering.js';

const loop = (target: Expression, iterable: Expression, body: Node[], at: number): Node => ({
  kind: 'For',
  target,
  iterable,
  body,
  otherwise: [],
  at,
});

/** Runs `body` for each item of the Pass that `begin` gives, keeping the pass's iterator in step. */
function loopOverPass(lowering: Lowering, begin: Intrinsic, target: Expression | undefined, body: Node[]): Node[] {
  const { at } = begin;
  const [pass, item] = [lowering.register(at), lowering.register(at)];
  const step = [evaluate(intrinsic('advancePass', [pass, item], at)), ...(target ? [assign(target, item)] : [])];
  return [
    assign(pass, { ...begin, awaited: true }),
    loop(item, intrinsic('itemsOfPass', [pass], at), [...step, ...body], at),
    evaluate(intrinsic('finishPass', [pass], at)),
  ];
}

function loopOptions(tag: Element): LoopOptions {
  const flow = tag.has('flow') ? tag.text('flow').toLowerCase() : 'down';
  if (flow !== 'down' && flow !== 'across') tag.failAttribute('flow', 'must be "down" or "across"');
  return {
    name: tag.has('iter') ? tag.text('iter') : null,
    hasSequence: tag.has('expr'),
    columns: tag.has('cols') ? tag.integer('cols', 1) : 0,
    flowsAcross: flow === 'across',
    pageSize: tag.has('pagesize') ? tag.integer('pagesize', 0) : null,
    prepares: tag.has('prepare'),
    continues: tag.has('continue'),
  };
}

export const lowerFor: Lower = (tag, lowering) => {
  const { at } = tag;
  tag.require('iter', 'vars');
  tag.require('expr', 'iter');
  const options = loopOptions(tag);
  const sequence = lowering.valueFrom(tag, 'expr') ?? constant(null, at);
  const target = tag.has('vars') ? parseTarget(tag.code('vars'), lowering.pythonOptions) : undefined;
  const body = lowering.body(tag.children);
  if (target && !tag.firstOf('iter', 'cols', 'pagesize', 'prepare')) return [loop(target, sequence, body, at)];
  const begin = lowering.inScope('beginLoop', [staticData(options, at), sequence], sequence.at);
  return options.prepares ? [evaluate({ ...begin, awaited: true })] : loopOverPass(lowering, begin, target, body);
};

export const lowerTree: Lower = (tag, lowering) => {
  const root = lowering.expression(tag, 'expr');
  const options: TreeOptions = {
    name: tag.text('iter'),
    isLazy: tag.has('lazy') || tag.has('ellipsis'),
    foldsLevels: tag.has('ellipsis'),
    selectsOne: tag.has('single'),
  };
  const begin = lowering.inScope('beginTree', [staticData(options, tag.at), root], root.at);
  return loopOverPass(lowering, begin, undefined, lowering.body(tag.children));
};
