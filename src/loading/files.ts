import { readFileSync, realpathSync, type Stats, statSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { messageOf } from '../errors/classes.js';
import { TemplateLoadError } from '../errors/template-error.js';

/** A template file as it was when it was found. */
export interface TemplateFile {
  /** For errors: the root as it was configured, and the name. */
  readonly filename: string;
  readonly path: string;
  readonly realPath: string;
  readonly stats: Stats;
}

function isInside(folder: string, path: string): boolean {
  const steps = relative(folder, path);
  return steps !== '..' && !steps.startsWith(`..${sep}`) && !isAbsolute(steps);
}

function unlessAbsent<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP', 'ERR_INVALID_ARG_VALUE'].includes(code)) return undefined;
    throw new TemplateLoadError('template-not-found', messageOf(error), { cause: error });
  }
}

/** Finds files under a list of roots, and never outside them. */
export class TemplateFiles {
  readonly #roots: { readonly given: string; readonly absolute: string }[];

  constructor(roots: string | readonly string[] = []) {
    this.#roots = [roots].flat().map((given) => ({ given, absolute: resolve(given) }));
  }

  /** The first file of this name under a root, if any. A name whose real path is under none of them is an error. */
  find(name: string): TemplateFile | undefined {
    const roots = this.#roots.flatMap(({ absolute }) => unlessAbsent(() => realpathSync(absolute)) ?? []);
    for (const { given, absolute } of this.#roots) {
      const path = resolve(absolute, name);
      const realPath = unlessAbsent(() => realpathSync(path));
      const stats = realPath === undefined ? undefined : unlessAbsent(() => statSync(realPath));
      if (realPath === undefined || !stats?.isFile()) continue;
      if (!roots.some((root) => isInside(root, realPath))) {
        const allowed = this.#roots.map((root) => root.given).join(', ');
        throw new TemplateLoadError('outside-root', `"${name}" leads outside the template path (${allowed})`);
      }
      return { filename: isAbsolute(name) ? name : join(given, name), path, realPath, stats };
    }
    return undefined;
  }

  /** The names under which a file at this path can be reached. */
  namesOf(path: string): string[] {
    const roots = this.#roots.filter(({ absolute }) => isInside(absolute, resolve(path)));
    return roots.map(({ absolute }) => relative(absolute, path).replaceAll(sep, '/'));
  }

  /** As `find`, but a missing file is an error that lists the paths tried. */
  require(name: string): TemplateFile {
    const file = this.find(name);
    if (file) return file;
    const tried = new Set(this.#roots.map(({ absolute }) => resolve(absolute, name)));
    const detail = tried.size > 0 ? `tried ${[...tried].join(', ')}` : 'the "path" option names no folder to look in';
    throw new TemplateLoadError('template-not-found', `the template "${name}" was not found; ${detail}`);
  }

  read({ filename, realPath }: TemplateFile): Buffer {
    const bytes = unlessAbsent(() => readFileSync(realPath));
    if (bytes === undefined) throw new TemplateLoadError('template-not-found', `${filename} has been removed`);
    return bytes;
  }

  /** Whether the file is still what it was when it was found. A link that now points elsewhere counts as a change. */
  isCurrent({ path, stats }: TemplateFile): boolean {
    const now = unlessAbsent(() => statSync(path));
    return (
      now?.ino === stats.ino &&
      now.size === stats.size &&
      now.mtimeMs === stats.mtimeMs &&
      now.ctimeMs === stats.ctimeMs
    );
  }
}
