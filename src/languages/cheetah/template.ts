import { readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { generateModule } from '../../compiler/generate-module.js';
import { ApplicationError, messageOf } from '../../errors/classes.js';
import { Source } from '../../errors/source.js';
import { TemplateLoadError } from '../../errors/template-error.js';
import type { UnitOptions } from '../../loading/options.js';
import { UnitLoader } from '../../loading/unit-loader.js';
import { keyError } from '../../python/values/index.js';
import { type CompiledUnit, checkFormat, unitFromCompiled } from '../../render/compiled.js';
import type { Environment } from '../../render/unit.js';
import { decodeText, stripByteOrderMark } from '../../text/decode.js';
import { cheetahLanguage, hostOf, parserOptionsOf, parseTemplate } from './language.js';
import { classNameFor, moduleCodeOf } from './module-code.js';
import type { CheetahOptions } from './runtime/host.js';
import { addsOnlyTemplates, link, type TemplateClass } from './runtime/link.js';
import { runAsProgram } from './runtime/program.js';
import { PLUMBING, scopeOf } from './runtime/scope.js';
import { type CompilerSettings, configText, parseConfig, settingsOf, withSettings } from './runtime/settings.js';
import { CheetahTemplate, type InstanceOptions, ORIGIN } from './runtime/template.js';
import { type ParsedTemplate, parsePythonSettings } from './syntax/parse.js';

export interface TemplateOptions extends InstanceOptions, CheetahOptions, UnitOptions {
  /** The template's text, or the bytes of its file. */
  readonly source?: string | Uint8Array | undefined;
  /** The template's file, by name or open. Without `path`, includes and parents are looked for beside a named one. */
  readonly file?: string | URL | number | { readonly fd: number } | undefined;
  /** Names a `source` in errors. */
  readonly filename?: string | undefined;
}

/** What a class was compiled from. */
interface Compilation {
  readonly source: Source;
  readonly loader: UnitLoader;
  readonly base: TemplateClass;
}

const COMPILATION: unique symbol = Symbol('compilation');

const compilationOf = (template: object): Compilation | undefined =>
  (template as { [COMPILATION]?: Compilation })[COMPILATION];

function optionsOf(first: string | TemplateOptions | undefined, rest: TemplateOptions | undefined): TemplateOptions {
  if (typeof first === 'string' || first instanceof Uint8Array) return { ...rest, source: first };
  return rest ? { ...first, ...rest } : (first ?? {});
}

function readTemplateFile(file: string | number): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new TemplateLoadError('template-not-found', `the template cannot be read: ${messageOf(error)}`, {
      cause: error,
    });
  }
}

function compilationFor(options: TemplateOptions, base: TemplateClass): Compilation {
  const { source, file: given, searchList: _, namespaces: __, ...rest } = options;
  if ((source === undefined) === (given === undefined)) {
    throw new ApplicationError('bad-argument', 'a template needs either a source or a file, and not both');
  }
  if (source !== undefined && typeof source !== 'string' && !(source instanceof Uint8Array)) {
    throw new ApplicationError('bad-argument', `a template's source must be a string or bytes, not ${typeof source}`);
  }
  const file = given instanceof URL ? fileURLToPath(given) : typeof given === 'object' ? given.fd : given;
  const named = typeof file === 'string' ? file : options.filename;
  const filename = options.filename ?? named ?? '<template>';
  const loader = new UnitLoader({ ...rest, path: options.path ?? (named && dirname(named)) });
  const content = source ?? readTemplateFile(file as string | number);
  const text = typeof content === 'string' ? content : loader.decode(Buffer.from(content), filename, cheetahLanguage);
  return { source: new Source(filename, stripByteOrderMark(text)), loader, base };
}

function classOf(compilation: Compilation): TemplateClass {
  const { source, loader, base } = compilation;
  const unit = loader.compileTree(parseTemplate(source, loader).tree, cheetahLanguage);
  const compiled = link(unit, hostOf(loader), base).class;
  Object.defineProperty(compiled.prototype, COMPILATION, { value: compilation });
  return compiled;
}

/**
 * A Cheetah template with its search list.
 *
 * @example String(new Template('Hello, $name!', { searchList: [{ name: 'Kea' }] }))
 */
export class Template extends CheetahTemplate {
  #settings: CompilerSettings | undefined;
  #givenSettings: TemplateOptions;

  /** With a source or a file, the object becomes an instance of the template's class, which extends this one. */
  constructor(source?: string, options?: TemplateOptions);
  constructor(options?: TemplateOptions);
  constructor(first?: string | TemplateOptions, rest?: TemplateOptions) {
    const options = optionsOf(first, rest);
    super(options);
    this.#givenSettings = options;
    if (options.source === undefined && options.file === undefined) return;
    const compiled = classOf(compilationFor(options, new.target));
    if (addsOnlyTemplates(compiled, new.target)) this.#become(compiled);
    // biome-ignore lint/correctness/noConstructorReturn: the parent's constructor has to run, which needs a new object
    else return new compiled({ ...options, source: undefined, file: undefined } as TemplateOptions) as Template;
  }

