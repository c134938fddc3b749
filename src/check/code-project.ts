import { readFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { Source } from '../errors/source.js';
import { TemplateError } from '../errors/template-error.js';
import { stripByteOrderMark } from '../text/decode.js';
import type { Members } from './types/type.js';
import { Application } from './typescript/application.js';
import { eachNode, is, ownFileNames } from './typescript/nodes.js';
import { configAt, openCompiler } from './typescript/open.js';
import { type Compiler, type Diagnostic, Program, type TsNode } from './typescript/program.js';
import { namesOf } from './typescript/sites.js';
import { ANY_NAMES } from './walk/site.js';

const DATA_ENDING = '.albatross-data.ts';
/** What stands before the type in the file that is made of an `@data` comment. */
export const DATA_PREFIX = 'export declare const data:';

export const isCode = (file: string): boolean => /\.[cm]?[jt]sx?$/.test(file);

export const templateOfDataFile = (file: string): string | undefined =>
  file.endsWith(DATA_ENDING) ? file.slice(0, -DATA_ENDING.length) : undefined;

/** A project's TypeScript, read when it is first needed and again after it has changed. */
export class CodeProject {
  readonly config: string;
  /** Text that stands in for files, by absolute path: what an editor has not saved yet. */
  readonly unsaved: ReadonlyMap<string, string>;
  readonly #compiler: Compiler;
  /** Each `@data` comment is a file beside its template, so that its imports start there. */
  readonly #dataFiles = new Map<string, string>();
  #program: Program | undefined;
  #application: Application | undefined;

  private constructor(config: string, compiler: Compiler, unsaved: ReadonlyMap<string, string>) {
    this.config = config;
    this.#compiler = compiler;
    this.unsaved = unsaved;
  }

  /** `path` is a tsconfig or its folder. */
  static async open(path: string, unsaved: ReadonlyMap<string, string> = new Map()): Promise<CodeProject> {
    const config = configAt(path);
    return new CodeProject(config, await openCompiler(config), unsaved);
  }

  get version(): string {
    return this.#compiler.version;
  }

  get application(): Application {
    if (!this.#application) {
      const code = [...this.unsaved].filter(([file]) => isCode(file));
      const overlay = new Map([...code, ...this.#dataFiles]);
      this.#program?.dispose();
      this.#program = new Program(this.#compiler, this.config, overlay, [...this.#dataFiles.keys()]);
      this.#application = new Application(this.#program, dirname(this.config));
    }
    return this.#application;
  }

  /** The files whose change makes the types stale. Undefined until they have been read. */
  get watchedFiles(): string[] | undefined {
    const program = this.#application?.types.program;
    return program && [this.config, ...ownFileNames(program).filter((file) => !templateOfDataFile(file))];
  }

  /** Call when any of its files has changed. */
  invalidate(): void {
    this.#application = undefined;
  }

  close(): void {
    this.#compiler.api.close();
  }

  setDataType(template: string, type: string | undefined): void {
    const file = template + DATA_ENDING;
    const text = type === undefined ? undefined : `${DATA_PREFIX}${type}\n`;
    if (this.#dataFiles.get(file) === text) return;
    if (text === undefined) this.#dataFiles.delete(file);
    else this.#dataFiles.set(file, text);
    this.invalidate();
  }

  /** What a template's `@data` comment says. The places of its faults count from the start of the type. */
  dataOf(template: string): { names: Members; faults: Diagnostic[] } {
    const { types } = this.application;
    const { program } = types;
    const file = program.getFile(template + DATA_ENDING);
    const declarations: TsNode[] = [];
    if (file) eachNode(file, (node) => !is(program, node, 'VariableDeclaration') || void declarations.push(node));
    const name = declarations[0]?.name;
    if (!name) return { names: ANY_NAMES, faults: [] };
    const faults = program
      .getDiagnostics(template + DATA_ENDING)
      .map((fault) => ({ ...fault, start: Math.max(0, fault.start - DATA_PREFIX.length) }));
    return { names: faults.length > 0 ? ANY_NAMES : namesOf(types, program.checker.getTypeAtLocation(name)), faults };
  }

  /** A file of code, with the text that places in it refer to. */
  sourceOf(file: string): Source {
    const known = this.application.types.program.getFile(file)?.text;
    // TypeScript has already read the file, so its diagnostics are reported even if some bytes are invalid.
    return new Source(relative('.', file), known ?? stripByteOrderMark(readFileSync(file, 'utf8')));
  }

  /** TypeScript goes on with as much of a faulty tsconfig as it can read. */
  configFaults(): TemplateError[] {
    return this.application.types.program.configDiagnostics.map(
      ({ file = this.config, start, message }) =>
        new TemplateError('bad-project', message, this.sourceOf(file).position(start)),
    );
  }
}
