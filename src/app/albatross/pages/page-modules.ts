import { realpathSync, statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { ApplicationError } from '../../../errors/classes.js';
import { required } from '../../../errors/required.js';
import { importModule } from '../../../loading/modules/import-module.js';
import {
  isRegisteredClass,
  registerClass,
  registrationNamed,
  registrationOf,
  type StorableClass,
} from '../../../session/codec/registry.js';
import type { MaybePromise } from '../../../text/maybe-promise.js';
import { storedClassName } from '../sessions/session-state.js';
import { type Hooks, hasHooks, type PageName } from './hooks.js';
import { PageObjects } from './page-objects.js';

const ENDINGS = ['.js', '.ts', '.mjs', '.mts', '.cjs', '.cts'];
/** A `storedClassName` in encoded values, and the page in it. */
const CLASS_REFERENCE = /"\$(page:([^:"]+):[^"]+)"/g;
const LONGEST_NAME = 1024;
/** An empty step, a dot file (which takes in `..`), a control, or a character that some file system treats specially. */
const UNSAFE_NAME = /(?:^|\/)(?:[./]|$)|[^ -~\xa0-\uffff]|[\\:*?"<>|]/;

export const isSafeName = (name: PageName): name is string =>
  typeof name === 'string' && name.length <= LONGEST_NAME && !UNSAFE_NAME.test(name);

interface Loaded {
  readonly file: string;
  readonly modified: number;
  page: MaybePromise<Hooks>;
}

const isClass = (value: unknown): value is StorableClass =>
  typeof value === 'function' && /^class\b/.test(Function.prototype.toString.call(value));

/** Registers the module's classes and adds them to `classes`. Returns the object that has its hooks. */
function adopt(name: string, module: Record<string, unknown>, classes: Map<string, StorableClass>): Hooks {
  const main = module.default;
  const exported = { ...(typeof main === 'object' && main), ...module };
  for (const [key, value] of Object.entries(exported)) {
    if (!isClass(value)) continue;
    const className = storedClassName(name, key);
    if (!isRegisteredClass(value)) registerClass(value, { name: className, replace: true });
    if (registrationOf(value.prototype)?.name === className) classes.set(className, value);
  }
  return (hasHooks(main) && !hasHooks(module) ? main : module) as Hooks;
}

/** The page model in which each page is a file under one folder, loaded when it is first needed. */
export class PageModules extends PageObjects {
  override readonly modulePath: string;
  readonly #directory: string;
  /** Only names that have a file, so that requests cannot make it grow. */
  readonly #loaded = new Map<PageName, Loaded>();
  /** By stored name. */
  readonly #classes = new Map<string, StorableClass>();

  constructor(modulePath: string, startPage: string) {
    super(startPage);
    this.modulePath = required('modulePath', modulePath);
    this.#directory = resolve(modulePath);
  }

  /** @internal */
  override find(name: PageName, reload: boolean): MaybePromise<Hooks | undefined> {
    return super.find(name, reload) ?? this.#load(name, reload);
  }

  /** @internal The registry is global, and another application can have a page and a class of the same names. */
  override claimClasses(encodedValues: string): string[] {
    const unloadedPages = new Set<string>();
    for (const [, name = '', page = ''] of encodedValues.matchAll(CLASS_REFERENCE)) {
      const [ownType, registeredType] = [this.#classes.get(name), registrationNamed(name)?.type];
      if (ownType === registeredType) continue;
      if (ownType) registerClass(ownType, { name, replace: true });
      else unloadedPages.add(page);
    }
    return [...unloadedPages];
  }

  /** @internal */
  override missing(name: PageName): ApplicationError {
    const reason = isSafeName(name)
      ? `${join(this.#directory, name)} does not exist with any of the endings ${ENDINGS.join(' ')}`
      : 'its name must be a path within the folder of pages, without an ending';
    return new ApplicationError('unknown-page', `There is no page ${JSON.stringify(name)}: ${reason}`);
  }

  /** @internal Only a file inside the folder counts. */
  override fileOf(name: PageName): string | undefined {
    if (!isSafeName(name)) return undefined;
    for (const ending of ENDINGS) {
      try {
        const file = realpathSync.native(join(this.#directory, name + ending));
        if (file.startsWith(join(realpathSync.native(this.#directory), sep)) && statSync(file).isFile()) return file;
      } catch (error) {
        const { code = '' } = error as NodeJS.ErrnoException;
        if (!['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP'].includes(code)) throw error;
      }
    }
    return undefined;
  }

  #load(name: PageName, reload: boolean): MaybePromise<Hooks | undefined> {
    const known = this.#loaded.get(name);
    if (known && !reload) return known.page;
    const file = this.fileOf(name);
    if (file === undefined) return undefined;
    const modified = statSync(file).mtimeMs;
    if (known?.file === file && known.modified === modified) return known.page;

    const page = importModule(file, known && performance.now()).then((module) => {
      loaded.page = adopt(String(name), module, this.#classes);
      return loaded.page;
    });
    const loaded: Loaded = { file, modified, page };
    this.#loaded.set(name, loaded);
    // Node remembers a failed import, though the fault may lie in another file that is mended later.
    if (reload) page.catch(() => this.#loaded.set(name, { ...loaded, file: '' }));
    return page;
  }
}
