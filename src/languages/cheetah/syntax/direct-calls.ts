// A placeholder that only calls one of the template's own methods lets the method write straight to the output.
// That is quicker than gathering its text, and lets a long method stream.
import { assign, constant, intrinsic, machinery, routineReference, when } from '../../../compiler/build.js';
import type { Node } from '../../../compiler/tree.js';
import { walk } from '../../../compiler/walk.js';
import type { Expression, Parameter, Register } from '../../../python/syntax/ast.js';

function ownCallIn(node: Node, methods: ReadonlyMap<string, number>): { name: string; args: Expression[] } | undefined {
  if (node.kind !== 'Write' || node.filter === undefined || node.filter.keywords.length > 0) return undefined;
  const { value } = node;
  const isPlainCall =
    value.kind === 'Call' && value.keywords.length === 0 && value.positional.every(({ kind }) => kind !== 'Starred');
  const callee = isPlainCall ? value.callee : value.kind === 'AutoCall' ? value.value : undefined;
  if (callee?.kind !== 'Placeholder' || !methods.has(callee.name)) return undefined;
  return { name: callee.name, args: isPlainCall ? value.positional : [] };
}

/** Escaping needs the whole text to quote an empty unquoted attribute, and to check what may be a URL's scheme. */
const needsValue = (before: Node | undefined, after: Node | undefined): boolean =>
  (before?.kind === 'Text' && before.text.trimEnd().endsWith('=')) ||
  (after?.kind === 'Text' && /^[\w+.\s-]*:/.test(after.text));

/** The names that may be locals of a method, and so hide the template's methods. */
function possibleLocals(body: Node[], parameters: Parameter[]): Set<string> {
  const names = new Set(parameters.map(({ name }) => name));
  walk(body, (part) => {
    if (part.kind === 'Name' || part.kind === 'FunctionDefinition') names.add(part.name);
    if (part.kind === 'Import' || part.kind === 'ImportFrom') {
      for (const { name, alias } of part.kind === 'Import' ? part.modules : part.names)
        names.add(alias ?? (name.split('.')[0] as string));
    }
    return true;
  });
  return names;
}

/** `methods` gives each name's routine. Leaves out what is inside a `#try`, where a failed call must write nothing. */
export function withDirectCalls(
  body: Node[],
  parameters: Parameter[],
  methods: ReadonlyMap<string, number>,
  register: (at: number) => Register,
): Node[] {
  let locals: Set<string> | undefined;
  const rewrite = (nodes: Node[]): Node[] =>
    nodes.flatMap((node, index): Node[] => {
      if (node.kind === 'For' || node.kind === 'While') return [{ ...node, body: rewrite(node.body) }];
      if (node.kind === 'If') {
        const branches = node.branches.map((branch) => ({ ...branch, body: rewrite(branch.body) }));
        return [{ ...node, branches, otherwise: rewrite(node.otherwise) }];
      }
      const call = ownCallIn(node, methods);
      if (call === undefined || needsValue(nodes[index - 1], nodes[index + 1])) return [node];
      locals ??= possibleLocals(body, parameters);
      if (locals.has(call.name)) return [node];
      const { at } = node;
      const method = register(at);
      const isFound = intrinsic('cheetahIsMethod', [method], at);
      const routine = methods.get(call.name) as number;
      const checked = [machinery('scope', at), method, routineReference(routine, at), constant(call.args.length, at)];
      const likely = { routine, test: intrinsic('cheetahOnlyRuns', checked, at), arguments: call.args };
      return [
        assign(method, intrinsic('cheetahDirectMethod', [machinery('scope', at), constant(call.name, at)], at)),
        when(
          isFound,
          [{ kind: 'Invoke', name: 'cheetahWriteDirectly', arguments: [method, ...call.args], likely, at }],
          [node],
        ),
      ];
    });
  return methods.size > 0 ? rewrite(body) : body;
}
