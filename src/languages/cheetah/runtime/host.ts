import type { Translations } from '../../../i18n/translations.js';
import type { Unit } from '../../../render/unit.js';
import type { ErrorCatcher, ErrorCatcherClass } from './error-catchers.js';
import type { Filter, FilterClass } from './filters.js';
import type { CompilerSettings } from './settings.js';

export type { Translations };

/** What a Cheetah template takes besides the options of every language. */
export interface CheetahOptions {
  /** What every placeholder passes through until `#filter` says otherwise. */
  readonly filter?: string | FilterClass | Filter | undefined;
  /** Filters by name, in addition to the standard ones. */
  readonly filtersLib?: Readonly<Record<string, unknown>> | undefined;
  /** Handles the placeholders whose names are missing. */
  readonly errorCatcher?: string | ErrorCatcherClass | ErrorCatcher | undefined;
  readonly compilerSettings?: Readonly<Partial<CompilerSettings>> | undefined;
  /** Serves `_`, `ngettext` and `#i18n`. */
  readonly translations?: Translations | undefined;
}

/** How a template reaches other templates and files. */
export interface Host {
  readonly options: CheetahOptions;
  readonly exact: boolean;
  /** The files whose classes are being built, to notice one that extends itself. */
  readonly linking: Set<string>;
  /** Whether `load` may ever give another unit for the same name. */
  readonly reloads: boolean;
  has(name: string): boolean;
  load(name: string): Unit;
  compile(filename: string, text: string): Unit;
  read(name: string): string;
  /** The name that an include in `includer` means. */
  nameFrom(name: string, includer: Unit): string;
  /** The host of included files, where that is another. */
  forIncludes?: (() => Host) | undefined;
  /** The host of a template that a template makes, which shares only the path, modules and globals. */
  forNested(compilerSettings: CheetahOptions['compilerSettings']): Host;
}
