// Templates written without escaping often keep their markup in strings. With escaping, it is shown as text.
import { type EscapingPlan, planEscaping } from '../compiler/escaping/index.js';
import type { Node, RoutineDefinition, Write } from '../compiler/tree.js';
import { walk } from '../compiler/walk.js';
import { TemplateError } from '../errors/template-error.js';
import type { Call, Expression } from '../python/syntax/ast.js';
import type { ParsedFile, Project } from './project.js';

const TAG = /<\/?[a-z][\w-]*(?:\s|\/?>)|<!--/i;
const REFERENCE = /&(?:#\d+|#x[\da-f]+|[a-z]\w+);/i;
/** Element text, a title, a textarea or a plain attribute: where a reference would have stood for its character. */
const READS_REFERENCES = /^(?:|value,\w*,.?|raw,\w+,)$/;

const CURES: Readonly<Record<string, string>> = {
  albatross: 'write it as text in an <al-if> or <al-for>, or give the tag noescape if the value holds no data',
  cheetah: 'write it as text in an #if, #for or #def, or with $write(…) if the value holds no data',
};

interface Literal {
  readonly text: string;
  readonly at: number;
}

/** By a variable's name or a register's number, all that is assigned to it anywhere in the file. */
type Assignments = Map<string, Expression[]>;

function keyOf(value: Expression): string | undefined {
  if (value.kind === 'Register') return String(value.id);
  return value.kind === 'Name' || value.kind === 'Placeholder' ? value.name : undefined;
}

function assignmentsIn(nodes: readonly Node[]): Assignments {
  const assignments: Assignments = new Map();
  const add = (key: string | undefined, value: Expression): void => {
    if (key !== undefined) assignments.set(key, [...(assignments.get(key) ?? []), value]);
  };
  walk(nodes, (part) => {
    if (part.kind === 'Assign') for (const target of part.targets) add(keyOf(target), part.value);
    if (part.kind === 'AugmentedAssign') add(keyOf(part.target), part.value);
    if (part.kind === 'Evaluate' && 'publishes' in part) add(part.publishes.name, part.publishes.value);
    return true;
  });
  return assignments;
}

/** The operands of a string method whose text goes into its result. */
function piecesOfCall({ callee, positional }: Call): Expression[] {
  if (callee.kind !== 'Attribute' && callee.kind !== 'MappedAttribute') return [];
  if (callee.name === 'replace') return [callee.object, ...positional.slice(1, 2)];
  return callee.name === 'join' || callee.name === 'format' ? [callee.object, ...positional] : [];
}

function piecesOf(value: Expression): Expression[] {
  switch (value.kind) {
    case 'Conditional':
      return [value.ifTrue, value.ifFalse];
    case 'Logical':
    case 'Binary':
      return [value.left, value.right];
    case 'AutoCall':
      return [value.value];
    case 'List':
    case 'Tuple':
      return value.items;
    case 'Subscript':
      return [value.object];
    case 'Comprehension':
      return [value.element];
    case 'Intrinsic':
      return /^python\dText$/.test(value.name) ? value.arguments : [];
    case 'Call':
      return piecesOfCall(value);
    default:
      return [];
  }
}

/** The author's strings that may end up in the value. */
function literalsIn(value: Expression, assignments: Assignments, seen: Set<string>): Literal[] {
  const within = (inner: Expression): Literal[] => literalsIn(inner, assignments, seen);
  const { at } = value;
  if (value.kind === 'Constant') return typeof value.value === 'string' ? [{ text: value.value, at }] : [];
  if (value.kind === 'FString') {
    return value.parts.flatMap((part) => (typeof part === 'string' ? [{ text: part, at }] : within(part.value)));
  }
  const key = keyOf(value);
  if (key === undefined || seen.has(key)) return piecesOf(value).flatMap(within);
  seen.add(key);
  return assignments.get(key)?.flatMap(within) ?? [];
}

/** A routine that fits only in a script or an attribute has no plan for element text. */
function planOf(routine: RoutineDefinition, { tree }: ParsedFile): EscapingPlan | undefined {
  try {
    return planEscaping(routine, tree.source, '');
  } catch (error) {
    if (error instanceof TemplateError) return undefined;
    throw error;
  }
}

/** Points at each string whose tags or references escaping would turn into text. */
export function escapedMarkupIn(project: Project, name: string): TemplateError[] {
  const file = project.file(name);
  if (!file) return [];
  const { escape: escaping } = project.loader.environmentFor(file.language);
  if (escaping === 'none') return [];
  const { routines, source } = file.tree;
  const assignments = assignmentsIn(routines.flatMap(({ body }) => body));
  const cure = CURES[file.language.name] ?? 'write it as template text';
  const found = new Map<number, string>();
  for (const routine of routines) {
    let plan: EscapingPlan | undefined;
    const inspect = (node: Write): void => {
      for (const { text, at } of literalsIn(node.value, assignments, new Set())) {
        if (!TAG.test(text) && !REFERENCE.test(text)) continue;
        plan ??= planOf(routine, file);
        const place = plan?.placeOf(node) ?? 'unknown';
        if (place !== '' && !(REFERENCE.test(text) && READS_REFERENCES.test(place))) continue;
        const where = source.lineOf(node.at) === source.lineOf(at) ? '' : ` at line ${source.lineOf(node.at)}`;
        found.set(at, `the markup in this string will be escaped${where}, and shown as text; ${cure}`);
      }
    };
    walk(routine.body, (part) => {
      if (part.kind === 'Write' && part.escape === 'auto') inspect(part);
      return true;
    });
  }
  return Array.from(found, ([at, reason]) => new TemplateError('escaped-markup', reason, source.position(at)));
}
