import type { Source } from '../../errors/source.js';
import { TemplateError } from '../../errors/template-error.js';
import type { Expression } from './ast.js';

const DESCRIPTIONS: Partial<Record<Expression['kind'], string>> = {
  Constant: 'a literal',
  Float: 'a literal',
  Call: 'a call',
  Starred: 'a starred item here',
  Placeholder: 'a $placeholder here',
  AutoCall: 'a $placeholder here',
};

/** Returns `target` if it can be assigned to or deleted, and otherwise refuses it. */
export function checkTarget(target: Expression, source: Source, action: 'assign to' | 'delete'): Expression {
  const { kind } = target;
  if (kind === 'Name' || kind === 'Attribute' || kind === 'Subscript') return target;
  if (kind !== 'List' && kind !== 'Tuple') {
    const reason = `cannot ${action} ${DESCRIPTIONS[kind] ?? 'this expression'}; expected a name, attribute or item`;
    throw new TemplateError('syntax', reason, source.position(target.at));
  }
  const starred = action === 'delete' ? undefined : target.items.find((item) => item.kind === 'Starred');
  for (const item of target.items) checkTarget(item === starred ? starred.value : item, source, action);
  return target;
}
