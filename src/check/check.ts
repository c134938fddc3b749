import { generateRoutine } from '../compiler/generate/routine.js';
import { placesUsedBy } from '../compiler/generate-module.js';
import { walk } from '../compiler/walk.js';
import { AlbatrossError } from '../errors/classes.js';
import type { ErrorCode } from '../errors/codes.js';
import { didYouMean } from '../errors/suggest.js';
import { TemplateError } from '../errors/template-error.js';
import type { Place } from '../render/mode.js';
import { MacroArguments } from './macro-arguments.js';
import { fileOfParent, type ParsedFile, type Project, type Reference, referenceAt } from './project.js';

type Report = (code: ErrorCode, reason: string) => void;

function eachReference(file: ParsedFile, visit: (reference: Reference, at: number, routine: number) => void): void {
  for (const [index, { body }] of file.tree.routines.entries()) {
    walk(body, (part) => {
      const reference = referenceAt(part, file);
      if (reference) visit(reference, part.at, index);
      return true;
    });
  }
}

/** Finds the faults of templates without running them. */
export class Checker {
  readonly #project: Project;
  readonly #names: readonly string[];
  /** What each file includes. Undefined stands for a computed name. */
  readonly #includes = new WeakMap<ParsedFile, (string | undefined)[]>();
  /** Files that another includes, and that may therefore use its macro arguments. */
  readonly #included = new Set<string>();
  /** The places in the HTML where the files use routines, and the files that have been searched for them. */
  readonly #places = new Set<Place>();
  readonly #placed = new WeakSet<ParsedFile>();
  #arguments: MacroArguments;
  #hasComputedIncludes = false;

  /** `names` are all the templates that may be used together, since any may define a macro for the others. */
  constructor(project: Project, names: readonly string[]) {
    this.#project = project;
    this.#names = names;
    this.#arguments = new MacroArguments(project);
    this.refresh();
  }

  /** Call after the project has forgotten a file. What is known of the others is kept. */
  refresh(): void {
    const project = this.#project;
    this.#arguments = new MacroArguments(project);
    this.#included.clear();
    this.#hasComputedIncludes = false;
    // A Set's iterator visits what is added on the way.
    const files = new Set(this.#names.flatMap((name) => project.file(name) ?? []));
    for (const file of files) {
      for (const name of this.#includesOf(file)) {
        const included = name === undefined ? undefined : project.file(name);
        this.#hasComputedIncludes ||= name === undefined;
        if (!included) continue;
        this.#included.add(included.name);
        files.add(included);
      }
    }
  }

  #includesOf(file: ParsedFile): (string | undefined)[] {
    const known = this.#includes.get(file);
    if (known) return known;
    const names: (string | undefined)[] = [];
    eachReference(file, (reference) => reference.kind === 'include' && names.push(reference.name));
    this.#includes.set(file, names);
    return names;
  }

  faultsOf(name: string): AlbatrossError[] {
    const file = this.#project.file(name);
    const faults = [...(this.#project.faults.get(name) ?? [])];
    if (!file) return faults;
    if (faults.length === 0) faults.push(...this.#codeFaults(file));
    eachReference(file, (reference, at, routine) => {
      const report: Report = (code, reason) =>
        faults.push(new TemplateError(code, reason, file.tree.source.position(at)));
      this.#checkTarget(reference, file, report);
      if (routine === file.manifest?.body) this.#checkSupplied(reference, file, report);
    });
    return faults;
  }

  /** A routine that is not a page may be meant for a script or an attribute, so it is at fault only if it fits nowhere. */
  #codeFaults({ name, tree, language }: ParsedFile): AlbatrossError[] {
    const { loader } = this.#project;
    const faultIn = (index: number, place: Place): AlbatrossError | undefined => {
      try {
        generateRoutine(tree, index, place, loader.environmentFor(language));
        return undefined;
      } catch (error) {
        if (!(error instanceof AlbatrossError)) throw error;
        return error;
      }
    };
    return tree.routines.flatMap(({ isFileBody }, index) => {
      const fault = faultIn(index, '');
      if (fault?.code !== 'ambiguous-escaping' || (isFileBody && !this.#included.has(name))) return fault ?? [];
      const isSound = (file: ParsedFile): boolean => this.#project.faults.get(file.name)?.length === 0;
      const fresh = this.#project.files.filter((file) => isSound(file) && !this.#placed.has(file));
      const units = fresh.map((file) => ({ tree: file.tree, options: loader.environmentFor(file.language) }));
      for (const place of placesUsedBy(units)) this.#places.add(place);
      for (const file of fresh) this.#placed.add(file);
      return [...this.#places].every((place) => faultIn(index, place)) ? fault : [];
    });
  }

  #checkTarget(reference: Reference, file: ParsedFile, report: Report): void {
    const project = this.#project;
    if (reference.kind === 'include' && reference.name !== undefined) this.#checkFile(reference.name, report);
    if (reference.kind === 'parent' && !this.#isHostClass(reference.name))
      this.#checkFile(fileOfParent(reference.name), report);
    if (reference.kind !== 'macro' && reference.kind !== 'lookup') return;
    const kind = `${reference.kind}s` as const;
    if (project.definitions(kind, reference.name, file).length === 0) {
      report(
        'undefined-definition',
        `${reference.kind} "${reference.name}" is not defined${didYouMean(reference.name, project.namesOf(kind))}`,
      );
    } else if (reference.kind === 'macro') {
      const uses = project
        .definitions('macros', reference.name, file)
        .map((found) => this.#arguments.ofMacro(...found));
      const accepted = uses.flatMap(({ used }) => [...used]);
      for (const name of uses.every(({ isComplete }) => isComplete) ? reference.given.names : []) {
        if (name === '' || accepted.includes(name)) continue;
        report(
          'undefined-definition',
          `macro "${reference.name}" uses no argument "${name}"${didYouMean(name, accepted)}`,
        );
      }
    }
  }

  /** At the top of a page there is no expansion left to supply an argument. */
  #checkSupplied(reference: Reference, file: ParsedFile, report: Report): void {
    if (this.#included.has(file.name) || (this.#hasComputedIncludes && reference.kind === 'argument')) return;
    for (const name of this.#arguments.ofReference(reference, file).needed) {
      const argument = name === '' ? 'the unnamed macro argument' : `macro argument "${name}"`;
      report('undefined-definition', `${argument} is used but not set`);
    }
  }

  #checkFile(name: string, report: Report): void {
    try {
      const { loader } = this.#project;
      if (!loader.defaultSources.has(name)) loader.files.require(name);
    } catch (error) {
      if (!(error instanceof AlbatrossError)) throw error;
      report(error.code, error.message);
    }
  }

  #isHostClass(path: string): boolean {
    const { globals = {}, modules = {} } = this.#project.loader.options;
    const module = path.slice(0, Math.max(0, path.lastIndexOf('.')));
    return (
      path.startsWith('Cheetah.') ||
      Object.hasOwn(globals, path) ||
      Object.hasOwn(modules, path) ||
      Object.hasOwn(modules, module)
    );
  }
}