  /**
   * Compiles a template to a class, to be instantiated many times or extended. Called on a subclass, it extends that.
   *
   * @example class Report extends Template.compile({ file: 'report.tmpl' }) { title() { return 'Tides'; } }
   */
  static compile<Base extends Template>(
    this: new (
      ...args: never[]
    ) => Base,
    source: string | TemplateOptions,
    options?: TemplateOptions,
  ): TemplateClass<Base> {
    // biome-ignore lint/complexity/noThisInStatic: a subclass becomes the parent
    return classOf(compilationFor(optionsOf(source, options), this as unknown as TemplateClass)) as TemplateClass<Base>;
  }

  /** The class of a module written by `cheetah compile`, when it includes or extends files that are read as it runs. */
  static fromCompiled(compiled: CompiledUnit, options: TemplateOptions = {}): TemplateClass<Template> {
    checkFormat(compiled, 'cheetah compile');
    const loader = new UnitLoader({
      ...options,
      escape: compiled.escape,
      python2: compiled.python2,
      exact: compiled.exact,
    });
    const unit = unitFromCompiled(compiled, loader.environmentFor(cheetahLanguage));
    return link(unit, hostOf(loader), Template).class as TemplateClass<Template>;
  }

  /** The ES module that `cheetah compile` would write, or undefined if the template did not come from source. */
  generatedModuleCode(): string | undefined {
    return this.#generate((parsed, environment) => {
      const className = classNameFor(parsed.tree.source.filename);
      return moduleCodeOf(parsed, { ...environment, className }).code;
    });
  }

  /** The code of the class's members: the module without its header, its exports and its main program. */
  generatedClassCode(): string | undefined {
    return this.#generate(({ tree }, environment) => {
      return generateModule(tree, { ...environment, syntax: 'cheetah', epilogue: '' }).code;
    });
  }

  /** The compiler settings. Change them with the methods below. */
  settings(): Readonly<CompilerSettings> {
    this.#settings ??= settingsOf((compilationOf(this)?.loader.options as TemplateOptions) ?? this.#givenSettings);
    return this.#settings;
  }

  /** Without a `fallback`, an unknown name raises KeyError. */
  setting(name: string, fallback?: unknown): unknown {
    if (this.hasSetting(name)) return this.settings()[name];
    if (fallback === undefined) throw keyError(name);
    return fallback;
  }

  hasSetting(name: string): boolean {
    return Object.hasOwn(this.settings(), name);
  }

  copySettings(): CompilerSettings {
    return { ...this.settings() };
  }

  deepcopySettings(): CompilerSettings {
    return structuredClone(this.settings());
  }

  setSetting(name: string, value: unknown): void {
    this.updateSettings({ [name]: value });
  }

  /** Compiles the template again with changed settings. Without `merge`, those not named return to their defaults. */
  updateSettings(changes: Readonly<Partial<CompilerSettings>>, merge = true): void {
    const compilerSettings = withSettings(merge ? this.settings() : settingsOf({}), changes);
    const compilation = compilationOf(this);
    if (compilation) {
      if (!Object.hasOwn(Object.getPrototypeOf(this), COMPILATION)) {
        throw new ApplicationError('misuse', 'a class that extends a template keeps the settings it was compiled with');
      }
      const options: TemplateOptions = { ...compilation.loader.options, compilerSettings };
      this.#become(classOf({ ...compilation, loader: new UnitLoader(options) }));
    }
    this.#settings = compilerSettings;
  }

  /** Takes the names that Python statements assign. */
  updateSettingsFromPySrcStr(text: string, merge = true, filename = '<settings>'): void {
    const loader = compilationOf(this)?.loader ?? new UnitLoader({});
    this.updateSettings(parsePythonSettings(new Source(filename, text), parserOptionsOf(loader)), merge);
  }

  updateSettingsFromPySrcFile(path: string, merge = true): void {
    this.updateSettingsFromPySrcStr(decodeText(readFileSync(path), { filename: path }), merge, path);
  }

  /** Takes `name = value` lines. With `convert`, numbers, True, False and None are not left as text. */
  updateSettingsFromConfigStr(text: string, convert = true, merge = true): void {
    this.updateSettings(parseConfig(text, convert), merge);
  }

  updateSettingsFromConfigFile(path: string, convert = true, merge = true): void {
    this.updateSettingsFromConfigStr(decodeText(readFileSync(path), { filename: path }), convert, merge);
  }

  /** The settings as the text that `updateSettingsFromConfigStr` takes. Those that are lists are left out. */
  getConfigString(): string {
    return configText(this.settings());
  }

  writeConfigFile(path: string): void {
    writeFileSync(path, this.getConfigString());
  }

  /** Prints the template, with the data that `--json` and `--env` on the command line name in front of its own. */
  runAsMainProgram(): void {
    runAsProgram((data) => {
      this.searchList().splice(2, 0, ...data);
      return this;
    });
  }

  #generate(write: (parsed: ParsedTemplate, environment: Environment) => string): string | undefined {
    const { source, loader } = compilationOf(this) ?? {};
    return source && loader && write(parseTemplate(source, loader), loader.environmentFor(cheetahLanguage));
  }

  #become(compiled: TemplateClass): void {
    Object.setPrototypeOf(this, compiled.prototype);
    scopeOf(this).host = compiled.prototype[ORIGIN].host;
  }
}

Object.defineProperty(Template.prototype, PLUMBING, { value: true });
