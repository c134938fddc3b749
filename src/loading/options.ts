import { ApplicationError } from '../errors/classes.js';
import { DEFAULT_TEMPLATE_LIMITS, type TemplateLimits } from '../errors/limits.js';
import type { Translations } from '../i18n/translations.js';
import type { CompiledUnit } from '../render/compiled.js';
import type { EscapeMode } from '../render/unit.js';

/** The options that every language takes. */
export interface CommonOptions {
  /** The folder or folders that hold includes and parents. No name can lead outside them. */
  readonly path?: string | readonly string[] | undefined;
  /** `context` escapes by place in the HTML, and `html` the same everywhere. Default: `context` for Albatross, else `none`. */
  readonly escape?: EscapeMode | undefined;
  /** For old templates: Python 2's syntax, division, order, methods and modules. */
  readonly python2?: boolean | undefined;
  /** Turns off what is not Python's or Cheetah's: JavaScript's members, camelCase names, `true`, `false`, `null` and more. */
  readonly exact?: boolean | undefined;
  /** Names that every template sees. */
  readonly globals?: Readonly<Record<string, unknown>> | undefined;
  /** What templates can import, by name. */
  readonly modules?: Readonly<Record<string, unknown>> | undefined;
  /** Allows `open`, `os.environ` and file-system calls. */
  readonly system?: boolean | undefined;
  /** Serves `_`, `ngettext`, `pgettext` and the `gettext` module. */
  readonly translations?: Translations | undefined;
  readonly limits?: Partial<TemplateLimits> | undefined;
  /** The encoding of template files that have no byte order mark or `#encoding` directive. Default: UTF-8. */
  readonly encoding?: string | undefined;
  /** Templates from `albatross compile`, by name. They are used in place of files. */
  readonly compiled?: Readonly<Record<string, CompiledUnit>> | undefined;
}

export interface UnitOptions extends CommonOptions {
  /** False reads and parses a file at every use. Default: true. */
  readonly cache?: boolean | undefined;
  /** Whether a cached file is parsed again after it has changed. Default: true. */
  readonly reload?: boolean | undefined;
}

export function requireOneOf(option: string, value: unknown, allowed: readonly string[]): void {
  if (value === undefined || allowed.includes(value as string)) return;
  const choices = allowed.map((choice) => `"${choice}"`).join(', ');
  throw new ApplicationError(
    'bad-argument',
    `the option "${option}" is ${JSON.stringify(value)}; it must be one of ${choices}`,
  );
}

export function limitsOf({ limits }: CommonOptions): TemplateLimits {
  const given = Object.entries(limits ?? {}).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    requireOneOf('limits', name, Object.keys(DEFAULT_TEMPLATE_LIMITS));
    if (!(value >= 1)) throw new ApplicationError('bad-argument', `limits.${name} is ${value}; it must be 1 or more`);
  }
  return { ...DEFAULT_TEMPLATE_LIMITS, ...Object.fromEntries(given) };
}
