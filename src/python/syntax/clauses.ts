// Python's compound statements, put together from clauses that a template gives one at a time.
import type { For, FunctionDefinition, If, SimpleStatement, Try, While, With } from './ast.js';
import type { Clause } from './statement-parser.js';

/** A statement whose blocks may also hold `Other`, such as a template's text. */
export type Mixed<Other> =
  | Other
  | SimpleStatement
  | If<Mixed<Other>>
  | For<Mixed<Other>>
  | While<Mixed<Other>>
  | Try<Mixed<Other>>
  | With<Mixed<Other>>
  | FunctionDefinition<Mixed<Other>>;

const OPENERS: Partial<Record<Clause['keyword'], string>> = {
  elif: '"if"',
  else: '"if", a loop or "except"',
  except: '"try"',
  finally: '"try"',
};

/** Whether the clause adds a branch to the statement before it. */
export const isContinuation = (clause: Clause): boolean => clause.keyword in OPENERS;

/** Why a continuation cannot stand where it does. */
export const misplaced = ({ keyword }: Clause): string =>
  `this "${keyword}" does not directly follow a branch of ${OPENERS[keyword]}`;

/** Every branch that has been opened holds at least this, so an empty list is a branch still to come. */
const started = (body: Mixed<never>[], at: number): Mixed<never>[] => {
  body.push({ kind: 'Pass', at });
  return body;
};

function branchOf(node: Mixed<never> | undefined, clause: Clause): Mixed<never>[] | undefined {
  const { keyword, at } = clause;
  const body: Mixed<never>[] = [];
  if (node?.kind === 'Try') {
    if (node.finalizer.length > 0) return undefined;
    if (keyword === 'finally') return started(node.finalizer, at);
    if (node.otherwise.length > 0) return undefined;
    if (keyword === 'else' && node.handlers.length > 0) return started(node.otherwise, at);
    if (keyword !== 'except' || node.handlers.some(({ type }) => !type)) return undefined;
    node.handlers.push({ type: clause.type, target: clause.target, body, at });
    return body;
  }
  if (node?.kind !== 'If' && node?.kind !== 'For' && node?.kind !== 'While') return undefined;
  if (node.otherwise.length > 0) return undefined;
  if (keyword === 'else') return started(node.otherwise, at);
  if (keyword !== 'elif' || node.kind !== 'If') return undefined;
  node.branches.push({ test: clause.test, body });
  return body;
}

/** Adds the branch to `node` and returns its body, if it can stand there. */
export const continuation = <Child>(node: Child | undefined, clause: Clause): Child[] | undefined =>
  branchOf(node as Mixed<never> | undefined, clause) as Child[] | undefined;

/** The statement that `clause` starts, with `body` as its first block. */
export function compound<Other>(clause: Clause, body: Mixed<Other>[]): Mixed<Other> {
  const { at } = clause;
  switch (clause.keyword) {
    case 'if':
      return { kind: 'If', branches: [{ test: clause.test, body }], otherwise: [], at };
    case 'while':
      return { kind: 'While', test: clause.test, body, otherwise: [], at };
    case 'for':
      return { kind: 'For', target: clause.target, iterable: clause.iterable, body, otherwise: [], at };
    case 'with':
      return clause.managers.reduceRight<Mixed<Other>[]>(
        (inner, each) => [{ kind: 'With', ...each, body: inner, at }],
        body,
      )[0] as Mixed<Other>;
    case 'def':
      return { kind: 'FunctionDefinition', name: clause.name, parameters: clause.parameters, decorators: [], body, at };
    default:
      return { kind: 'Try', body, handlers: [], otherwise: [], finalizer: [], at };
  }
}
