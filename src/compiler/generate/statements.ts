import type { Assign, If, Import, ImportFrom, Jump } from '../../python/syntax/ast.js';
import { isInlined } from '../optimise/inline-routines.js';
import type { Node } from '../tree.js';
import { type Frame, quote } from './context.js';
import { emitAssert, emitRaise, emitTry, emitWith } from './exceptions.js';
import { emitFunctionDefinition } from './functions.js';
import { emitInlined } from './inlining.js';
import { emitFor, emitWhile } from './loops.js';
import { emitCached, emitCapture, emitFlush, emitInvoke, emitWrite } from './output.js';
import { remove, store, storeAugmented, storeName } from './targets.js';

/** Several branches follow one another in a labelled block: a long chain of `else if` would overflow V8's parser. */
function emitIf(frame: Frame, { branches, otherwise, at }: If<Node>): void {
  const done = branches.length !== 1 ? frame.routine.unique('b') : undefined;
  if (done) frame.emit(`${done}: {`, at);
  for (const { test, body } of branches) {
    const inUse = frame.temporariesInUse;
    frame.emit(`if (p = ${test.at}, ${frame.condition(test)}) {`, test.at);
    frame.temporariesInUse = inUse;
    frame.block(body);
    frame.emit(done ? `break ${done}; }` : '} else {', test.at);
  }
  frame.block(otherwise);
  frame.emit('}', at);
}

function assignment(frame: Frame, { targets, value }: Assign): string {
  const [first, ...others] = targets;
  if (first && others.length === 0) return store(frame, first, frame.value(value));
  const held = frame.temporary();
  return [`${held} = ${frame.value(value)}`, ...targets.map((target) => store(frame, target, held))].join(', ');
}

function jump(frame: Frame, { kind, at }: Jump): string {
  if (!frame.loop) frame.fail(`"${kind.toLowerCase()}" stands outside a loop`, at);
  return `break ${kind === 'Break' ? frame.loop.exit : frame.loop.next}`;
}

function imports(frame: Frame, node: Import | ImportFrom): string {
  const load = (name: string): string => `U.environment.importModule(${quote(name)})`;
  if (node.kind === 'Import') {
    const bind = ({ name, alias }: Import['modules'][number]): string => {
      const top = name.split('.')[0] as string;
      return storeName(frame, alias ?? top, alias || top === name ? load(name) : `${load(name)}, ${load(top)}`);
    };
    return node.modules.map(bind).join(', ');
  }
  const bind = ({ name, alias }: ImportFrom['names'][number]): string =>
    name === '*'
      ? frame.call('importAll', load(node.module), frame.routine.names.holder)
      : storeName(frame, alias ?? name, frame.call('importName', 'U', quote(node.module), quote(name)));
  return node.names.map(bind).join(', ');
}

type Emitter<Kind extends Node['kind']> = (frame: Frame, node: Node & { readonly kind: Kind }) => void;

/** For a node that becomes one JavaScript statement. */
const statement =
  <Simple extends Node>(code: (frame: Frame, node: Simple) => string) =>
  (frame: Frame, node: Simple): void =>
    frame.emit(`p = ${node.at}; ${code(frame, node)};`, node.at);

const emitNothing = (): void => {};

const EMITTERS: { [Kind in Node['kind']]: Emitter<Kind> } = {
  Text: (frame, { text, at }) => frame.emit(`o += ${quote(text)};`, at),
  Write: emitWrite,
  Invoke: (frame, node) => (isInlined(node) ? emitInlined(frame, node) : emitInvoke(frame, node)),
  Capture: emitCapture,
  Cached: emitCached,
  Flush: emitFlush,
  Evaluate: statement((frame, { value }) => frame.value(value)),
  Assign: statement(assignment),
  AugmentedAssign: statement(storeAugmented),
  Delete: statement((frame, { targets }) => targets.map((target) => remove(frame, target)).join(', ')),
  Break: statement(jump),
  Continue: statement(jump),
  Return: statement((frame, { value }) => `return ${value ? frame.value(value) : frame.parent ? 'null' : 'o'}`),
  Raise: emitRaise,
  Assert: emitAssert,
  Import: statement(imports),
  ImportFrom: statement(imports),
  If: emitIf,
  For: emitFor,
  While: emitWhile,
  Try: emitTry,
  With: emitWith,
  FunctionDefinition: emitFunctionDefinition,
  Pass: emitNothing,
  Global: emitNothing,
  Nonlocal: emitNothing,
};

export function emitBlock(frame: Frame, body: readonly Node[]): void {
  const inUse = frame.temporariesInUse;
  for (const node of body) {
    (EMITTERS[node.kind] as Emitter<Node['kind']>)(frame, node);
    frame.temporariesInUse = inUse;
  }
}
