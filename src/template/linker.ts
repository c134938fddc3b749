import { definitionsOf } from '../languages/albatross/runtime/definitions.js';
import type { Language } from '../loading/language.js';
import type { UnitOptions } from '../loading/options.js';
import { CACHED_FILES, UnitLoader } from '../loading/unit-loader.js';
import type { LinkedUnit } from '../render/linked.js';
import type { Unit } from '../render/unit.js';
import { BoundedCache } from '../text/bounded-cache.js';
import { languageOfFile } from './languages.js';

/** Has each unit that its loader gives made ready to run, once, by the unit's language. */
export class Linker {
  readonly loader: UnitLoader;
  readonly #linked = new WeakMap<Unit, LinkedUnit>();
  /** Where files are never read again, a name leads straight to its template. */
  readonly #settled: BoundedCache<string, LinkedUnit> | undefined;

  constructor(options: UnitOptions) {
    this.loader = new UnitLoader(options);
    this.#settled = options.reload === false && options.cache !== false ? new BoundedCache(CACHED_FILES) : undefined;
  }

  compile(filename: string, text: string, language: Language): LinkedUnit {
    return this.link(this.loader.compile(filename, text, language), language);
  }

  load(name: string): LinkedUnit {
    const settled = this.#settled?.get(name);
    if (settled) return settled;
    const language = languageOfFile(name);
    const unit = this.loader.load(name, language);
    const linked = this.#linked.get(unit) ?? this.link(unit, language);
    this.#settled?.set(name, linked);
    return linked;
  }

  /** Loads the file that `name` means in an Albatross template. */
  loadIncluded(name: string, includer: Unit): LinkedUnit {
    const { includes } = definitionsOf(includer);
    const cached = includes.get(name);
    if (cached) return cached;
    const linked = this.load(this.loader.nameFrom(name, includer));
    if (this.#settled) includes.set(name, linked);
    return linked;
  }

  link(unit: Unit, language: Language): LinkedUnit {
    const linked = { unit, render: language.link(unit, this.loader) };
    this.#linked.set(unit, linked);
    return linked;
  }
}
