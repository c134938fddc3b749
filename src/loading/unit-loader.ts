import { isAbsolute, posix } from 'node:path';
import { compileTree } from '../compiler/compile-tree.js';
import type { TemplateTree } from '../compiler/tree.js';
import { ApplicationError } from '../errors/classes.js';
import type { TemplateLimits } from '../errors/limits.js';
import { Source } from '../errors/source.js';
import { type TemplateError, TemplateLoadError } from '../errors/template-error.js';
import { type CompiledUnit, checkFormat, unitFromCompiled } from '../render/compiled.js';
import type { Unit } from '../render/unit.js';
import { BoundedCache } from '../text/bounded-cache.js';
import { decodeText, stripByteOrderMark } from '../text/decode.js';
import { ConfiguredEnvironment } from './configured-environment.js';
import { type TemplateFile, TemplateFiles } from './files.js';
import type { Language } from './language.js';
import { limitsOf, requireOneOf, type UnitOptions } from './options.js';

interface Includer {
  readonly name?: string | undefined;
  readonly source: Source;
}

export const CACHED_FILES = 2000;

/** Refuses a compiled template that would not do what the options ask for. */
function requireFit(ready: CompiledUnit, options: UnitOptions): void {
  const refuse = (how: string, flag: string): never => {
    throw new ApplicationError('bad-argument', `${ready.filename} was compiled ${how}; compile it again ${flag}`);
  };
  const { escape: wanted = ready.escape } = options;
  if (wanted !== ready.escape)
    refuse(`with escape "${ready.escape}", but "${wanted}" is asked for`, `with --escape ${wanted}`);
  if (options.python2 && !ready.python2) refuse('without "python2", unlike the options', 'with --python2');
  const { exact = false } = options;
  if (exact !== (ready.exact ?? false)) {
    refuse(`${exact ? 'without' : 'with'} "exact", unlike the options`, `${exact ? 'with' : 'without'} --exact`);
  }
}

/** Turns source text and template names into units, for every language. */
export class UnitLoader {
  readonly options: UnitOptions;
  readonly limits: TemplateLimits;
  readonly files: TemplateFiles;
  /** By name, the sources that are used where no file has the name. */
  readonly defaultSources = new Map<string, string>();
  readonly #environments = new Map<string, ConfiguredEnvironment>();
  readonly #caches = new Map<Language, BoundedCache<string, { unit: Unit; file?: TemplateFile }>>();
  readonly #includedNames = new BoundedCache<string, string>(CACHED_FILES);

  constructor(options: UnitOptions) {
    requireOneOf('escape', options.escape, ['context', 'html', 'none']);
    for (const unit of Object.values(options.compiled ?? {})) checkFormat(unit, 'albatross compile');
    this.options = options;
    this.limits = limitsOf(options);
    this.files = new TemplateFiles(options.path);
  }

  environmentFor(
    { defaultEscape }: Pick<Language, 'defaultEscape'>,
    python2 = this.options.python2 ?? false,
    escaping = this.options.escape ?? defaultEscape,
  ): ConfiguredEnvironment {
    const key = `${escaping} ${python2}`;
    const options = python2 && !this.options.python2 ? { ...this.options, python2 } : this.options;
    const environment = this.#environments.get(key) ?? new ConfiguredEnvironment(options, this.limits, escaping);
    this.#environments.set(key, environment);
    return environment;
  }

  parse(filename: string, text: string, language: Language, onFault?: (fault: TemplateError) => void): TemplateTree {
    if (text.length > this.limits.templateSize) throw this.#tooLarge(filename);
    return language.parse(new Source(filename, stripByteOrderMark(text)), this, onFault);
  }

  compile(filename: string, text: string, language: Language): Unit {
    return this.compileTree(this.parse(filename, text, language), language);
  }

  compileTree(tree: TemplateTree, language: Language): Unit {
    return compileTree(tree, this.environmentFor(language), language.runtime);
  }

