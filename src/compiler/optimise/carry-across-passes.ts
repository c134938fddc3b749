import type { Expression, For, Register } from '../../python/syntax/ast.js';
import { assign, constant, when, write } from '../build.js';
import type { Node, Text } from '../tree.js';
import { holds } from '../walk.js';

const isSilent = (node: Node): boolean =>
  node.kind === 'Evaluate' || node.kind === 'Assign' || (node.kind === 'Flush' && node.whenLarge === true);

const jumps = ({ kind }: Node | Expression): boolean => kind === 'Break' || kind === 'Continue' || kind === 'Return';

/** Where the first and the last node that may write are. */
const boundsOf = (body: Node[]): [number, number] => [
  body.findIndex((node) => !isSilent(node)),
  body.findLastIndex((node) => !isSilent(node)),
];

/** The text at each end of a pass. Where a pass is one choice, its first branch is taken for the usual one. */
function endsOf(body: Node[]): [Text, Text] | undefined {
  const [first, last] = boundsOf(body);
  const [opening, closing] = [body[first], body[last]];
  if (first === last) return opening?.kind === 'If' ? endsOf(opening.branches[0]?.body ?? []) : undefined;
  return opening?.kind === 'Text' && closing?.kind === 'Text' ? [opening, closing] : undefined;
}

/**
 * Joins the text that ends one pass of a loop to the text that starts the next: `</td>` and `<td>` become one piece.
 * The end of a pass is then written late, so nothing may be watching the output.
 */
export function carryAcrossPasses(loop: For<Node>, carried: Register): Node[] {
  const ends = endsOf(loop.body);
  if (ends === undefined || loop.otherwise.length > 0 || holds(loop.body, jumps)) return [loop];
  const [opening, closing] = ends;
  const start = constant(opening.text, opening.at);
  const links = [{ operator: '!=' as const, right: start }];
  const isOwed: Expression = { kind: 'Comparison', left: carried, links, at: loop.at };
  // A pass that takes another branch first writes what the last one has left.
  const settled = (body: Node[]): Node[] =>
    body.every(isSilent) ? body : [when(isOwed, [closing, assign(carried, start)]), ...body];

  function carrying(body: Node[]): Node[] {
    const [first, last] = boundsOf(body);
    const choice = body[first];
    if (choice?.kind !== 'If') {
      const joined = constant(closing.text + opening.text, closing.at);
      return body.with(first, { ...write(carried, 'none'), isString: true }).with(last, assign(carried, joined));
    }
    const branches = choice.branches.map(({ test, body }, index) => ({
      test,
      body: (index ? settled : carrying)(body),
    }));
    return body.with(first, { ...choice, branches, otherwise: settled(choice.otherwise) });
  }

  return [assign(carried, start), { ...loop, body: carrying(loop.body) }, when(isOwed, [closing])];
}
