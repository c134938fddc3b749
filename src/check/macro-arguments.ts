import { walk } from '../compiler/walk.js';
import type { MacroEntry } from '../languages/albatross/runtime/manifest.js';
import { type ParsedFile, type Project, type Reference, referenceAt, routinesOfLookup } from './project.js';

/** The named arguments that a piece of template may ask of the expansions around it. */
export interface ArgumentUse {
  readonly used: Set<string>;
  /** Those of them that have no default. */
  readonly needed: Set<string>;
  /** False when a computed include may use more. */
  isComplete: boolean;
}

const noUse = (): ArgumentUse => ({ used: new Set(), needed: new Set(), isComplete: true });

function merge(
  into: ArgumentUse,
  from: ArgumentUse,
  given: readonly string[] = [],
  defaults: readonly string[] = [],
): ArgumentUse {
  for (const name of from.used) if (!given.includes(name)) into.used.add(name);
  for (const name of from.needed) if (!given.includes(name) && !defaults.includes(name)) into.needed.add(name);
  into.isComplete &&= from.isComplete;
  return into;
}

/** Follows macro arguments through nested expansions and includes, since named ones are inherited. */
export class MacroArguments {
  readonly #project: Project;
  readonly #known = new Map<unknown, ArgumentUse>();

  constructor(project: Project) {
    this.#project = project;
  }

  ofMacro(file: ParsedFile, { body, defaults }: MacroEntry): ArgumentUse {
    return merge(noUse(), this.#ofRoutines(file, [body, ...defaults.routines]), [], defaults.names);
  }

  /** What is left for the expansions around a reference to supply. */
  ofReference(reference: Reference, file: ParsedFile): ArgumentUse {
    const use = noUse();
    const project = this.#project;
    switch (reference.kind) {
      case 'argument':
        return { used: new Set([reference.name]), needed: new Set([reference.name]), isComplete: true };
      case 'inline':
        return this.#ofRoutines(file, reference.routines);
      case 'include': {
        const included = reference.name === undefined ? undefined : project.file(reference.name);
        if (!included) return { ...use, isComplete: false };
        return this.#ofRoutines(included, included.manifest ? [included.manifest.body] : []);
      }
      case 'lookup':
        for (const [owner, lookup] of project.definitions('lookups', reference.name, file)) {
          merge(use, this.#ofRoutines(owner, routinesOfLookup(lookup)));
        }
        return use;
      case 'macro':
        for (const [owner, macro] of project.definitions('macros', reference.name, file)) {
          merge(use, this.ofMacro(owner, macro), reference.given.names);
        }
        return merge(use, this.#ofRoutines(file, reference.given.routines));
      default:
        return use;
    }
  }

  #ofRoutines(file: ParsedFile, indexes: readonly number[]): ArgumentUse {
    const total = noUse();
    for (const routine of indexes.map((index) => file.tree.routines[index])) {
      let use = this.#known.get(routine);
      if (use === undefined) {
        // It is entered before it is filled, which ends the descent through a macro that expands itself.
        const found = noUse();
        this.#known.set(routine, found);
        walk(routine?.body ?? [], (part) => {
          const reference = referenceAt(part, file);
          if (reference) merge(found, this.ofReference(reference, file));
          return true;
        });
        use = found;
      }
      merge(total, use);
    }
    return total;
  }
}