  readText(file: TemplateFile, language?: Language): string {
    // No encoding takes more than four bytes for a character.
    if (file.stats.size > 4 * this.limits.templateSize) throw this.#tooLarge(file.filename);
    return this.decode(this.files.read(file), file.filename, language);
  }

  decode(bytes: Buffer, filename: string, language?: Language): string {
    const declared = language?.declaredEncoding?.(bytes);
    const optionName = declared ? 'its #encoding directive' : 'the "encoding" option (--encoding in commands)';
    return decodeText(bytes, { filename, encoding: declared ?? this.options.encoding, optionName, isTemplate: true });
  }

  has(name: string): boolean {
    return (
      Object.hasOwn(this.options.compiled ?? {}, name) ||
      this.defaultSources.has(name) ||
      this.files.find(name) !== undefined
    );
  }

  /** Returns the default source of `name`, unless a file replaces it. */
  findDefaultSource(name: string): string | undefined {
    return this.defaultSources.has(name) && !this.files.find(name) ? this.defaultSources.get(name) : undefined;
  }

  /** What an include means: a name that starts with `./` or `../` and is not under a root is tried beside the includer. */
  nameFrom(name: string, includer: Includer): string {
    return name[0] === '.' && /^\.\.?\//.test(name) ? this.#nameBeside(name, includer) : name;
  }

  #nameBeside(name: string, includer: Includer): string {
    const { name: known, source } = includer;
    const key = `${known ?? source.filename}\0${name}`;
    const settled = this.#includedNames.get(key);
    if (settled !== undefined) return settled;
    const includers = known === undefined || isAbsolute(known) ? this.files.namesOf(source.filename) : [known];
    const candidates = [name, ...includers.map((each) => posix.join(posix.dirname(each), name))];
    // From one root, `../` may lead into another.
    if (name.startsWith('../') && this.#reaches(name)) return name;
    const found = candidates
      .map((each) => posix.normalize(each))
      .find((each) => !each.startsWith('../') && this.#reaches(each));
    if (found !== undefined && this.options.reload === false) this.#includedNames.set(key, found);
    return found ?? name;
  }

  /** The same unit comes back for as long as it is cached and current. */
  load(name: string, language: Language): Unit {
    const { cache = true, reload = true, compiled } = this.options;
    let loaded = this.#caches.get(language);
    if (loaded === undefined) {
      loaded = new BoundedCache(CACHED_FILES);
      this.#caches.set(language, loaded);
    }
    const known = loaded.get(name);
    if (known && (!reload || this.#isCurrent(name, known.file))) return known.unit;
    const ready = compiled && Object.hasOwn(compiled, name) ? compiled[name] : undefined;
    if (ready?.syntax === language.name) {
      requireFit(ready, this.options);
      const unit = unitFromCompiled(ready, this.environmentFor(language, ready.python2 || this.options.python2));
      unit.name = name;
      loaded.set(name, { unit });
      return unit;
    }
    const source = this.findDefaultSource(name);
    if (source !== undefined) {
      // Its author relies on escaping, whatever the option `escape` says.
      const environment = this.environmentFor(language, undefined, 'context');
      const unit = compileTree(this.parse(name, source, language), environment, language.runtime);
      unit.name = name;
      loaded.set(name, { unit });
      return unit;
    }
    const file = this.files.require(name);
    const unit = this.compile(file.filename, this.readText(file, language), language);
    unit.name = name;
    if (cache) loaded.set(name, { unit, file });
    return unit;
  }

  #isCurrent(name: string, file: TemplateFile | undefined): boolean {
    return file ? this.files.isCurrent(file) : !(this.defaultSources.has(name) && this.files.find(name));
  }

  /** A name that leads outside the roots is passed over here, and refused when it is loaded. */
  #reaches(name: string): boolean {
    try {
      return this.has(name);
    } catch (error) {
      if (error instanceof TemplateLoadError) return false;
      throw error;
    }
  }

  #tooLarge(filename: string): Error {
    const reason = `${filename} is longer than ${this.limits.templateSize} characters (limits.templateSize)`;
    return new ApplicationError('limit-exceeded', reason);
  }
}
