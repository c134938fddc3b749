// Shorthands with which the syntaxes build the tree.
import type {
  Assign,
  Constant,
  Evaluate,
  Expression,
  If,
  Intrinsic,
  Machinery,
  StaticData,
} from '../python/syntax/ast.js';
import type { Node, Text, Write } from './tree.js';

export const constant = (value: Constant['value'], at: number): Constant => ({ kind: 'Constant', value, at });

export const staticData = (value: unknown, at: number): StaticData => ({ kind: 'StaticData', value, at });

export const machinery = (part: Machinery['part'], at: number): Machinery => ({ kind: 'Machinery', part, at });

export const routineReference = (index: number, at: number): Expression => ({ kind: 'RoutineReference', index, at });

export const intrinsic = (name: string, args: Expression[], at: number): Intrinsic => ({
  kind: 'Intrinsic',
  name,
  arguments: args,
  at,
});

export const text = (content: string, at: number): Text => ({ kind: 'Text', text: content, at });

export const write = (value: Expression, escaping: Write['escape'] = 'auto'): Write => ({
  kind: 'Write',
  value,
  escape: escaping,
  at: value.at,
});

export const evaluate = (value: Expression): Evaluate => ({ kind: 'Evaluate', value, at: value.at });

export const assign = (target: Expression, value: Expression): Assign => ({
  kind: 'Assign',
  targets: [target],
  value,
  at: value.at,
});

export const when = (test: Expression, body: Node[], otherwise: Node[] = []): If<Node> => ({
  kind: 'If',
  branches: [{ test, body }],
  otherwise,
  at: test.at,
});
