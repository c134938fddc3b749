import { compileTree } from '../compiler/compile-tree.js';
import type { TemplateLimits } from '../errors/limits.js';
import { Source } from '../errors/source.js';
import { TemplateError } from '../errors/template-error.js';
import type { Translations } from '../i18n/translations.js';
import { type ImportOptions, importModule } from '../python/modules/index.js';
import { codeBetween, parseExpression } from '../python/syntax/parse.js';
import { builtinsFor, exactBuiltins, PySyntaxError } from '../python/values/index.js';
import { type FlatEnvironment, NameScope } from '../render/name-scope.js';
import { Output } from '../render/output.js';
import { EMPTY_NAMESPACE, type Namespace } from '../render/scope.js';
import type { EscapeMode, Routine } from '../render/unit.js';
import { BoundedCache } from '../text/bounded-cache.js';
import type { CommonOptions } from './options.js';

const CACHED_EXPRESSIONS = 500;

/** The environment that the options describe. It also compiles expressions that arrive as text. */
export class ConfiguredEnvironment implements FlatEnvironment {
  readonly escape: EscapeMode;
  readonly python2: boolean;
  readonly exact: boolean;
  readonly depthLimit: number;
  readonly globals: Readonly<Namespace>;
  readonly builtins: Readonly<Namespace>;
  readonly unhiddenBuiltins: Namespace;
  readonly translations: Translations | undefined;
  readonly #imports: ImportOptions;
  readonly #limits: TemplateLimits;
  #expressions: BoundedCache<string, Routine> | undefined;

  constructor(options: CommonOptions, limits: TemplateLimits, escaping: EscapeMode) {
    const { python2 = false, system = false, globals = EMPTY_NAMESPACE, modules = EMPTY_NAMESPACE } = options;
    this.escape = escaping;
    this.python2 = python2;
    this.exact = options.exact ?? false;
    this.depthLimit = limits.depth;
    this.globals = globals;
    const builtins = builtinsFor({ python2, system });
    this.builtins = this.exact ? exactBuiltins(builtins) : builtins;
    const hidesBuiltin = Object.keys(globals).some((name) => name in this.builtins);
    this.unhiddenBuiltins = hidesBuiltin ? EMPTY_NAMESPACE : this.builtins;
    this.#imports = { modules, system, python2, translations: options.translations };
    this.translations = options.translations;
    this.#limits = limits;
  }

  readonly importModule = (name: string): unknown => importModule(name, this.#imports);

  readonly evaluate = (expression: string, namespaces: readonly unknown[]): unknown =>
    this.evaluateIn(this.scopeOver(namespaces), expression);

  /** A routine that returns the value of the expression in `source`. */
  compileExpression(source: Source, label: string): Routine {
    const options = { python2: this.python2, nesting: this.#limits.nesting };
    const value = parseExpression(codeBetween(source, 0, source.text.length), options);
    const routine = { label, parameters: [], body: [{ kind: 'Return' as const, value, at: 0 }], at: 0 };
    return compileTree({ source, scoping: 'flat', routines: [routine] }, this).routines[0] as Routine;
  }

  /** Text that a program built has no place worth naming, so faults come out as plain Python exceptions. */
  evaluateIn(scope: NameScope, expression: string): unknown {
    try {
      this.#expressions ??= new BoundedCache(CACHED_EXPRESSIONS);
      const routine =
        this.#expressions.get(expression) ?? this.compileExpression(new Source('<expression>', expression), '');
      this.#expressions.set(expression, routine);
      return routine.in('')(scope, '');
    } catch (error) {
      if (!(error instanceof TemplateError) || error.filename !== '<expression>') throw error;
      throw error.cause ?? new PySyntaxError(`${error.reason} in ${JSON.stringify(expression)}`);
    }
  }

  /** A scope with no templates and no context behind it. */
  scopeOver(data: unknown): NameScope {
    return new NameScope(this, new Output(), data);
  }
}
