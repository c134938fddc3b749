import { albatrossLanguage } from '../languages/albatross/language.js';
import type { Language } from '../loading/language.js';
import { requireOneOf } from '../loading/options.js';
import { onDemand } from '../text/on-demand.js';
import type { SyntaxName } from './options.js';

interface LanguageEntry {
  /** The extensions of its files, in lower case. */
  readonly extensions: readonly string[];
  load(): Language<SyntaxName>;
}

const loadCheetah = onDemand<typeof import('../languages/cheetah/language.js')>(() =>
  require('../languages/cheetah/language.js'),
);
const loadPsp = onDemand<typeof import('../languages/psp/language.js')>(() => require('../languages/psp/language.js'));
const loadYaptu = onDemand<typeof import('../languages/yaptu/language.js')>(() =>
  require('../languages/yaptu/language.js'),
);

const LANGUAGES: Readonly<Record<SyntaxName, LanguageEntry>> = {
  albatross: { extensions: ['.html', '.htm'], load: () => albatrossLanguage },
  cheetah: { extensions: ['.tmpl'], load: () => loadCheetah().cheetahLanguage },
  psp: { extensions: ['.psp'], load: () => loadPsp().pspLanguage },
  yaptu: { extensions: ['.yaptu'], load: () => loadYaptu().yaptuLanguage },
};
const ENTRIES = Object.values(LANGUAGES);

export const LANGUAGE_NAMES = Object.keys(LANGUAGES) as readonly SyntaxName[];

export const TEMPLATE_EXTENSIONS: ReadonlySet<string> = new Set(ENTRIES.flatMap(({ extensions }) => extensions));

export function languageNamed(name?: SyntaxName): Language<SyntaxName> {
  requireOneOf('syntax', name, LANGUAGE_NAMES);
  return LANGUAGES[name ?? 'albatross'].load();
}

export function languageOfFile(name: string): Language<SyntaxName> {
  const lowerCase = name.toLowerCase();
  for (const entry of ENTRIES) {
    for (const extension of entry.extensions) if (lowerCase.endsWith(extension)) return entry.load();
  }
  return albatrossLanguage;
}
