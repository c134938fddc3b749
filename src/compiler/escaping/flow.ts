import type { Source } from '../../errors/source.js';
import { TemplateError } from '../../errors/template-error.js';
import type { For, FunctionDefinition, Located, Try, While } from '../../python/syntax/ast.js';
import type { Capture, Invoke, Node, Write } from '../tree.js';
import { Closures, writesOutput } from './closures.js';
import { scanHtml } from './html.js';
import { Refusal } from './language.js';
import { decisive } from './place.js';
import { describe, fits, statesAfter, statesAfterRoutine } from './rules.js';
import { type State, type States, stateIn, TEXT, union } from './state.js';

/** Bounds the work for each node, which keeps the pass linear. Real templates stay under ten. */
const MOST_STATES = 48;
const IN_TEXT: States = [TEXT];
const UNREACHED: States = [];

/** What is known where a value is written or a routine is called. */
export interface Site {
  readonly states: States;
  /** The template text known to follow, or `''`. */
  readonly next: string;
  /** The last branch, loop or `try` that left the document in more than one state. */
  readonly fork: Located | undefined;
}

export interface FlowOptions {
  /** Whether a `try` that can fail away from where it began takes back what it has written. */
  readonly takesBack: boolean;
}

/** The states in which control leaves a block other than at its end. */
type Exits = Record<'Break' | 'Continue' | 'Return' | 'Raise', States>;
const EXIT_KINDS = ['Break', 'Continue', 'Return', 'Raise'] as const;
const noExits = (): Exits => ({ Break: UNREACHED, Continue: UNREACHED, Return: UNREACHED, Raise: UNREACHED });

/** The text that is certain to be written next after `body[index]`. */
function textAfter(body: readonly Node[], index: number, afterBody: string): string {
  // A few nodes are enough for the bookkeeping that tags put between a value and its closing quote.
  for (let ahead = index + 1; ahead <= index + 4; ahead++) {
    const node = body[ahead];
    if (node === undefined) return afterBody;
    if (node.kind === 'Text' && node.text !== '') return node.text;
    if (node.kind === 'If') {
      const following = body[ahead + 1];
      const rest = following?.kind === 'Text' ? following.text : '';
      const starts = [...node.branches.map((branch) => branch.body), node.otherwise].map(([first]) =>
        first === undefined ? rest : first.kind === 'Text' ? first.text : '',
      );
      return starts.every((start) => /^(?:>|[\t\n\f\r ]+[^\s=:])/.test(start)) ? ' ' : '';
    }
    if (node.kind !== 'Assign' && node.kind !== 'Pass' && node.kind !== 'Flush') break;
  }
  return '';
}

/** Carries the set of possible states along every path through a routine, until nothing more is learnt. */
export class Flow {
  readonly sites = new Map<Write | Invoke, Site>();
  /** The nodes that call a nested function, which writes its own text and returns None. */
  readonly closureCalls = new Set<Node>();
  /** Each `try` is known by its handlers, which optimisation does not copy. */
  readonly takenBack = new Set<Try<Node>['handlers']>();
  readonly #source: Source;
  readonly #options: FlowOptions;
  readonly #closures = new Closures();
  /** A loop is followed again only for new states. Otherwise nested loops would take exponential time. */
  readonly #loops = new Map<Node, { head: States; end: States; exits: Exits }>();
  #exits = noExits();
  #tryDepth = 0;
  #fork: Located | undefined;

  constructor(source: Source, options: FlowOptions) {
    this.#options = options;
    this.#source = source;
  }

  fault(reason: string, { at }: Located): TemplateError {
    return new TemplateError('ambiguous-escaping', reason, this.#source.position(at));
  }

  /** Gives a refusal the position of `node`. */
  located<Result>(node: Located, action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw error instanceof Refusal ? this.fault(error.message, node) : error;
    }
  }

  /** Follows a routine and the closures that it defines, and gives the states in which the routine ends. */
  routine(body: readonly Node[], start: States, next: string): States {
    const end = this.#function(body, start, next);
    for (let call = this.#closures.takeUnplanned(); call !== undefined; call = this.#closures.takeUnplanned()) {
      this.#closure(call.definition, call.states);
    }
    return end;
  }

  /** The fault of something that begins in `start`, if it can end where its caller does not expect. */
  misfit(what: string, node: Located, start: States, end: States, next: string): TemplateError | undefined {
    const stray = decisive(end).find((state) => !start.some((first) => fits(first, state, next)));
    if (stray === undefined) return undefined;
    const [from, to] = [describe(start[0] as State), describe(stray)];
    return this.fault(
      `${what} begins in ${from} but can end in ${to === from ? 'another part of it' : to}, so what follows cannot be ` +
        'escaped; close every tag, quote and comment where it is opened, and write a plain "<" as "&lt;"',
      node,
    );
  }

  #function(body: readonly Node[], start: States, next: string): States {
    this.#exits = noExits();
    return union(this.#block(body, start, next), this.#exits.Return);
  }

