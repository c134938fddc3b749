import { dirname } from 'node:path';
import { ApplicationError } from '../errors/classes.js';
import { languageNamed } from './languages.js';
import type { LoaderOptions, SyntaxName } from './options.js';
import { LINKER } from './private-keys.js';
import { Resources } from './resources.js';
import { Template } from './template.js';

export interface CompileOptions extends LoaderOptions {
  /** Default: `albatross`. */
  readonly syntax?: SyntaxName | undefined;
  /** Names the template in errors. Without `path`, its folder holds the includes. */
  readonly filename?: string | undefined;
}

/**
 * Compiles a template from its text, or from the bytes of its file. Included files are read once, unless `reload` is set.
 *
 * @example compile('<h1><al-value expr="title.upper()"></h1>').render({ title: 'Berths' })
 */
export function compile(source: string | Uint8Array, options: CompileOptions = {}): Template {
  if (typeof source !== 'string' && !(source instanceof Uint8Array)) {
    throw new ApplicationError('bad-argument', `a template's source must be a string or bytes, not ${typeof source}`);
  }
  const { filename = '<template>', path = options.filename && dirname(options.filename), reload = false } = options;
  const linker = new Resources({ ...options, path, reload })[LINKER];
  const language = languageNamed(options.syntax);
  const text = typeof source === 'string' ? source : linker.loader.decode(Buffer.from(source), filename, language);
  const tree = linker.loader.parse(filename, text, language);
  const unit = linker.loader.compileTree(tree, language);
  // Generating the body now reports a value that cannot be escaped before the first render does.
  unit.routines[tree.routines.findIndex(({ isFileBody }) => isFileBody)]?.in('');
  return new Template(linker.link(unit, language));
}
