import type { Expression } from '../python/syntax/ast.js';
import type { Node } from './tree.js';
import { holds, walk } from './walk.js';

/** The names that assigning to `target` binds. */
export function namesIn(target: Expression | undefined): string[] {
  switch (target?.kind) {
    case 'Name':
      return [target.name];
    case 'Starred':
      return namesIn(target.value);
    case 'List':
    case 'Tuple':
      return target.items.flatMap(namesIn);
    default:
      return [];
  }
}

/** The names that one node binds, not counting the nodes inside it. */
export function namesBoundBy(part: Node | Expression): string[] {
  switch (part.kind) {
    case 'Assign':
    case 'Delete':
      return part.targets.flatMap(namesIn);
    case 'AugmentedAssign':
    case 'NamedExpression':
    case 'For':
    case 'With':
    case 'Capture':
      return namesIn(part.target);
    case 'Comprehension':
      return part.leaks ? part.clauses.flatMap(({ target }) => namesIn(target)) : [];
    case 'Try':
      return part.handlers.flatMap(({ target }) => namesIn(target));
    case 'Import':
      return part.modules.map(({ name, alias }) => alias ?? (name.split('.')[0] as string));
    case 'ImportFrom':
      return part.names.map(({ name, alias }) => alias ?? name).filter((name) => name !== '*');
    case 'FunctionDefinition':
      return [part.name];
    default:
      return [];
  }
}

const startsFunction = ({ kind }: Node | Expression): boolean => kind === 'FunctionDefinition' || kind === 'Lambda';

export interface FunctionScope {
  /** What the function binds, less what it declares global or nonlocal. */
  readonly locals: Set<string>;
  readonly globals: Set<string>;
  readonly isGenerator: boolean;
}

/** Finds a function's own names as Python does: whatever it assigns anywhere is local everywhere in it. */
export function analyseFunction(body: readonly (Node | Expression)[]): FunctionScope {
  const locals = new Set<string>();
  const globals = new Set<string>();
  const declared: string[] = [];
  let isGenerator = false;
  walk(body, (part) => {
    for (const name of namesBoundBy(part)) locals.add(name);
    if (part.kind === 'Global' || part.kind === 'Nonlocal') declared.push(...part.names);
    if (part.kind === 'Global') for (const name of part.names) globals.add(name);
    if (part.kind === 'Yield') isGenerator = true;
    return !startsFunction(part);
  });
  for (const name of declared) locals.delete(name);
  return { locals, globals, isGenerator };
}

const NAMES_THAT_OPEN_THE_SCOPE = new Set(['__ctx__', 'eval', 'locals', 'globals']);

/** Whether nothing in `body` can change a flat scope's names except by a plain assignment written there. */
export function isClosed(body: readonly Node[]): boolean {
  return !holds(
    body,
    (part) =>
      part.kind === 'Invoke' ||
      part.kind === 'Delete' ||
      part.kind === 'ImportFrom' ||
      (part.kind === 'Intrinsic' && part.awaited === true) ||
      startsFunction(part) ||
      (part.kind === 'Name' && NAMES_THAT_OPEN_THE_SCOPE.has(part.name)),
  );
}
