// Turns the Python of a PSP page into the body of a method of Cheetah's class.
import { assign, constant, evaluate, intrinsic, machinery, when } from '../../../compiler/build.js';
import type { Node } from '../../../compiler/tree.js';
import { holds, walk } from '../../../compiler/walk.js';
import type { Source } from '../../../errors/source.js';
import { TemplateError } from '../../../errors/template-error.js';
import type { Expression, Name, Parameter } from '../../../python/syntax/ast.js';
import type { ClassBuilder } from '../../cheetah/syntax/class-builder.js';
import { HELPERS } from '../runtime/helpers.js';

type Part = Node | Expression;

const RESERVED = ['res', 'req', 'trans'];
/** The compiler gives these their meaning only as plain names. */
const PLAIN = new Set(['self', 'eval', 'locals', 'globals', HELPERS]);

const nameAt = (name: string, at: number): Name => ({ kind: 'Name', name, at });

const callOf = (callee: Expression, positional: Expression[] = []): Expression => ({
  kind: 'Call',
  callee,
  positional,
  keywords: [],
  at: callee.at,
});

const helper = (name: string, args: Expression[], at: number): Expression =>
  callOf({ kind: 'Attribute', object: nameAt(HELPERS, at), name, at }, args);

const onScope = (name: string, args: Expression[], at: number): Expression =>
  helper(name, [machinery('scope', at), ...args], at);

function thenLeave(body: Node[], at: number): Node {
  return { kind: 'Try', body, handlers: [], otherwise: [], finalizer: [evaluate(onScope('leave', [], at))], at };
}

function share(isAlways: boolean, at: number): Node {
  const namespaces = ['globals', 'locals'].map((name) => callOf(nameAt(name, at)));
  return evaluate(onScope('share', [constant(isAlways, at), ...namespaces], at));
}

/** Hands the output to another routine. */
const handOver = (name: string, args: Expression[], at: number): Node[] => [
  evaluate(onScope('suspend', [], at)),
  thenLeave([{ kind: 'Invoke', name, arguments: args, at }], at),
];

export function includeNode(file: string, isRaw: boolean, at: number): Node {
  const args = [machinery('unit', at), constant(file, at)];
  if (isRaw) return { kind: 'Write', value: intrinsic('cheetahRead', args, at), escape: 'none', at };
  return when(constant(true, at), [share(true, at), ...handOver('cheetahInclude', [...args, constant(false, at)], at)]);
}

function targetsOf(part: Part): (Expression | undefined)[] {
  if ('targets' in part) return part.targets;
  if (part.kind === 'Try') return part.handlers.map(({ target }) => target);
  if (part.kind === 'Comprehension') return part.clauses.map(({ target }) => target);
  return 'target' in part ? [part.target] : [];
}

/** Makes every name that is read a placeholder: a local if there is one, and else the data, an import or a builtin. */
function lookInData(body: Node[]): void {
  const assigned = new Set<Part>();
  const note = (target: Expression | undefined): void => {
    if (target?.kind === 'Name') assigned.add(target);
    else if (target?.kind === 'Starred') note(target.value);
    else if (target?.kind === 'List' || target?.kind === 'Tuple') target.items.forEach(note);
  };
  walk(body, (part) => {
    targetsOf(part).forEach(note);
    const isRead = part.kind === 'Name' && !assigned.has(part) && !PLAIN.has(part.name);
    if (isRead) Object.assign(part, { kind: 'Placeholder', path: part.name });
    return true;
  });
}

/** The `name` of a statement that is just `owner.name()`. */
function methodCalledOn(owner: string, part: Part): string | undefined {
  if (part.kind !== 'Evaluate' || part.value.kind !== 'Call') return undefined;
  const { callee, positional, keywords } = part.value;
  if (callee.kind !== 'Attribute' || positional.length + keywords.length > 0) return undefined;
  return callee.object.kind === 'Name' && callee.object.name === owner ? callee.name : undefined;
}

/** A file's body or one of its methods. */
export interface Routine {
  readonly body: Node[];
  readonly parameters: readonly Parameter[];
  readonly isFileBody: boolean;
  readonly at: number;
}

function replacementsIn({ body, isFileBody }: Routine, template: ClassBuilder, source: Source): Map<Part, Node> {
  const replacements = new Map<Part, Node>();
  walk(body, (part) => {
    const { at } = part;
    const name = methodCalledOn('self', part);
    if (part.kind === 'Yield' || (part.kind === 'Return' && part.value && isFileBody)) {
      const what = part.kind === 'Yield' ? '"yield" can be used only in a "def"' : 'a page cannot return a value';
      throw new TemplateError('syntax', `${what}; write with <%= %> or res.write()`, source.position(at));
    }
    if (part.kind === 'Return' && !isFileBody) {
      const value = intrinsic('cheetahReturn', [part.value ?? constant(null, at), machinery('taken-output', at)], at);
      replacements.set(part, { kind: 'Return', value, at });
    } else if (isFileBody && methodCalledOn('res', part) === 'flush') replacements.set(part, { kind: 'Flush', at });
    else if (name !== undefined) {
      // A page's body gives its text as its result, which a statement would drop.
      const method = template.register(at);
      const inPlace = isFileBody
        ? handOver('cheetahWriteMethod', [method], at)
        : [
            evaluate(
              callOf({ kind: 'Attribute', object: nameAt('res', at), name: 'write', at }, [
                callOf({ kind: 'Attribute', object: nameAt('self', at), name, at }),
              ]),
            ),
          ];
      const find = assign(method, onScope('textMethod', [constant(name, at)], at));
      replacements.set(part, when(constant(true, at), [find, when(method, inPlace, [{ ...part } as Node])]));
    }
    return part.kind !== 'FunctionDefinition' && part.kind !== 'Lambda';
  });
  return replacements;
}

function replaceInPlace(part: Part, replacement: Node): void {
  for (const key of Object.keys(part)) Reflect.deleteProperty(part, key);
  Object.assign(part, replacement);
}

/** The routine's statements, with `self`, `res`, `req` and `trans` set, and its output lent to `res.write`. */
export function lowered(routine: Routine, template: ClassBuilder, source: Source): Node[] {
  const { body, parameters, isFileBody, at } = routine;
  for (const [part, replacement] of replacementsIn(routine, template, source)) replaceInPlace(part, replacement);
  const mentions = (name: string): boolean => holds(body, (part) => part.kind === 'Name' && part.name === name);
  const reserved = RESERVED.filter((name) => mentions(name) && !parameters.some((each) => each.name === name));
  const prologue: Node[] = reserved.map((name) => assign(nameAt(name, at), onScope(name, [], at)));
  if (mentions('self')) prologue.push(evaluate(helper('lendWriting', [nameAt('self', at)], at)));
  lookInData(body);

  const text = template.register(at);
  const result = intrinsic('cheetahReturn', [helper('written', [text], at), text], at);
  const epilogue: Node[] = isFileBody
    ? [share(false, at)]
    : [assign(text, machinery('taken-output', at)), { kind: 'Return', value: result, at }];
  const enter = onScope(isFileBody ? 'enterBody' : 'enterMethod', [machinery('writer', at)], at);
  return [assign(nameAt('self', at), enter), thenLeave([...prologue, ...body, ...epilogue], at)];
}
