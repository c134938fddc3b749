// Finds the project and the roots that a file belongs to, and notices when they change on the disk.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { CodeProject, isCode } from '../check/code-project.js';
import { templateFolders } from '../check/program-options.js';
import { AlbatrossError } from '../errors/classes.js';
import { TemplateSet, type Tools } from './template-set.js';

export interface WorkspaceOptions {
  /** The tsconfig. Default: the nearest above each file. */
  readonly project?: string | undefined;
  /** The roots. Default: those that the code names, else a folder called `templates` or `views`, else the file's own. */
  readonly roots?: readonly string[] | undefined;
  warn(message: string): void;
}

export interface Template {
  readonly set: TemplateSet;
  readonly name: string;
  readonly file: string;
}

function* foldersAbove(file: string): Generator<string> {
  for (let [last, folder] = [file, dirname(file)]; folder !== last; [last, folder] = [folder, dirname(folder)])
    yield folder;
}

function attempt<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    return undefined;
  }
}

function stampOf(file: string): string {
  const stats = attempt(() => statSync(file));
  return `${stats?.mtimeMs} ${stats?.size}`;
}

/** Changes when a file does, or when a file of code comes or goes beside one. */
function stampOfCode(files: readonly string[]): string {
  const folders = [...new Set(files.map(dirname))];
  const listed = folders.flatMap((folder) => attempt(() => readdirSync(folder).filter(isCode)) ?? []);
  return [...files.map(stampOf), ...listed].join();
}

/** What decides how a project's templates are read. */
const settingsOf = ({ application }: CodeProject): string =>
  JSON.stringify([application.settings, [...application.strings].filter((text) => text.startsWith('alx-'))]);

export class Workspace {
  /** The open files, by absolute path. */
  readonly unsaved = new Map<string, string>();
  readonly #tools: Tools;
  readonly #options: WorkspaceOptions;
  readonly #projects = new Map<string, Promise<CodeProject | undefined>>();
  readonly #codeStamps = new Map<CodeProject, { files: string[]; stamp: string } | undefined>();
  readonly #sets = new Map<
    string,
    { set: TemplateSet; settings: string; listed: string; stamps: Map<string, string> }
  >();

  constructor(tools: Tools, options: WorkspaceOptions) {
    this.#tools = tools;
    this.#options = options;
  }

  /** Undefined means that the file has been closed. */
  setText(file: string, text: string | undefined): void {
    if (text === undefined) this.unsaved.delete(file);
    else this.unsaved.set(file, text);
    for (const { set } of this.#sets.values()) set.changed(file);
    if (!isCode(file)) return;
    for (const code of this.#codeStamps.keys()) {
      // Merely opening a file changes nothing.
      if (code.watchedFiles && code.application.types.program.getFile(file)?.text !== text) code.invalidate();
    }
  }

  /** Looks at the disk, since not every editor tells of changes there. True if something has changed. */
  refresh(): boolean {
    let hasChanged = false;
    for (const [code, known] of this.#codeStamps) {
      if (!known || stampOfCode(known.files) === known.stamp) continue;
      code.invalidate();
      this.#codeStamps.set(code, undefined);
      hasChanged = true;
    }
    for (const [key, { set, listed, stamps }] of this.#sets) {
      if (this.#list(set.roots) !== listed) hasChanged = this.#sets.delete(key);
      for (const [file, stamp] of stamps) {
        const now = stampOf(file);
        if (now === stamp) continue;
        stamps.set(file, now);
        set.changed(file);
        hasChanged = true;
      }
    }
    return hasChanged;
  }

  async templateAt(file: string): Promise<Template | undefined> {
    if (isCode(file) || !existsSync(file)) return undefined;
    const code = await this.#codeFor(file);
    const holds = (roots: readonly string[]): boolean => roots.some((root) => file.startsWith(root + sep));
    const named = [...foldersAbove(file)].find((folder) => /^(?:templates|views)$/.test(basename(folder)));
    const known = [this.#options.roots ?? [], ...(code ? templateFolders(code.application) : [])].find(holds);
    // Plain HTML elsewhere in the project is none of our business.
    if (!known && !named && /\.html?$/i.test(file) && !/<alx?-/i.test(this.unsaved.get(file) ?? '')) return undefined;
    const set = this.#setFor([...(known ?? [named ?? dirname(file)])], code, file);
    const name = set.names.get(file);
    return name === undefined ? undefined : { set, name, file };
  }

  /** The templates that a file of code may run. */
  async setsBeside(file: string): Promise<TemplateSet[]> {
    const code = await this.#codeFor(file);
    const groups = this.#options.roots ? [[...this.#options.roots]] : code ? templateFolders(code.application) : [];
    return code ? groups.map((roots) => this.#setFor(roots, code)) : [];
  }

  close(): void {
    for (const code of this.#codeStamps.keys()) code.close();
  }

  #list(roots: readonly string[]): string {
    return roots.flatMap((root) => attempt(() => this.#tools.list(root)) ?? []).join('\n');
  }

  async #codeFor(file: string): Promise<CodeProject | undefined> {
    const config =
      this.#options.project ??
      Array.from(foldersAbove(file), (folder) => join(folder, 'tsconfig.json')).find(existsSync);
    if (config === undefined) return undefined;
    const opening =
      this.#projects.get(config) ??
      CodeProject.open(config, this.unsaved).catch((error: unknown) => {
        if (!(error instanceof AlbatrossError)) throw error;
        this.#options.warn(`Only the syntax of templates is checked: ${error.message}`);
        return undefined;
      });
    this.#projects.set(config, opening);
    const code = await opening;
    if (code && !this.#codeStamps.get(code)) {
      void code.application;
      const files = code.watchedFiles ?? [];
      this.#codeStamps.set(code, { files, stamp: stampOfCode(files) });
    }
    return code;
  }

  #setFor(roots: string[], code: CodeProject | undefined, file?: string): TemplateSet {
    const key = [code?.config, ...roots].join('\n');
    const settings = code ? settingsOf(code) : '';
    const known = this.#sets.get(key);
    if (known?.settings === settings && (file === undefined || known.set.names.has(file))) return known.set;
    const open = [...this.unsaved.keys(), file ?? []].flat().filter((each) => !isCode(each) && existsSync(each));
    const set = new TemplateSet(roots, open, code, this.unsaved, this.#tools);
    const stamps = new Map(Array.from(set.names.keys(), (each) => [each, stampOf(each)]));
    this.#sets.set(key, { set, settings, stamps, listed: this.#list(roots) });
    return set;
  }
}
