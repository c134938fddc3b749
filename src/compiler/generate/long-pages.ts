// A long page is millions of small pieces, which the garbage collector copies again and again. So a loop makes its
// text flat as it goes, and keeps that in a variable of its own: while the loop runs, the output is that and then `o`.
import type { For, While } from '../../python/syntax/ast.js';
import type { Node } from '../tree.js';
import { walk } from '../walk.js';
import type { Frame } from './context.js';

const LONG_TEXT = 32 * 1024;

/** A call takes the whole output, so nothing stays aside for long unless the callee is likely to have been copied. */
function gathersText(body: readonly Node[]): boolean {
  let writes = false;
  let needsWholeOutput = false;
  walk(body, (part) => {
    writes ||= part.kind === 'Text' || part.kind === 'Write';
    needsWholeOutput ||= (part.kind === 'Invoke' && !part.likely) || part.kind === 'Return';
    return part.kind === 'If' || 'body' in part;
  });
  return writes && !needsWholeOutput;
}

/** Emits a loop. `emitLoop` is given the function that ends a pass. */
export function emitSettingAside(
  frame: Frame,
  { body, otherwise, at }: For<Node> | While<Node>,
  emitLoop: (endPass: () => void) => void,
): void {
  const outer = frame.setAside;
  const mayStart = !outer && !frame.routine.watchesOutput && otherwise.length === 0;
  const starts = mayStart && gathersText(body);
  const aside = starts ? frame.temporary() : outer;
  if (starts) frame.emit(`${aside} = "";`, at);
  frame.setAside = aside;
  emitLoop(() => {
    if (aside)
      frame.emit(`if (o.length > ${LONG_TEXT}) { ${aside} = ${frame.call('setAside', aside, 'o')}; o = ""; }`, at);
  });
  frame.setAside = outer;
  if (starts) frame.emit(`if (${aside} !== "") o = ${aside} + o;`, at);
}
