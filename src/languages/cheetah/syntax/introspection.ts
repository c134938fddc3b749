// The builtins that see a method's variables exist only as plain names, so the search list cannot find them.
import { constant } from '../../../compiler/build.js';
import type { Expression, Name, Placeholder } from '../../../python/syntax/ast.js';
import type { Cursor } from './cursor.js';

const CALL = /eval\(|(?:locals|globals|vars)\([ \t]*\)/y;

/** Whether the name that the cursor has just passed is being called as one of those builtins. */
export const isIntrospection = (cursor: Cursor, name: string): boolean => cursor.match(CALL, -name.length) !== null;

/** The builtin, unless a local, or for a placeholder the search list, has the same name. */
export function orIntrospection(written: Name | Placeholder): Expression {
  const { name, at } = written;
  const plain = (name: string): Expression => ({ kind: 'Name', name, at });
  const call = (callee: Expression, ...args: (string | boolean)[]): Expression => {
    return { kind: 'Call', callee, positional: args.map((value) => constant(value, at)), keywords: [], at };
  };
  const writtenIf = (test: Expression, ifFalse: Expression): Expression => {
    return { kind: 'Conditional', test, ifTrue: written, ifFalse, at };
  };
  const links = [{ operator: 'in' as const, right: call(plain('locals')) }];
  const isLocal: Expression = { kind: 'Comparison', left: constant(name, at), links, at };
  const builtin = name === 'vars' ? writtenIf(isLocal, plain('locals')) : plain(name);
  if (written.kind === 'Name') return builtin;
  return writtenIf(call({ kind: 'Attribute', object: plain('self'), name: 'varExists', at }, name, false), builtin);
}

/** Cheetah looks in the dict of a method's locals first, and so finds that dict's own methods before any data. */
export function inLocals({ name, path, at }: Placeholder): Expression {
  const object: Expression = {
    kind: 'Call',
    callee: { kind: 'Name', name: 'locals', at },
    positional: [],
    keywords: [],
    at,
  };
  return { kind: 'MappedAttribute', object, name, path, at };
}
