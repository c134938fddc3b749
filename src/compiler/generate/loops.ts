import type { For, While } from '../../python/syntax/ast.js';
import { isClosed, namesIn } from '../scopes.js';
import type { Node } from '../tree.js';
import { holds } from '../walk.js';
import type { Frame } from './context.js';
import { flatNames } from './flat-names.js';
import { emitSettingAside } from './long-pages.js';
import { store } from './targets.js';

/**
 * Emits a loop over any iterable, with the body written once. An array is read by index; all else has an iterator,
 * which is closed when an error ends the loop, so that a database cursor behind it is released.
 */
export function emitIteration(frame: Frame, iterable: string, at: number, emitPass: (item: string) => void): void {
  const [items, iterator, index, item] = [frame.temporary(), frame.temporary(), frame.temporary(), frame.temporary()];
  const open = frame.callAt(at, frame.awaits ? 'openAwaitingIterator' : 'openIterator', items);
  frame.emit(
    `${items} = ${iterable}; ${iterator} = Array.isArray(${items}) && !${items}.__iter__ ? undefined : ${open};`,
    at,
  );
  frame.emit(`try { for (${index} = 0; ; ) {`, at);
  frame.emit(
    `if (${iterator} === undefined) { if (${index} >= ${items}.length) break; ${item} = ${items}[${index}++]; }`,
    at,
  );
  frame.emit(
    `else { p = ${at}; ${item} = ${frame.settled(`${iterator}.next()`)}; if (${item}.done) break; ${item} = ${item}.value; }`,
    at,
  );
  emitPass(frame.settled(item));
  frame.emit(`} } catch (error) { ${frame.awaited(`${iterator}?.return?.()`)}; throw error; }`, at);
  if (frame.awaits) frame.emit(`finally { if (${iterator}?.release) ${frame.awaited(`${iterator}.release()`)}; }`, at);
}

/** Python's `else` runs unless the loop breaks, so `break` leaves a block that holds both. */
function emitLoop(frame: Frame, loop: For<Node> | While<Node>, emitRepetition: (emitBody: () => void) => void): void {
  const [exit, next] = [frame.routine.unique('b'), frame.routine.unique('b')];
  emitSettingAside(frame, loop, (endPass) => {
    frame.emit(`${exit}: {`, loop.at);
    emitRepetition(() => {
      const outer = frame.loop;
      frame.loop = { exit, next };
      frame.emit(`${next}: {`, loop.at);
      frame.block(loop.body);
      frame.emit('}', loop.at);
      endPass();
      frame.loop = outer;
    });
    frame.block(loop.otherwise);
    frame.emit('}', loop.at);
  });
}

/** A flat scope's loop variables are read from JavaScript variables when only the loop itself can change them. */
function mirroredNames(frame: Frame, loop: For<Node>): string[] {
  if (frame.routine.names !== flatNames || frame.parent) return [];
  const names = [...new Set(namesIn(loop.target))].filter((name) => !frame.mirrors.has(name));
  return names.length > 0 && isClosed(loop.body) ? names : [];
}

/** Marks locals as sure to hold a value throughout `body`. Returns the function that takes the marks off. */
export function noteBound(frame: Frame, names: readonly string[], body: readonly Node[]): () => void {
  const unmarked = names.filter((name) => frame.locals.has(name) && !frame.bound.has(name));
  const marked = unmarked.length === 0 || holds(body, ({ kind }) => kind === 'Delete') ? [] : unmarked;
  for (const name of marked) frame.bound.add(name);
  return () => {
    for (const name of marked) frame.bound.delete(name);
  };
}

export function emitFor(frame: Frame, loop: For<Node>): void {
  emitLoop(frame, loop, (emitBody) => {
    emitIteration(frame, frame.value(loop.iterable), loop.iterable.at, (item) => {
      const mirrored = mirroredNames(frame, loop);
      for (const name of mirrored) frame.mirrors.set(name, frame.temporary());
      frame.emit(`${store(frame, loop.target, item)};`, loop.target.at);
      const unbind = noteBound(frame, namesIn(loop.target), loop.body);
      emitBody();
      unbind();
      for (const name of mirrored) frame.mirrors.delete(name);
    });
  });
}

export function emitWhile(frame: Frame, loop: While<Node>): void {
  emitLoop(frame, loop, (emitBody) => {
    frame.emit(`while (p = ${loop.test.at}, ${frame.condition(loop.test)}) {`, loop.at);
    emitBody();
    frame.emit('}', loop.at);
  });
}
