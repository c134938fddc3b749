import type { If } from '../../python/syntax/ast.js';
import type { Node, Text } from '../tree.js';
import { joinText } from './join-text.js';

/** Folding copies text into every branch, so the code may grow by this many characters for each piece. */
const MOST_COPIED = 600;

const bodiesOf = ({ branches, otherwise }: If<Node>): Node[][] => [...branches.map(({ body }) => body), otherwise];

function mapBodies(choice: If<Node>, change: (body: Node[]) => Node[]): If<Node> {
  const branches = choice.branches.map(({ test, body }) => ({ test, body: change(body) }));
  return { ...choice, branches, otherwise: change(choice.otherwise) };
}

function absorbs(choice: If<Node>, { text }: Text, edge: 0 | -1): boolean {
  const bodies = bodiesOf(choice);
  return (
    text.length * bodies.length <= MOST_COPIED && bodies.every((body) => (body.at(edge)?.kind ?? 'Text') === 'Text')
  );
}

/**
 * Moves the text around an `If` into its branches, where it joins theirs: `<tr class="`, `odd` and `">` become one piece.
 * The text before it is then written after the test, so nothing may be watching the output.
 */
export function foldIntoBranches(body: readonly Node[]): Node[] {
  const folded: Node[] = [];
  for (const node of body) {
    const last = folded.at(-1);
    if (node.kind === 'If' && last?.kind === 'Text' && absorbs(node, last, 0)) {
      folded[folded.length - 1] = mapBodies(node, (branch) => joinText([last, ...branch]));
    } else if (node.kind === 'Text' && last?.kind === 'If' && absorbs(last, node, -1)) {
      folded[folded.length - 1] = mapBodies(last, (branch) => joinText([...branch, node]));
    } else {
      folded.push(node);
    }
  }
  return folded;
}
