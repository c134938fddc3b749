// The name of a control as far as the template spells it out, as in `'lines[%d].amount' % i.index()`.
import type { Expression } from '../../python/syntax/ast.js';
import { constantText } from './paths.js';

/** Stands for a part that is computed. */
export const HOLE = '\ufffc';

export interface WrittenName {
  readonly text: string;
  /** Where the name starts. Its pieces are found in the source from there on. */
  readonly at: number;
}

function textOf(expression: Expression): string {
  const constant = constantText(expression);
  if (constant !== undefined) return constant;
  if (expression.kind === 'FString')
    return expression.parts.map((part) => (typeof part === 'string' ? part : HOLE)).join('');
  if (expression.kind === 'Binary' && expression.operator === '+')
    return textOf(expression.left) + textOf(expression.right);
  if (expression.kind === 'Binary' && expression.operator === '%') {
    return constantText(expression.left)?.replace(/%(?:\(\w+\))?[-+ #\d.]*[a-z]/g, HOLE) ?? HOLE;
  }
  if (expression.kind === 'Call' && expression.callee.kind === 'Attribute' && expression.callee.name === 'format') {
    return constantText(expression.callee.object)?.replace(/\{[^}]*\}/g, HOLE) ?? HOLE;
  }
  return HOLE;
}

const startOf = (expression: Expression): number =>
  expression.kind === 'Binary' ? startOf(expression.left) : expression.at;

/** The names that an expression may give. */
export function writtenNames(expression: Expression): WrittenName[] {
  if (expression.kind === 'Conditional') return [expression.ifTrue, expression.ifFalse].flatMap(writtenNames);
  return [{ text: textOf(expression), at: startOf(expression) }];
}
