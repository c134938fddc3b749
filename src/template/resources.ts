import { Host } from '../languages/albatross/host.js';
import { albatrossLanguage } from '../languages/albatross/language.js';
import { Definitions, type Lookup, type Macro } from '../languages/albatross/runtime/definitions.js';
import type { LinkedUnit } from '../render/linked.js';
import { TemplateContext } from './context.js';
import { Linker } from './linker.js';
import type { LoaderOptions } from './options.js';
import { HOST, LINKED, LINKER } from './private-keys.js';
import { TagClasses } from './tag-classes.js';
import type { TagClass } from './tags.js';
import { Template } from './template.js';

/**
 * Loads templates by name, and holds the macros, lookups and tag classes that they share.
 * A name that ends in `.tmpl` is Cheetah, `.psp` is PSP, `.yaptu` is Yaptu, and any other is Albatross.
 *
 * @example new Resources({ path: 'templates' }).loadTemplate('mail.html').render({ user })
 */
export class Resources {
  /** @internal */
  readonly [LINKER]: Linker;
  /** @internal */
  readonly [HOST]: Host;
  readonly #tagClasses: TagClasses;
  readonly #templates = new WeakMap<LinkedUnit, Template>();
  /** By name, the template that `loadTemplateOnce` gave last. */
  readonly #givenOnce = new Map<string, Template>();

  constructor(options: LoaderOptions = {}) {
    this.#tagClasses = new TagClasses(options.loadDefaultTags);
    const linker = new Linker(options);
    this[LINKER] = linker;
    this[HOST] = new Host(linker.loader, {
      environment: linker.loader.environmentFor(albatrossLanguage),
      customTags: this.#tagClasses,
      load(given, includer, context) {
        const isOverridden =
          context instanceof TemplateContext && context.loadTemplate !== TemplateContext.prototype.loadTemplate;
        return isOverridden
          ? context.loadTemplate(linker.loader.nameFrom(given, includer))[LINKED]
          : linker.loadIncluded(given, includer);
      },
      createContext: (scope) => new TemplateContext(this, scope),
    });
    for (const type of options.tags ?? []) this.#tagClasses.register(type);
  }

  hasTemplate(name: string): boolean {
    return this[LINKER].loader.has(name);
  }

  /** @internal Adds template sources by name, which are used where no file has the name. */
  addDefaultTemplates(sources: Readonly<Record<string, string>>): void {
    for (const [name, source] of Object.entries(sources)) this[LINKER].loader.defaultSources.set(name, source);
  }

  /** The file's macros and lookups become available to all templates. */
  loadTemplate(name: string): Template {
    const template = this.loadUnshared(name);
    const { linked } = template[LINKED].unit;
    if (linked instanceof Definitions) this[HOST].share(linked);
    return template;
  }

  /** @internal */
  loadUnshared(name: string): Template {
    const linked = this[LINKER].load(name);
    let template = this.#templates.get(linked);
    if (template === undefined) {
      template = new Template(linked);
      this.#templates.set(linked, template);
    }
    return template;
  }

  /** The template when it is first asked for and when its file has been reloaded, and otherwise undefined. */
  loadTemplateOnce(name: string): Template | undefined {
    const before = this.#givenOnce.get(name);
    if (before && this[LINKER].loader.options.cache === false) return undefined;
    const template = this.loadTemplate(name);
    this.#givenOnce.set(name, template);
    return template === before ? undefined : template;
  }

  /** @internal The template that `loadTemplateOnce` has returned last. */
  findLoadedOnce(name: string): Template | undefined {
    return this.#givenOnce.get(name);
  }

  registerMacro(name: string, macro: Macro): void {
    this[HOST].registry.macros.set(name, macro);
  }

  getMacro(name: string): Macro | undefined {
    return this[HOST].registry.macros.get(name);
  }

  registerLookup(name: string, lookup: Lookup): void {
    this[HOST].registry.lookups.set(name, lookup);
  }

  getLookup(name: string): Lookup | undefined {
    return this[HOST].registry.lookups.get(name);
  }

  /** Do this before loading a template that uses the tags. */
  registerTagclasses(...classes: TagClass[]): void {
    for (const type of classes) this.#tagClasses.register(type);
  }

  getTagclass(name: string): TagClass | undefined {
    return this.#tagClasses.get(name);
  }
}
