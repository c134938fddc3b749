import type { AlbatrossOptions } from '../languages/albatross/options.js';
import type { CheetahOptions } from '../languages/cheetah/runtime/host.js';
import type { WithYaptuOptions } from '../languages/yaptu/options.js';
import type { CommonOptions, UnitOptions } from '../loading/options.js';
import type { TagClass } from './tags.js';

export type SyntaxName = 'albatross' | 'cheetah' | 'psp' | 'yaptu';

/** How templates are found, compiled and run. */
export interface TemplateOptions extends CommonOptions, AlbatrossOptions, CheetahOptions, WithYaptuOptions {
  readonly tags?: readonly TagClass[] | undefined;
  /** @internal Called when the first custom tag is parsed. `tags` overrides its classes. */
  readonly loadDefaultTags?: (() => readonly TagClass[]) | undefined;
}

export interface LoaderOptions extends TemplateOptions, UnitOptions {}
