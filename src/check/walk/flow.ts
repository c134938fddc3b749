import type { Expression } from '../../python/syntax/ast.js';
import { anyOf, type Members, membersFrom, type Span, type Type, union } from '../types/type.js';
import type { Path } from './paths.js';

export interface Variable {
  readonly type: Type;
  readonly declarations: readonly Span[];
  /** Some ways here did not set it, so the name may still mean what it did before. */
  readonly isPartial?: boolean | undefined;
  /** It was set differently on ways that knew different things about these. */
  readonly chosenBy?: readonly Path[] | undefined;
}

/** What tests and assignments have shown about a path. */
export interface Fact {
  readonly names: readonly string[];
  readonly type?: Type | undefined;
  /** It took part in a test that the checker cannot follow. */
  readonly isLoose?: boolean | undefined;
  /** It is there, whatever the types say. */
  readonly isPresent?: boolean | undefined;
  /** For a variable, what was assigned to it: testing the one tests the other. */
  readonly source?: Expression | undefined;
}

function mergeFacts(facts: readonly Fact[]): Fact {
  const [first] = facts as [Fact];
  if (facts.every((fact) => fact === first)) return first;
  const types = facts.flatMap(({ type }) => type ?? []);
  return {
    names: first.names,
    type: types.length === facts.length ? union(types) : undefined,
    isLoose: facts.some(({ isLoose }) => isLoose),
    isPresent: facts.every(({ isPresent }) => isPresent),
  };
}

const MOST_CAUSES = 20;

/** The paths that some of the flows have narrowed, and not all alike. */
function differences(flows: readonly Flow[]): Path[] {
  const all = new Map(flows.flatMap(({ facts }) => [...facts]));
  return Array.from(all).flatMap(([text, { names, type }]) =>
    type && flows.some(({ facts }) => facts.get(text)?.type !== type) ? { text, names } : [],
  );
}

/** What is known at one point of a template. It never changes, so each branch can go on from it. */
export class Flow {
  static readonly EMPTY = new Flow(new Map(), new Map(), false);

  readonly variables: ReadonlyMap<string, Variable>;
  readonly facts: ReadonlyMap<string, Fact>;
  /** Nothing gets here. */
  readonly isDead: boolean;

  constructor(variables: ReadonlyMap<string, Variable>, facts: ReadonlyMap<string, Fact>, isDead: boolean) {
    this.variables = variables;
    this.facts = facts;
    this.isDead = isDead;
  }

  /** Where several ways meet. */
  static join(...flows: Flow[]): Flow {
    const live = [...new Set(flows.some(({ isDead }) => !isDead) ? flows.filter(({ isDead }) => !isDead) : flows)];
    const [first] = live as [Flow];
    if (live.length === 1) return first;
    const variables = new Map<string, Variable>();
    const facts = new Map<string, Fact>();
    for (const key of first.facts.keys()) {
      const each = live.flatMap((flow) => flow.facts.get(key) ?? []);
      if (each.length === live.length) facts.set(key, mergeFacts(each));
    }
    for (const name of new Set(live.flatMap((flow) => [...flow.variables.keys()]))) {
      const each = live.map((flow) => flow.variables.get(name));
      if (each.every((variable) => variable === each[0])) {
        variables.set(name, each[0] as Variable);
        continue;
      }
      const narrowed = live.map((flow) => flow.facts.get(name)?.type);
      variables.set(name, {
        type: anyOf(...each.flatMap((variable, index) => narrowed[index] ?? variable?.type ?? [])),
        chosenBy: [...differences(live), ...new Set(each.flatMap((variable) => variable?.chosenBy ?? []))].slice(
          0,
          MOST_CAUSES,
        ),
        declarations: [...new Set(each.flatMap((variable) => variable?.declarations ?? []))],
        isPartial: each.some((variable, index) => !narrowed[index] && (!variable || variable.isPartial)),
      });
      facts.delete(name);
    }
    return new Flow(variables, facts, first.isDead);
  }

  /** The variables, for what sees them as data. */
  asMembers(): Members {
    const members = Array.from(this.variables, ([name, { type, declarations }]) => ({
      name,
      type,
      declarations: () => declarations,
    }));
    return membersFrom('the variables', members);
  }

  assign(name: string, variable: Variable): Flow {
    const { facts } = this.forget(({ names }) => names.includes(name));
    return new Flow(new Map(this.variables).set(name, variable), facts, this.isDead);
  }

  learn({ text, names }: Path, fact: Omit<Fact, 'names'>): Flow {
    const facts = new Map(this.facts).set(text, { ...this.facts.get(text), ...fact, names });
    return new Flow(this.variables, facts, this.isDead);
  }

  forget(test: (fact: Fact, key: string) => boolean): Flow {
    const kept = [...this.facts].filter(([key, fact]) => !test(fact, key));
    return kept.length === this.facts.size ? this : new Flow(this.variables, new Map(kept), this.isDead);
  }

  withVariables(variables: ReadonlyMap<string, Variable>): Flow {
    return new Flow(variables, this.facts, this.isDead);
  }

  ended(): Flow {
    return new Flow(this.variables, this.facts, true);
  }
}
