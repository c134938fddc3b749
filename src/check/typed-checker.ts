import { existsSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { AlbatrossError, messageOf } from '../errors/classes.js';
import { TemplateError } from '../errors/template-error.js';
import { stripByteOrderMark } from '../text/decode.js';
import { type CodeFault, codeFaults } from './code-faults.js';
import type { CodeProject } from './code-project.js';
import { type DataComment, dataComment, ignoredRanges } from './comments.js';
import type { ParsedFile, Project } from './project.js';
import type { Application } from './typescript/application.js';
import { findingsIn, occurrencesIn, witnessesOf } from './verdict.js';
import { ANY_NAMES, type Site, type Surroundings } from './walk/site.js';
import { isTyped, walkFrom } from './walk/start.js';
import type { Finding, Occurrence, Walk } from './walk/walk.js';

/** What has been worked out from one reading of the program. */
interface Reading {
  readonly application: Application;
  readonly surroundings: Surroundings;
  /** By template. */
  readonly sites: Map<string, (() => Site)[]>;
  /** By the template that they start from. */
  readonly walks: Map<string, Walk[]>;
  /** The walks of what no site reaches in a file. */
  readonly strays: Map<string, Walk[]>;
}

const QUICK_SITES = 6;

function sharedDepth(a: string, b: string): number {
  const [first, second] = [a.split(sep), b.split(sep)];
  const depth = first.findIndex((step, index) => step !== second[index]);
  return depth < 0 ? first.length : depth;
}

/** Checks the templates under some roots against the types of the code that runs them. */
export class TypedChecker {
  readonly code: CodeProject;
  readonly project: Project;
  readonly names: readonly string[];
  /** What kept a template from being checked, by its name. This is a fault of the checker's own. */
  readonly failures = new Map<string, string>();
  readonly #roots: readonly string[];
  readonly #comments = new Map<string, DataComment>();
  /** For each file, the few pages that between them showed all that its pages did. A quick answer starts with them. */
  readonly #witnesses = new Map<string, string[]>();
  #reading: Reading | undefined;

  constructor(code: CodeProject, project: Project, names: readonly string[]) {
    this.code = code;
    this.project = project;
    this.names = [...new Set(names)];
    this.#roots = [project.loader.options.path ?? []].flat().map((root) => resolve(root));
    project.unsaved = code.unsaved;
    for (const name of this.names) this.#readComment(name);
  }

  /** Call when a template's text has changed. */
  changed(name: string): void {
    const before = this.project.file(name);
    this.project.forget(name);
    this.#readComment(name);
    const definitions = (file: ParsedFile | undefined): string =>
      JSON.stringify(
        [file?.manifest?.macros ?? [], file?.manifest?.lookups ?? []].map((all) => all.map((each) => each.name)),
      );
    const affectsAll = definitions(before) !== definitions(this.project.file(name));
    this.#reading?.strays.clear();
    for (const [start, walks] of this.#reading?.walks ?? []) {
      if (affectsAll || start === name || walks.some(({ visited }) => visited.has(name)))
        this.#reading?.walks.delete(start);
    }
  }

  #findingsIn(name: string, isQuick: boolean): Finding[] {
    const file = this.project.file(name);
    if (!file) return [];
    const explain = ({ site }: Walk): string => {
      const { origin, template } = site;
      const source =
        origin && origin.file !== this.project.file(template)?.path ? this.code.sourceOf(origin.file) : undefined;
      const places = [
        template !== name && `in ${template}`,
        source && `run from ${source.filename}:${source.lineOf(origin?.start ?? 0)}`,
      ];
      return places.some(Boolean) ? ` (${places.filter(Boolean).join(', ')})` : '';
    };
    const findings = [...this.#commentFaults(file), ...findingsIn(this.#walksOver(name, isQuick), file.path, explain)];
    const ignored = findings.length > 0 ? ignoredRanges(file.tree.source.text, file.language.name === 'cheetah') : [];
    return findings.filter(({ start }) => !ignored.some(([from, to]) => from <= start && start <= to));
  }

  /** The findings at places where the checks without types, which gave `plain`, have found nothing. */
  findingsBeside(name: string, plain: readonly AlbatrossError[], isQuick = false): Finding[] {
    const source = this.project.file(name)?.tree.source;
    const taken = plain.map((fault) => fault instanceof TemplateError && source?.offsetOf(fault.line, fault.column));
    return this.#findingsIn(name, isQuick).filter(({ start }) => !taken.includes(start));
  }

  faultsOf(name: string, plain: readonly AlbatrossError[]): TemplateError[] {
    const source = this.project.file(name)?.tree.source;
    if (!source) return [];
    return this.findingsBeside(name, plain).map(
      ({ code, reason, start }) => new TemplateError(code, reason, source.position(start)),
    );
  }

  faultsOfCode(): TemplateError[] {
    return this.codeFaults().map(
      ({ code, reason, file, start }) => new TemplateError(code, reason, this.code.sourceOf(file).position(start)),
    );
  }

  /** Follows, one at a time, the templates that a quick answer about this one leaves out. */
  *prepare(name: string): Generator<void> {
    for (const start of this.#startsFor(name)) {
      if (this.#read().walks.has(start)) continue;
      this.#walksFrom(start);
      yield;
    }
  }

  /** A quick answer follows only some of the sites that reach the file. */
  occurrencesIn(name: string, isQuick = false): Occurrence[] {
    const file = this.project.file(name);
    return file ? occurrencesIn(this.#walksOver(name, isQuick), file.path) : [];
  }

  codeFaults(): CodeFault[] {
    const { application, surroundings } = this.#read();
    const folders = [...this.#roots, ...application.settings.flatMap((settings) => settings.folders)];
    const exists = (name: string): boolean => folders.some((folder) => existsSync(resolve(folder, name)));
    return codeFaults(application, surroundings, { names: this.names, exists }).filter(({ file }) =>
      this.#isOurs(application, file),
    );
  }

  /** Whether any call or comment gives types to any of the templates. */
  get hasSites(): boolean {
    return this.#read().sites.size + this.#comments.size > 0;
  }

  /** Where a comment's type starts in its template. */
  commentOf(name: string): DataComment | undefined {
    return this.#comments.get(name);
  }

  #readComment(name: string): void {
    try {
      const comment = dataComment(stripByteOrderMark(this.project.textOf(name)), name.endsWith('.tmpl'));
      if (comment) this.#comments.set(name, comment);
      else this.#comments.delete(name);
      this.code.setDataType(this.project.loader.files.require(name).path, comment?.type);
    } catch (error) {
      // A file that cannot be read is reported by the check of its syntax.
      if (!(error instanceof AlbatrossError)) throw error;
    }
  }

  #commentFaults({ name, path }: ParsedFile): Finding[] {
    const comment = this.#comments.get(name);
    return (comment ? this.code.dataOf(path).faults.slice(0, 1) : []).map((fault) => {
      const start = (comment?.at ?? 0) + Math.min(fault.start, comment?.type.length ?? 0);
      return {
        file: path,
        start,
        end: start,
        code: 'bad-project',
        reason: `@data: ${fault.message}`,
        isConditional: false,
      };
    });
  }

  /** One tsconfig may cover several applications. A file of code belongs to the one that is nearest. */
  #isOurs({ settings }: Application, file: string): boolean {
    const isOwn = ({ folders }: (typeof settings)[number]): boolean =>
      folders.length === 0 ||
      folders.some((folder) =>
        this.#roots.some((root) => (root + sep).startsWith(folder + sep) || folder.startsWith(root + sep)),
      );
    const nearness = (places: readonly string[]): number =>
      Math.max(0, ...places.map((place) => sharedDepth(place, file)));
    const placesOf = (some: typeof settings): string[] => some.flatMap((each) => [each.file, ...each.folders]);
    return (
      nearness([...this.#roots, ...placesOf(settings.filter(isOwn))]) >=
      nearness(placesOf(settings.filter((each) => !isOwn(each))))
    );
  }

  #read(): Reading {
    const { application } = this.code;
    if (this.#reading?.application === application) return this.#reading;
    const sites = new Map<string, (() => Site)[]>();
    for (const { names, types, origin, earlier } of application.uses) {
      if (!types || !this.#isOurs(application, origin.file)) continue;
      const templates = names.flatMap(({ name }) =>
        typeof name === 'string' ? name.replace(/^\.\//, '') : this.names.filter((each) => name.test(each)),
      );
      for (const template of new Set(templates)) {
        const site = (): Site => ({ template, origin, earlier, isOneOfSeveral: templates.length > 1, ...types() });
        sites.set(template, [...(sites.get(template) ?? []), site]);
      }
    }
    const surroundings = application.surroundings((file) => this.#isOurs(application, file));
    this.#reading = { application, surroundings, sites, walks: new Map(), strays: new Map() };
    return this.#reading;
  }

  #walk(file: ParsedFile, site: () => Site, routine?: number): Walk[] {
    try {
      return [walkFrom(this.project, this.#read().surroundings, site(), file, routine)];
    } catch (error) {
      this.failures.set(file.name, messageOf(error));
      return [];
    }
  }

  #walksFrom(name: string): Walk[] {
    const { walks, sites } = this.#read();
    const file = this.project.file(name);
    if (!file || !isTyped(file)) return [];
    if (!walks.has(name)) {
      const comment = this.#comments.get(name);
      const origin = { file: file.path, start: comment?.at ?? 0, end: comment?.at ?? 0 };
      const declared = comment
        ? [(): Site => ({ template: name, origin, names: this.code.dataOf(file.path).names })]
        : [];
      walks.set(
        name,
        [...(sites.get(name) ?? declared)].flatMap((site) => this.#walk(file, site)),
      );
    }
    return walks.get(name) ?? [];
  }

  /** The templates that may lead to this one. */
  #startsFor(name: string): readonly string[] {
    const files = this.names.flatMap((each) => this.project.file(each) ?? []);
    const { manifest } = this.project.file(name) ?? {};
    const definesNothing = manifest && manifest.macros.length + manifest.lookups.length === 0;
    return definesNothing && !files.some(({ tree }) => tree.source.text.includes(name)) ? [name] : this.names;
  }

  #walksOver(name: string, isQuick: boolean): Walk[] {
    const file = this.project.file(name);
    if (!file || !isTyped(file)) return [];
    const { strays, walks: known } = this.#read();
    const first = [name, ...(this.#witnesses.get(name) ?? [])];
    const walks: Walk[] = [];
    let isWhole = true;
    for (const start of new Set([...first, ...this.#startsFor(name)])) {
      if (isQuick && walks.length >= QUICK_SITES && !first.includes(start) && !known.has(start)) isWhole = false;
      else walks.push(...this.#walksFrom(start).filter(({ visited }) => visited.has(name)));
    }
    // The order decides which site a message names.
    walks.sort((a, b) => (a.site.template < b.site.template ? -1 : Number(a.site.template > b.site.template)));
    const unreached = strays.get(name) ?? this.#walkUnreached(file, walks);
    if (isWhole) {
      strays.set(name, unreached);
      this.#witnesses.set(name, witnessesOf(walks, file.path));
    }
    return [...walks, ...unreached];
  }

  /** What no site runs is checked with unknown data. */
  #walkUnreached(file: ParsedFile, reached: readonly Walk[]): Walk[] {
    const { name, manifest, tree } = file;
    const site = (): Site => ({ template: name, names: ANY_NAMES });
    const visited = new Set(reached.flatMap((walk) => [...(walk.visited.get(name) ?? [])]));
    if (!manifest) return visited.size > 0 ? [] : this.#walk(file, site);
    for (const { routine } of manifest.expressions) visited.add(routine);
    const walks: Walk[] = [];
    // A routine comes after those that it holds.
    for (let routine = tree.routines.length - 1; routine > 0; routine--) {
      for (const walk of visited.has(routine)
        ? []
        : this.#walk(file, site, routine === manifest.body ? undefined : routine)) {
        walks.push(walk);
        for (const each of walk.visited.get(name) ?? []) visited.add(each);
      }
    }
    return walks;
  }
}
