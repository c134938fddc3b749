import type { FunctionDefinition } from '../../python/syntax/ast.js';
import type { Node } from '../tree.js';
import { holds, partsOf, walk } from '../walk.js';
import { type States, union } from './state.js';

export const writesOutput = (body: readonly Node[]): boolean =>
  holds(body, ({ kind }) => kind === 'Text' || kind === 'Write' || kind === 'Invoke');

interface Closure {
  readonly definition: FunctionDefinition<Node>;
  readonly definedIn: States;
  calls: States;
  planned: States | undefined;
}

/** The node's own expressions, without the blocks inside it. */
function expressionsOf(node: Node): ReturnType<typeof partsOf> {
  switch (node.kind) {
    case 'If':
      return node.branches.map(({ test }) => test);
    case 'For':
      return [node.iterable];
    case 'While':
      return [node.test];
    case 'With':
      return [node.manager];
    case 'Try':
    case 'Capture':
    case 'Cached':
    case 'FunctionDefinition':
      return [];
    default:
      return partsOf(node);
  }
}

/** The nested functions that write text. Their text lands where they are called, which is wherever they are named. */
export class Closures {
  readonly #byDefinition = new Map<Node, Closure>();
  readonly #byName = new Map<string, Set<Closure>>();
  readonly #called = new Set<Closure>();
  readonly #uncalled = new Set<Closure>();

  define(definition: FunctionDefinition<Node>, states: States): void {
    if (this.#byDefinition.has(definition) || !writesOutput(definition.body)) return;
    const closure = { definition, definedIn: states, calls: [], planned: undefined };
    this.#byDefinition.set(definition, closure);
    this.#uncalled.add(closure);
    this.#name(definition.name, closure);
  }

  #name(name: string, closure: Closure): void {
    this.#byName.set(name, (this.#byName.get(name) ?? new Set()).add(closure));
  }

  /** Records the calls that `node` may make in `states`, and tells whether there are any. */
  noteCalls(node: Node, states: States): boolean {
    if (this.#byName.size === 0) return false;
    const named = new Set<Closure>();
    walk(expressionsOf(node), (part) => {
      if (part.kind !== 'Name' && part.kind !== 'Placeholder') return true;
      for (const closure of this.#byName.get(part.name) ?? []) named.add(closure);
      return false;
    });
    const targets = node.kind === 'Assign' ? node.targets : node.kind === 'For' ? [node.target] : [];
    for (const closure of named) {
      closure.calls = union(closure.calls, states);
      this.#uncalled.delete(closure);
      if (closure.calls !== closure.planned) this.#called.add(closure);
      // The variable may now hold the function.
      for (const target of targets) if (target.kind === 'Name') this.#name(target.name, closure);
    }
    return named.size > 0;
  }

  /** A function that has not been followed from all its calls. One that is never named starts where it is defined. */
  takeUnplanned(): { definition: FunctionDefinition<Node>; states: States } | undefined {
    const [closure] = this.#called.size > 0 ? this.#called : this.#uncalled;
    if (closure === undefined) return undefined;
    this.#called.delete(closure);
    this.#uncalled.delete(closure);
    closure.planned = closure.calls;
    return { definition: closure.definition, states: closure.calls.length > 0 ? closure.calls : closure.definedIn };
  }
}
