import { ApplicationError } from '../../../errors/classes.js';
import type { MaybePromise } from '../../../text/maybe-promise.js';
import { isPromise } from '../../../text/maybe-promise.js';
import type { Hooks, PageName } from './hooks.js';
import type { PageHost } from './page-host.js';
import type { PageModel } from './page-objects.js';

/** A move yields whatever it must wait for, and is given the result. */
type Move = Generator<unknown, void, unknown>;

/** Runs a move, without leaving the caller's turn for as long as nothing in it is a promise. */
function drive(move: Move, first = move.next()): MaybePromise {
  for (let step = first; !step.done; step = move.next(step.value)) {
    if (!isPromise(step.value)) continue;
    return Promise.resolve(step.value).then(
      (value) => drive(move, move.next(value)),
      (error) => drive(move, move.throw(error)),
    );
  }
}

/** Moves one request from page to page. */
export class Navigator {
  readonly #host: PageHost;
  readonly #model: PageModel;
  #hooksRunning = 0;
  /** The latest unfinished move that was made outside any hook of another move. */
  #latest: Promise<void> | undefined;
  /** An unfinished move that the code now running made, and did not wait for. */
  #justMade: Promise<void> | undefined;

  constructor(host: PageHost, model: PageModel) {
    this.#host = host;
    this.#model = model;
  }

  set(name: PageName, args: readonly unknown[]): MaybePromise {
    return this.#start(this.#set(name, args));
  }

  push(name: PageName, args: readonly unknown[]): MaybePromise {
    return this.#start(this.#push(name, args));
  }

  pop(target: PageName | undefined): MaybePromise {
    return this.#start(this.#pop(target));
  }

  clearStack(): MaybePromise {
    return this.#start(this.#clearStack());
  }

  /** A move waits for those made before it, but not for one whose hook is making it: that one is waiting for this. */
  #start(move: Move): MaybePromise {
    this.#model.checkMove();
    const isNested = this.#hooksRunning > 0;
    const earlier = this.#justMade ?? (isNested ? undefined : this.#latest);
    queueMicrotask(() => {
      this.#justMade = undefined;
    });
    const result = earlier ? earlier.then(() => drive(move)) : drive(move);
    this.#justMade = result ?? undefined;
    if (result && !isNested) {
      this.#latest = result;
      const forget = (): void => {
        if (this.#latest === result) this.#latest = undefined;
      };
      result.then(forget, forget);
    }
    return result;
  }

  *#set(name: PageName, args: readonly unknown[]): Move {
    const page = yield* this.#find(name);
    if (name !== this.#host.state.currentPage) {
      yield* this.#leave();
      this.#host.state.replacePage(name);
    }
    yield* this.#enter(page, args);
  }

  *#push(name: PageName, args: readonly unknown[]): Move {
    const page = yield* this.#find(name);
    this.#host.state.pushPage(name);
    yield* this.#enter(page, args);
  }

  *#pop(target: PageName | undefined): Move {
    const state = this.#host.state;
    if (target !== undefined && target === state.currentPage) return;
    const depth = target === undefined ? state.stack.length - 1 : state.stack.lastIndexOf(target);
    if (depth < 0) {
      const fault = target === undefined ? 'the page stack is empty' : `"${target}" is not on the page stack`;
      throw new ApplicationError('misuse', `popPage: ${fault}`);
    }
    while (state.stack.length > depth) {
      yield* this.#leave();
      this.#host.page = yield* this.#find(state.popPage());
    }
  }

  *#clearStack(): Move {
    yield this.#host.state.clearStack();
  }

  *#find(name: PageName): Generator<unknown, Hooks, unknown> {
    const page = (yield this.#model.find(name, this.#host.settings.development)) as Hooks | undefined;
    if (!page) throw this.#model.missing(name);
    this.#host.state.noteModule(name);
    return page;
  }

  *#enter(page: Hooks, args: readonly unknown[]): Move {
    this.#host.page = page;
    this.#host.state.keepsPages = true;
    yield* this.#hook(() => this.#host.enterPage(args));
  }

  *#leave(): Move {
    if (this.#host.page) yield* this.#hook(() => this.#host.leavePage());
  }

  *#hook(call: () => unknown): Move {
    this.#justMade = undefined;
    this.#hooksRunning++;
    try {
      yield call();
    } finally {
      this.#hooksRunning--;
    }
  }
}
