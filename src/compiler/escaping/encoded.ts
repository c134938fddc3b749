// Templates written without the escaping pass encode values themselves. Those must not be encoded a second time.
import type { Expression } from '../../python/syntax/ast.js';
import type { Step } from '../../render/escaping/steps.js';
import { namesBoundBy } from '../scopes.js';
import type { Node, Write } from '../tree.js';
import { walk } from '../walk.js';

/** `fields` is a whole query, `part` any one piece of a URL, and `literal` the author's own string. */
export type Encoding = 'fields' | 'part' | 'json' | 'literal';

const ENCODERS = new Map<string, Encoding>([
  ['quote', 'part'],
  ['quote_plus', 'part'],
  ['encodeURIComponent', 'part'],
  ['urlencode', 'fields'],
  ['dumps', 'json'],
  ['stringify', 'json'],
]);

type Known = Map<string, Encoding>;

function encoderOf(value: Expression): Encoding | undefined {
  if (value.kind === 'AutoCall') return encoderOf(value.value);
  return value.kind === 'Call' && 'name' in value.callee ? ENCODERS.get(value.callee.name) : undefined;
}

function common(one: Encoding | undefined, other: Encoding | undefined): Encoding | undefined {
  if (one === other) return one;
  if (!one || !other || one === 'json' || other === 'json') return undefined;
  return one === 'fields' || other === 'fields' ? 'fields' : 'part';
}

const variableOf = (value: Expression): string | undefined =>
  value.kind === 'Register'
    ? String(value.id)
    : value.kind === 'Name' || value.kind === 'Placeholder'
      ? value.name
      : undefined;

function encodingOf(value: Expression, known: Known): Encoding | undefined {
  switch (value.kind) {
    case 'AutoCall':
      return encodingOf(value.value, known);
    case 'Constant':
      return typeof value.value === 'string' ? 'literal' : undefined;
    case 'Conditional':
      return common(encodingOf(value.ifTrue, known), encodingOf(value.ifFalse, known));
    case 'Binary':
      return value.operator === '+' ? common(encodingOf(value.left, known), encodingOf(value.right, known)) : undefined;
    default:
      return encoderOf(value) ?? known.get(variableOf(value) ?? '');
  }
}

function forget(node: Node, known: Known): void {
  if (known.size === 0) return;
  walk([node], (part) => {
    for (const name of namesBoundBy(part)) known.delete(name);
    if (part.kind === 'Evaluate' && 'publishes' in part) known.delete(part.publishes.name);
    return true;
  });
}

function note(known: Known, name: string | undefined, encoding: Encoding | undefined): void {
  if (name !== undefined && encoding !== undefined) known.set(name, encoding);
}

function follow(body: readonly Node[], known: Known, found: Map<Write, Encoding>): Known {
  for (const node of body) {
    if (node.kind === 'If') {
      const blocks = [...node.branches.map((branch) => branch.body), node.otherwise];
      const [first, ...others] = blocks.map((block) => follow(block, new Map(known), found)) as [Known, ...Known[]];
      known.clear();
      for (const [name, encoding] of first) {
        note(
          known,
          name,
          others.reduce<Encoding | undefined>((all, end) => common(all, end.get(name)), encoding),
        );
      }
    } else if (node.kind === 'Write') {
      const encoding = encodingOf(node.value, known);
      if (encoding && encoding !== 'literal') found.set(node, encoding);
    } else if (node.kind === 'Assign') {
      const encoding = encodingOf(node.value, known);
      forget(node, known);
      for (const target of node.targets) note(known, variableOf(target), encoding);
    } else if (node.kind === 'AugmentedAssign') {
      const { target: left, operator, value: right, at } = node;
      const encoding = encodingOf({ kind: 'Binary', left, operator, right, at }, known);
      known.delete(variableOf(left) ?? '');
      note(known, variableOf(left), encoding);
    } else {
      forget(node, known);
      if ('publishes' in node) note(known, node.publishes.name, encodingOf(node.publishes.value, known));
      if ('body' in node) follow(node.body, node.kind === 'FunctionDefinition' ? new Map() : new Map(known), found);
      if (node.kind === 'Try') for (const handler of node.handlers) follow(handler.body, new Map(known), found);
    }
  }
  return known;
}

/** The values that come from an encoder on every path through the routine, directly or through its variables. */
export function encodedWrites(body: readonly Node[]): Map<Write, Encoding> {
  const found = new Map<Write, Encoding>();
  follow(body, new Map(), found);
  return found;
}

/** A step that is as safe as `step`, but encodes once. A variable may be changed unseen, so its text is checked. */
export function allowForEncoder(step: Step, { value }: Write, encoding: Encoding | undefined): Step {
  if (encoding === undefined) return step;
  if (encoding === 'json') return step === 'script-value' ? 'script-json' : step;
  const isInUrl = step === 'url-path' || step === 'url-fields' || step === 'url-query';
  if (step === 'url-first-segment' && (encoding === 'part' || encoderOf(value))) return 'url-first-segment:encoded';
  if (encoderOf(value)) return isInUrl ? 'url-encoded' : step;
  // A whole query that is the value of a field does need encoding again.
  return isInUrl && (encoding === 'part' || step === 'url-fields') ? `unless-encoded:${step}` : step;
}