  #closure(definition: FunctionDefinition<Node>, calls: States): void {
    // One copy of the code serves all its calls, and escaping that is right in an attribute is right in element text.
    const isShared = calls.some(({ mode }) => mode === 'value') && calls.every(({ mode }) => mode !== 'raw');
    const start = isShared ? calls.map((state) => (state.mode === 'text' ? stateIn('stray') : state)) : calls;
    const end = this.#function(definition.body, start, '');
    const fault = this.misfit(`the function "${definition.name}"`, definition, start, end, '');
    if (fault !== undefined) throw fault;
  }

  #block(body: readonly Node[], start: States, afterBody: string): States {
    let states = start;
    for (let index = 0; index < body.length && states.length > 0; index++) {
      const node = body[index] as Node;
      if (states.length === 1) this.#fork = undefined;
      if (node.kind === 'Text') {
        states = this.#map(node, states, (state) => [scanHtml(state, node.text)]);
        continue;
      }
      if (this.#closures.noteCalls(node, states)) {
        this.closureCalls.add(node);
        states = union(
          states,
          this.#map(node, states, (state) => statesAfterRoutine(state, '')),
        );
      }
      if (this.#tryDepth > 0) this.#leave('Raise', states);
      const isPlain = states === IN_TEXT && (node.kind === 'Write' || node.kind === 'Invoke');
      states = this.#node(node, states, isPlain ? '' : textAfter(body, index, afterBody));
      if (states.length > 1 && node.kind !== 'Write' && node.kind !== 'Invoke' && 'otherwise' in node)
        this.#fork = node;
    }
    return states;
  }

  #map(node: Located, states: States, step: (state: State) => States): States {
    const mapped = this.located(node, () => states.reduce((all, state) => union(all, step(state)), UNREACHED));
    if (mapped.length > MOST_STATES) {
      throw this.fault(
        'the branches before this point leave the HTML in too many different places; ' +
          'close every tag, quote and comment in the branch that opens it',
        node,
      );
    }
    return mapped.length === 1 && mapped[0] === TEXT ? IN_TEXT : mapped;
  }

  #leave(kind: keyof Exits, states: States): void {
    this.#exits[kind] = union(this.#exits[kind], states);
  }

  /** Runs `action` and keeps the ways out that it finds in `exits`. */
  #collect(exits: Exits, action: () => States): States {
    const outer = this.#exits;
    this.#exits = exits;
    const end = action();
    this.#exits = outer;
    return end;
  }

  #node(node: Exclude<Node, { kind: 'Text' }>, states: States, next: string): States {
    switch (node.kind) {
      case 'Write':
      case 'Invoke':
        return this.#output(node, states, next);
      case 'If': {
        let end = UNREACHED;
        for (const { body } of node.branches) end = union(end, this.#block(body, states, next));
        return union(end, this.#block(node.otherwise, states, next));
      }
      case 'For':
      case 'While':
        return this.#loop(node, states);
      case 'Try':
        return this.#try(node, states);
      case 'With':
      case 'Cached':
        return this.#block(node.body, states, next);
      case 'Capture':
        this.#capture(node, states);
        return states;
      case 'FunctionDefinition':
        this.#closures.define(node, states);
        return states;
      case 'Return':
        // A returned value takes the place of the output.
        if (node.value === undefined) this.#leave('Return', states);
        return UNREACHED;
      case 'Break':
      case 'Continue':
      case 'Raise':
        this.#leave(node.kind, states);
        return UNREACHED;
      default:
        return states;
    }
  }

  #output(node: Write | Invoke, states: States, next: string): States {
    const known = this.sites.get(node);
    const site = { states: union(known?.states ?? UNREACHED, states), next: next || (known?.next ?? '') };
    this.sites.set(node, { ...site, fork: this.#fork });
    if (states === IN_TEXT) return states;
    const after = node.kind === 'Invoke' ? statesAfterRoutine : statesAfter;
    return this.#map(node, states, (state) => after(state, next));
  }

  #loop(node: For<Node> | While<Node>, entry: States): States {
    let loop = this.#loops.get(node);
    if (loop === undefined) {
      loop = { head: UNREACHED, end: UNREACHED, exits: noExits() };
      this.#loops.set(node, loop);
    }
    const { exits } = loop;
    let head = union(loop.head, entry);
    if (head !== loop.head) {
      while (head !== loop.head) {
        const start = head;
        loop.head = start;
        if (start.length > 1) this.#fork = node;
        const end = this.#collect(exits, () => this.#block(node.body, start, ''));
        head = union(union(start, end), exits.Continue);
      }
      loop.end = union(this.#block(node.otherwise, head, ''), exits.Break);
    }
    this.#leave('Return', exits.Return);
    this.#leave('Raise', exits.Raise);
    if (this.#tryDepth > 0) this.#leave('Raise', head);
    return loop.end;
  }

  /** What was written before an exception stays written, so a handler may start wherever the body can fail. */
  #try(node: Try<Node>, start: States): States {
    const exits = noExits();
    this.#tryDepth++;
    let end = this.#collect(exits, () => {
      const completed = this.#block(node.body, start, '');
      let failed = union(exits.Raise, start);
      if (this.#options.takesBack && node.handlers.length > 0 && failed.length > start.length)
        this.takenBack.add(node.handlers);
      if (this.takenBack.has(node.handlers)) {
        failed = start;
        exits.Raise = start;
      }
      if (failed.length > 1) this.#fork = node;
      const handled = node.handlers.map(({ body }) => this.#block(body, failed, ''));
      return handled.reduce(union, this.#block(node.otherwise, completed, ''));
    });
    this.#tryDepth--;
    const entering = EXIT_KINDS.reduce((all, kind) => union(all, exits[kind]), end);
    const finished = this.#block(node.finalizer, entering, '');
    const moves = writesOutput(node.finalizer);
    if (moves && end.length > 0) end = finished;
    for (const kind of EXIT_KINDS) this.#leave(kind, moves && exits[kind].length > 0 ? finished : exits[kind]);
    return end;
  }

  #capture(node: Capture, outside: States): void {
    const exits = noExits();
    const end = this.#collect(exits, () => this.#block(node.body, IN_TEXT, ''));
    for (const kind of EXIT_KINDS) if (exits[kind].length > 0) this.#leave(kind, outside);
    const fault = node.result === 'markup' ? this.misfit('this block', node, IN_TEXT, end, '') : undefined;
    if (fault !== undefined) throw fault;
  }
}
