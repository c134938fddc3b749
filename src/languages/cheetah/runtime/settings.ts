import { ApplicationError } from '../../../errors/classes.js';
import { isPlainObject, str } from '../../../python/values/index.js';

/** The compiler settings that have an effect. Others are kept, so that a template can read them back. */
export interface CompilerSettings {
  cheetahVarStartToken: string;
  directiveStartToken: string;
  directiveEndToken: string;
  commentStartToken: string;
  multiLineCommentStartToken: string;
  multiLineCommentEndToken: string;
  PSPStartToken: string;
  PSPEndToken: string;
  /** At the end of a line it acts as `#slurp`. */
  EOLSlurpToken: string | null;
  allowWhitespaceAfterDirectiveStartToken: boolean;
  gobbleWhitespaceAroundMultiLineComments: boolean;
  allowEmptySingleLineMethods: boolean;
  /** A `#def` inside a `#def` is a closure. */
  allowNestedDefScopes: boolean;
  useNameMapper: boolean;
  useSearchList: boolean;
  useAutocalling: boolean;
  useFilters: boolean;
  useErrorCatcher: boolean;
  /** Every `#import` runs when the template is loaded, wherever it stands. */
  useLegacyImportMode: boolean;
  /** The search list hides the template's own methods and attributes. */
  prioritizeSearchListOverSelf: boolean;
  includeBlockMarkers: boolean;
  /** The text before and after a block's name. */
  blockMarkerStart: readonly string[];
  blockMarkerEnd: readonly string[];
  mainMethodName: string;
  mainMethodNameForSubclasses: string;
  disabledDirectives: readonly string[];
  /** When it is not empty, only these directives may be used. */
  enabledDirectives: readonly string[];
  [name: string]: unknown;
}

export const DEFAULT_SETTINGS: Readonly<CompilerSettings> = {
  cheetahVarStartToken: '$',
  directiveStartToken: '#',
  directiveEndToken: '#',
  commentStartToken: '##',
  multiLineCommentStartToken: '#*',
  multiLineCommentEndToken: '*#',
  PSPStartToken: '<%',
  PSPEndToken: '%>',
  EOLSlurpToken: '#',
  allowWhitespaceAfterDirectiveStartToken: false,
  gobbleWhitespaceAroundMultiLineComments: true,
  allowEmptySingleLineMethods: false,
  allowNestedDefScopes: true,
  useNameMapper: true,
  useSearchList: true,
  useAutocalling: true,
  useFilters: true,
  useErrorCatcher: false,
  useLegacyImportMode: true,
  prioritizeSearchListOverSelf: false,
  includeBlockMarkers: false,
  blockMarkerStart: ['\n<!-- START BLOCK: ', ' -->\n'],
  blockMarkerEnd: ['\n<!-- END BLOCK: ', ' -->\n'],
  mainMethodName: 'respond',
  mainMethodNameForSubclasses: 'writeBody',
  disabledDirectives: [],
  enabledDirectives: [],
};

function checked(name: string, value: unknown): unknown {
  const usual = Object.hasOwn(DEFAULT_SETTINGS, name) ? DEFAULT_SETTINGS[name] : undefined;
  if (usual === undefined) return value;
  if (typeof usual === 'boolean') return Boolean(value);
  if (name === 'EOLSlurpToken' && !value) return null;
  const isText = typeof usual === 'string';
  if (isText ? typeof value === 'string' && value !== '' : Array.isArray(value)) return value;
  throw new ApplicationError('bad-argument', `the setting ${name} must be ${isText ? 'some text' : 'a list'}`);
}

/** A copy of `settings` with `changes` checked and applied. */
export function withSettings(settings: Readonly<CompilerSettings>, changes: object): CompilerSettings {
  const entries = Object.entries(changes)
    .filter(([, value]) => value !== undefined)
    .map(([written, value]) => {
      // The users' guide spells two settings this way.
      const name = written.replace(/^multilineComment/, 'multiLineComment');
      return [name, checked(name, value)];
    });
  return { ...settings, ...Object.fromEntries(entries) };
}

function configValue(text: string): unknown {
  if (/^[-+]?(?:\d+(?:\.\d*)?|\.\d+)$/.test(text)) return Number(text);
  if (/^none$/i.test(text)) return null;
  return /^(?:true|false)$/i.test(text) ? text.toLowerCase() === 'true' : text.replaceAll('%%', '%');
}

/** Reads `name = value` lines. Sections other than `[globals]` become nested objects. */
export function parseConfig(text: string, converts = true): Record<string, unknown> {
  const settings: Record<string, unknown> = Object.create(null);
  let section = settings;
  for (const untrimmed of text.split(/\r\n?|\n/)) {
    const line = untrimmed.trim();
    const separator = line.search(/[=:]/);
    if (line === '' || line.startsWith('#') || line.startsWith(';')) continue;
    if (line.startsWith('[') && line.endsWith(']')) {
      section = /^\[globals\]$/i.test(line) ? settings : Object.create(null);
      if (section !== settings) settings[line.slice(1, -1)] = section;
    } else if (separator > 0) {
      const value = line.slice(separator + 1).trim();
      section[line.slice(0, separator).trim()] = converts ? configValue(value) : value;
    } else throw new ApplicationError('bad-argument', `expected a setting such as "name = value", found "${line}"`);
  }
  return settings;
}

/** What `parseConfig` reads. Lists have no form there, and are left out. */
export function configText(settings: Readonly<Record<string, unknown>>, section = 'Globals'): string {
  const entries = Object.entries(settings).sort(([a], [b]) => (a < b ? -1 : 1));
  const lines = entries
    .filter(([, value]) => typeof value !== 'function' && (typeof value !== 'object' || value === null))
    .map(([name, value]) => `${name} = ${str(value).replaceAll('%', '%%')}\n`);
  const sections = entries.flatMap(([name, value]) => (isPlainObject(value) ? configText(value, name) : []));
  return [`[${section}]\n${lines.join('')}`, ...sections].join('\n');
}

export const settingsOf = (options: {
  compilerSettings?: object | undefined;
  errorCatcher?: unknown;
}): CompilerSettings =>
  withSettings(DEFAULT_SETTINGS, { useErrorCatcher: options.errorCatcher !== undefined, ...options.compilerSettings });
