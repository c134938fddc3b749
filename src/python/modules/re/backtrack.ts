// Matches by Python's rules where a RegExp cannot. Choices are kept in a list and not on the call stack, so the
// length of the text is no limit.
import { translateLeaf } from './translate.js';
import { ASCII, IGNORECASE, type Node, type ParsedPattern, type Repeat, widthOf } from './tree.js';

/** Does one piece of matching and gives what to do next, or undefined to go back to the latest choice. */
type Step = (run: Run) => Step | undefined;

const MATCHED: Step = () => undefined;

/** The slot that holds the number of the group that closed last. Group n has slots 2n and 2n + 1. */
const LAST_GROUP = 0;

export const isInsidePair = (text: string, offset: number): boolean => (text.codePointAt(offset - 1) ?? 0) > 0xffff;

class Run {
  readonly text: string;
  readonly slots: number[];
  position: number;
  /** Pairs of a slot and the value that it had before. */
  readonly #trail: number[] = [];
  readonly #choices: { step: Step; position: number; trailLength: number }[] = [];

  constructor(text: string, position: number, slotCount: number) {
    this.text = text;
    this.position = position;
    this.slots = new Array(slotCount).fill(-1);
  }

  get(slot: number): number {
    return this.slots[slot] as number;
  }

  set(slot: number, value: number): void {
    this.#trail.push(slot, this.get(slot));
    this.slots[slot] = value;
  }

  /** Notes what to try from here if the present path fails. */
  otherwise(step: Step): void {
    this.#choices.push({ step, position: this.position, trailLength: this.#trail.length });
  }

  /** Follows `first` until it matches, and then forgets its untried choices. */
  attempt(first: Step): boolean {
    const floor = this.#choices.length;
    this.otherwise(MATCHED);
    let step: Step | undefined = first;
    while (step !== MATCHED) {
      step = step(this) ?? this.#goBack();
      if (this.#choices.length === floor) return false;
    }
    this.#choices.length = floor;
    return true;
  }

  #goBack(): Step {
    const choice = this.#choices.pop() as { step: Step; position: number; trailLength: number };
    while (this.#trail.length > choice.trailLength) {
      const value = this.#trail.pop() as number;
      this.slots[this.#trail.pop() as number] = value;
    }
    this.position = choice.position;
    return choice.step;
  }

  /** Moves back by whole characters, if there are that many. */
  retreat(count: number): boolean {
    for (let left = count; left > 0; left--) {
      if (this.position === 0) return false;
      this.position -= isInsidePair(this.text, this.position - 1) ? 2 : 1;
    }
    return true;
  }
}

function lowered(text: string, flags: number): string {
  if (!(flags & IGNORECASE)) return text;
  return text.replace(flags & ASCII ? /[A-Z]/g : /./gsu, (letter) => (letter === 'İ' ? 'i' : letter.toLowerCase()));
}

/** Where each group matched, as offsets that are -1 for a group that took no part. */
export interface Trace {
  readonly spans: readonly number[];
  readonly lastGroup: number;
}

export class Backtracker {
  readonly #groupSlots: number;
  readonly #first: Step;
  readonly #leastEndSlot: number;
  #slotCount: number;

  constructor({ root, groupCount }: ParsedPattern) {
    this.#groupSlots = 2 * groupCount + 2;
    this.#slotCount = this.#groupSlots;
    this.#leastEndSlot = this.#slotCount++;
    this.#first = this.#step(root, (run) => (run.position >= run.get(this.#leastEndSlot) ? MATCHED : undefined));
  }

  /** The first match that starts at `start` and reaches at least to `leastEnd`. */
  matchAt(text: string, start: number, leastEnd: number): Trace | undefined {
    const run = new Run(text, start, this.#slotCount);
    run.slots[this.#leastEndSlot] = leastEnd;
    if (!run.attempt(this.#first)) return undefined;
    return { spans: [start, run.position, ...run.slots.slice(2, this.#groupSlots)], lastGroup: run.get(LAST_GROUP) };
  }

  #step(node: Node, next: Step): Step {
    switch (node.kind) {
      case 'set':
      case 'anchor': {
        const { source, flags } = translateLeaf(node);
        const leaf = new RegExp(source, `${flags}y`);
        return (run) => {
          leaf.lastIndex = run.position;
          if (!leaf.test(run.text)) return undefined;
          run.position = leaf.lastIndex;
          return next;
        };
      }
      case 'sequence':
        return node.items.reduceRight((rest, item) => this.#step(item, rest), next);
      case 'choice':
        return node.items
          .map((item) => this.#step(item, next))
          .reduceRight((later, first) => (run) => {
            run.otherwise(later);
            return first;
          });
      case 'group':
        return this.#group(node.index, node.body, next);
      case 'repeat':
        return this.#repeat(node, next);
      case 'atomic': {
        const body = this.#step(node.body, MATCHED);
        return (run) => (run.attempt(body) ? next : undefined);
      }
      case 'look': {
        const body = this.#step(node.body, MATCHED);
        const distance = node.behind ? widthOf(node.body)[0] : 0;
        return (run) => {
          const { position } = run;
          const found = run.retreat(distance) && run.attempt(body);
          run.position = position;
          return found === node.negated ? undefined : next;
        };
      }
      case 'reference':
        return (run) => {
          if (run.get(2 * node.index) < 0) return undefined;
          const earlier = run.text.slice(run.get(2 * node.index), run.get(2 * node.index + 1));
          const here = run.text.slice(run.position, run.position + earlier.length);
          run.position += earlier.length;
          return lowered(here, node.flags) === lowered(earlier, node.flags) ? next : undefined;
        };
      case 'conditional': {
        const [yes, no] = node.items.map((item) => this.#step(item, next));
        return (run) => (run.get(2 * node.index) < 0 ? no : yes);
      }
    }
  }

  #group(index: number, body: Node, next: Step): Step {
    const openedAt = this.#slotCount++;
    const inside = this.#step(body, (run) => {
      run.set(2 * index, run.get(openedAt));
      run.set(2 * index + 1, run.position);
      run.set(LAST_GROUP, index);
      return next;
    });
    return (run) => {
      run.set(openedAt, run.position);
      return inside;
    };
  }

  #repeat({ body, min, max, lazy }: Repeat, next: Step): Step {
    const turns = this.#slotCount++;
    const turnStart = this.#slotCount++;
    const decide: Step = (run) => {
      if (run.get(turns) < min) return turn;
      // A turn may match nothing, but is then the last.
      if (run.get(turns) >= max || run.get(turnStart) === run.position) return next;
      run.otherwise(lazy ? turn : next);
      return lazy ? next : turn;
    };
    const inside = this.#step(body, decide);
    const turn: Step = (run) => {
      if (run.get(turns) >= min) run.set(turnStart, run.position);
      run.set(turns, run.get(turns) + 1);
      return inside;
    };
    return (run) => {
      run.set(turns, 0);
      run.set(turnStart, -1);
      return decide;
    };
  }
}
