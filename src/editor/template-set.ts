import { resolve } from 'node:path';
import { Checker } from '../check/check.js';
import type { CodeProject } from '../check/code-project.js';
import type { Project } from '../check/project.js';
import { TypedChecker } from '../check/typed-checker.js';
import type { AlbatrossError } from '../errors/classes.js';

/** What the command that starts the server supplies. */
export interface Tools {
  /** The templates under a folder. */
  list(root: string): string[];
  nameUnder(root: string, file: string): string;
  projectFor(roots: string[], files: readonly string[], code: CodeProject | undefined): Project;
}

/** The templates of one application. Without TypeScript it has no `typed`. */
export class TemplateSet {
  readonly roots: readonly string[];
  readonly project: Project;
  readonly typed: TypedChecker | undefined;
  /** By absolute path. */
  readonly names = new Map<string, string>();
  readonly #unsaved: Map<string, string>;
  #checker: Checker | undefined;

  /** `open` are files that count as templates whatever their endings. */
  constructor(
    roots: string[],
    open: readonly string[],
    code: CodeProject | undefined,
    unsaved: Map<string, string>,
    tools: Tools,
  ) {
    this.roots = roots;
    this.#unsaved = unsaved;
    for (const root of roots) {
      const within = open.filter((file) => !tools.nameUnder(root, file).startsWith('../'));
      for (const file of [...tools.list(root), ...within].map((each) => resolve(each))) {
        const name = tools.nameUnder(root, file);
        // Of two files with one name under different roots, only the first can be reached by that name.
        if (!this.names.has(file))
          this.names.set(file, roots.length > 1 && [...this.names.values()].includes(name) ? file : name);
      }
    }
    this.project = tools.projectFor(roots, [...this.names.keys()], code);
    this.project.unsaved = unsaved;
    this.typed = code && new TypedChecker(code, this.project, [...this.names.values()]);
  }

  /** What is wrong with a template whatever the types are. */
  plainFaults(name: string): AlbatrossError[] {
    this.#checker?.refresh();
    this.#checker ??= new Checker(this.project, [...this.names.values()]);
    return this.#checker.faultsOf(name);
  }

  changed(file: string): void {
    const name = this.names.get(file);
    if (name === undefined) return;
    if (this.typed) this.typed.changed(name);
    else this.project.forget(name);
  }

  /** Asks about a file as it would be with another text. */
  supposing<Result>(file: string, text: string, ask: () => Result): Result {
    const before = this.#unsaved.get(file);
    this.#unsaved.set(file, text);
    this.changed(file);
    try {
      return ask();
    } finally {
      if (before === undefined) this.#unsaved.delete(file);
      else this.#unsaved.set(file, before);
      this.changed(file);
    }
  }
}
