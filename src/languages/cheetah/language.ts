import { compileTree } from '../../compiler/compile-tree.js';
import type { TemplateTree } from '../../compiler/tree.js';
import type { Source } from '../../errors/source.js';
import type { Language } from '../../loading/language.js';
import type { UnitOptions } from '../../loading/options.js';
import { UnitLoader } from '../../loading/unit-loader.js';
import { bindNative } from '../../python/values/index.js';
import type { Renderer } from '../../render/linked.js';
import type { Unit } from '../../render/unit.js';
import { BoundedCache } from '../../text/bounded-cache.js';
import { Caches } from './runtime/caches.js';
import type { CheetahOptions, Host } from './runtime/host.js';
import * as runtime from './runtime/index.js';
import { link } from './runtime/link.js';
import { settingsOf } from './runtime/settings.js';
import { CheetahTemplate, writeTemplate } from './runtime/template.js';
import type { ClassOptions } from './syntax/class-builder.js';
import { type ParsedTemplate, type ParserOptions, parseCheetah } from './syntax/parse.js';
import type { MainMethod } from './syntax/state.js';

/** Templates that `#include source=` and translations have supplied as text. */
const CACHED_SOURCES = 200;
const ENCODING_DIRECTIVE = /^[ \t]*(?:#encoding|# {0,5}unicode)[: \t]+([-\w.]+)[ \t]*$/m;
const CODING_COMMENT = /^(?:.*[\r\n]+)?##.*coding[:=][ \t]*([-\w.]+)/;

const hosts = new WeakMap<UnitLoader, Host>();

export function hostOf(loader: UnitLoader): Host {
  const known = hosts.get(loader);
  if (known) return known;
  const sources = new BoundedCache<string, Unit>(CACHED_SOURCES);
  const hasSettings = Object.keys((loader.options as CheetahOptions).compilerSettings ?? {}).length > 0;
  const variants = new BoundedCache<string, Host>(CACHED_SOURCES);
  const variant = (changes: UnitOptions & CheetahOptions): Host => {
    const key = JSON.stringify(changes);
    const made = variants.get(key) ?? hostOf(new UnitLoader({ ...loader.options, ...changes, compiled: undefined }));
    variants.set(key, made);
    return made;
  };
  const host: Host = {
    options: loader.options as CheetahOptions,
    exact: loader.options.exact === true,
    linking: new Set(),
    reloads: loader.options.reload !== false || loader.options.cache === false,
    has: (name) => loader.has(name),
    load: (name) => loader.load(name, cheetahLanguage),
    read: (name) => loader.readText(loader.files.require(name)),
    compile(filename, text) {
      const unit = sources.get(text) ?? loader.compile(filename, text, cheetahLanguage);
      sources.set(text, unit);
      return unit;
    },
    nameFrom: (name, includer) => loader.nameFrom(name, includer),
    forIncludes: loader.options.exact && hasSettings ? () => variant({ compilerSettings: undefined }) : undefined,
    // Its text is escaped once, as a value of the template that made it.
    forNested: (compilerSettings) =>
      variant({ compilerSettings, escape: 'none', filter: undefined, errorCatcher: undefined }),
  };
  hosts.set(loader, host);
  return host;
}

/** Makes a macro or the value of a setting runnable. What it writes is template source, so nothing is escaped. */
function mainMethodOf(tree: TemplateTree, loader: UnitLoader): MainMethod {
  const unit = compileTree(tree, { ...loader.environmentFor(cheetahLanguage), escape: 'none' }, runtime);
  const definition = link(unit, { ...hostOf(loader), options: {}, linking: new Set() }, CheetahTemplate);
  return bindNative(definition.class.prototype[definition.mainName], new definition.class());
}

export function classOptionsOf({ options }: UnitLoader): ClassOptions {
  const exact = options.exact === true;
  // Text that stops inside a tag would leave what follows escaped for the wrong place.
  return { exact, keepsUnfinishedText: exact && options.escape !== 'context' };
}

export function parserOptionsOf(loader: UnitLoader): ParserOptions {
  const { options, limits } = loader;
  const load = (tree: TemplateTree): MainMethod => mainMethodOf(tree, loader);
  return {
    settings: settingsOf(options as CheetahOptions),
    limits,
    python2: options.python2 ?? false,
    ...classOptionsOf(loader),
    load,
  };
}

export const parseTemplate = (source: Source, loader: UnitLoader): ParsedTemplate =>
  parseCheetah(source, parserOptionsOf(loader));

/** Each render has a template object of its own. They share one set of caches, as the fills of one object would. */
function rendererOf(unit: Unit, loader: UnitLoader): Renderer {
  const host = hostOf(loader);
  const caches = new Caches();
  return (data, output, mode, depth) => {
    const scope = link(unit, host, CheetahTemplate).start(data, output);
    scope.depth = depth;
    scope.knownCaches = caches;
    return writeTemplate(scope, '', mode, 'page');
  };
}

export const cheetahLanguage: Language<'cheetah'> = {
  name: 'cheetah',
  defaultEscape: 'none',
  runtime,
  declaredEncoding(bytes) {
    const text = bytes.toString('latin1');
    const name = ENCODING_DIRECTIVE.exec(text)?.[1] ?? CODING_COMMENT.exec(text.slice(0, 400))?.[1];
    // A comment such as `# unicode support` names no encoding.
    return name !== undefined && /\d|^(?:ascii|latin|utf|euc|shift|sjis|gbk|mac)/i.test(name) ? name : undefined;
  },
  parse: (source, loader) => parseTemplate(source, loader).tree,
  link: rendererOf,
};
