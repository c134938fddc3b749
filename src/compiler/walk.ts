import type { Expression, Parameter } from '../python/syntax/ast.js';
import type { Node } from './tree.js';

type Part = Node | Expression;

const defaultsOf = (parameters: Parameter[]): (Expression | undefined)[] => parameters.map((each) => each.default);

/** The nodes and expressions directly inside `part`, with gaps where an optional one is absent. */
export function partsOf(part: Part): readonly (Part | undefined)[] {
  switch (part.kind) {
    case 'FString':
      return part.parts.flatMap((piece) => (typeof piece === 'string' ? [] : [piece.value, piece.spec]));
    case 'Attribute':
    case 'MappedAttribute':
      return [part.object];
    case 'Subscript':
      return [part.object, part.index];
    case 'Slice':
      return [part.start, part.stop, part.step];
    case 'Starred':
    case 'AutoCall':
    case 'Yield':
    case 'Evaluate':
    case 'Return':
      return [part.value];
    case 'Call':
      return [part.callee, ...part.positional, ...part.keywords.map(({ value }) => value)];
    case 'Unary':
      return [part.operand];
    case 'Binary':
    case 'Logical':
      return [part.left, part.right];
    case 'Comparison':
      return [part.left, ...part.links.map(({ right }) => right)];
    case 'Conditional':
      return [part.test, part.ifTrue, part.ifFalse];
    case 'NamedExpression':
    case 'AugmentedAssign':
      return [part.target, part.value];
    case 'List':
    case 'Tuple':
    case 'Set':
      return part.items;
    case 'Dict':
      return part.entries.flatMap(({ key, value }) => [key, value]);
    case 'Comprehension':
      return [...part.clauses.flatMap((each) => [each.iterable, each.target, ...each.conditions]), part.element];
    case 'Lambda':
      return [...defaultsOf(part.parameters), part.body];
    case 'Intrinsic':
    case 'Invoke':
      return part.arguments;
    case 'Write':
      return part.filter ? [part.value, ...part.filter.keywords.map(({ value }) => value)] : [part.value];
    case 'Capture':
      return [...part.body, part.target];
    case 'Cached':
      return [part.saved, ...part.body, part.text, part.save];
    case 'Assign':
      return [part.value, ...part.targets];
    case 'Delete':
      return part.targets;
    case 'Raise':
      return [part.exception, part.cause];
    case 'Assert':
      return [part.test, part.message];
    case 'If':
      return [...part.branches.flatMap(({ test, body }) => [test, ...body]), ...part.otherwise];
    case 'For':
      return [part.iterable, part.target, ...part.body, ...part.otherwise];
    case 'While':
      return [part.test, ...part.body, ...part.otherwise];
    case 'Try':
      return [
        ...part.body,
        ...part.handlers.flatMap(({ type, target, body }) => [type, target, ...body]),
        ...part.otherwise,
        ...part.finalizer,
      ];
    case 'With':
      return [part.manager, part.target, ...part.body];
    case 'FunctionDefinition':
      return [...part.decorators, ...defaultsOf(part.parameters), ...part.body];
    default:
      return [];
  }
}

/** Visits `parts` and all that they hold, parents first. Returning false from `visit` skips a part's contents. */
export function walk(parts: readonly (Part | undefined)[], visit: (part: Part) => boolean | undefined): void {
  for (const part of parts) {
    if (part !== undefined && visit(part) !== false) walk(partsOf(part), visit);
  }
}

/** Whether anything in `parts` passes `test`. */
export function holds(parts: readonly (Part | undefined)[], test: (part: Part) => boolean): boolean {
  return parts.some((part) => part !== undefined && (test(part) || holds(partsOf(part), test)));
}
