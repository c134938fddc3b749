import type { Assert, Raise, Try, With } from '../../python/syntax/ast.js';
import type { Node } from '../tree.js';
import type { Frame } from './context.js';
import { store } from './targets.js';

/** Runs `body`, and drops its text if it fails. Nothing is sent meanwhile. */
function emitAllOrNothing(frame: Frame, body: Node[], at: number): void {
  const [before, text] = [frame.temporary(), frame.temporary()];
  frame.emit(`${before} = o; S.output.pushTrap(); try {`, at);
  frame.block(body);
  frame.emit(`} catch (error) { S.output.take(); o = ${before}; throw error; }`, at);
  frame.emit(`finally { ${text} = S.output.popTrap(); S.output.write(${text}); }`, at);
}

function emitHandlers(frame: Frame, node: Try<Node>): void {
  const { body, handlers, otherwise, at } = node;
  const [done, thrown] = [frame.routine.unique('b'), frame.routine.unique('thrown')];
  const [exception, position] = [frame.temporary(), frame.temporary()];
  frame.emit(`${done}: { try {`, at);
  if (frame.routine.plan?.takesBack(node)) emitAllOrNothing(frame, body, at);
  else frame.block(body);
  frame.emit(`} catch (${thrown}) { ${exception} = ${frame.call('catchable', thrown)}; ${position} = p;`, at);
  const outer = frame.thrown;
  frame.thrown = { error: thrown, position };
  for (const handler of handlers) {
    const test = handler.type
      ? frame.callAt(handler.at, 'exceptionMatches', exception, frame.value(handler.type))
      : 'true';
    frame.emit(`if (${test}) { ${handler.target ? `${store(frame, handler.target, exception)};` : ''}`, handler.at);
    frame.block(handler.body);
    frame.emit(`break ${done}; }`, handler.at);
  }
  frame.thrown = outer;
  frame.emit(`p = ${position}; throw ${thrown}; }`, at);
  frame.block(otherwise);
  frame.emit('}', at);
}

export function emitTry(frame: Frame, node: Try<Node>): void {
  if (node.finalizer.length === 0) {
    emitHandlers(frame, node);
    return;
  }
  // An error on its way out keeps its position while the finalizer runs.
  const position = frame.temporary();
  frame.emit('try {', node.at);
  emitHandlers(frame, node);
  frame.emit(`} finally { ${position} = p;`, node.at);
  frame.block(node.finalizer);
  frame.emit(`p = ${position}; }`, node.at);
}

export function emitWith(frame: Frame, { manager, target, body, at }: With<Node>): void {
  const [held, failed] = [frame.temporary(), frame.temporary()];
  const entered = frame.callAt(at, 'enterContext', `${held} = ${frame.value(manager)}`);
  frame.emit(`${target ? store(frame, target, entered) : entered}; ${failed} = false; try {`, at);
  frame.block(body);
  const swallowed = frame.call('exitContext', held, 'exception');
  frame.emit(
    `} catch (error) { const exception = ${frame.call('catchable', 'error')}; ${failed} = true; if (!${swallowed}) throw error; }`,
    at,
  );
  frame.emit(`finally { if (!${failed}) ${frame.call('exitContext', held, 'undefined')}; }`, at);
}

export function emitRaise(frame: Frame, { exception, cause, at }: Raise): void {
  if (exception) {
    const parts = cause ? [exception, cause] : [exception];
    frame.emit(`throw ${frame.callAt(at, 'toException', ...parts.map((part) => frame.value(part)))};`, at);
  } else if (frame.thrown) {
    frame.emit(`p = ${frame.thrown.position}; throw ${frame.thrown.error};`, at);
  } else {
    frame.emit(`throw ${frame.callAt(at, 'nothingToReraise')};`, at);
  }
}

export function emitAssert(frame: Frame, { test, message, at }: Assert): void {
  const holds = frame.condition(test);
  const failure = frame.callAt(at, 'failedAssertion', ...(message ? [frame.value(message)] : []));
  frame.emit(`p = ${at}; if (!${holds}) throw ${failure};`, at);
}
