// What a module written by `cheetah compile` calls.
import { readFileSync, realpathSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { AlbatrossError, ApplicationError, messageOf } from '../../../errors/classes.js';
import { DEFAULT_TEMPLATE_LIMITS, type TemplateLimits } from '../../../errors/limits.js';
import { importModule } from '../../../python/modules/index.js';
import { builtinsFor, callMethod, exactBuiltins, isDict } from '../../../python/values/index.js';
import { type CompiledUnit, checkFormat, unitFromCompiled } from '../../../render/compiled.js';
import { EMPTY_NAMESPACE, type Namespace } from '../../../render/scope.js';
import { decodeText } from '../../../text/decode.js';
import { encodeOutput } from '../../../text/encode.js';
import { onDemand } from '../../../text/on-demand.js';
import type { CheetahOptions, Host } from './host.js';
import { link, type TemplateClass } from './link.js';
import { CheetahTemplate } from './template.js';

const util = onDemand<typeof import('node:util')>('node:util');

/** What a compiled template can still be told. */
export interface CompiledOptions extends Omit<CheetahOptions, 'compilerSettings'> {
  /** The folder or folders that hold includes. Default: the one that held the template. */
  readonly path?: string | readonly string[] | undefined;
  readonly globals?: Readonly<Namespace> | undefined;
  readonly modules?: Readonly<Namespace> | undefined;
  readonly system?: boolean | undefined;
  readonly limits?: Partial<TemplateLimits> | undefined;
}

type WithOptions = (options?: CompiledOptions) => TemplateClass;

function needsCompiler(): never {
  throw new ApplicationError(
    'misuse',
    'this template was compiled without the compiler, so it cannot read or parse more',
  );
}

/** The class of a template that needs nothing but the runtime. */
export function cheetahClass(compiled: CompiledUnit, options: CompiledOptions): TemplateClass {
  checkFormat(compiled, 'cheetah compile');
  const { globals = EMPTY_NAMESPACE, modules, system = false, limits } = options;
  const imports = { modules, system, python2: compiled.python2, translations: options.translations };
  const builtins = builtinsFor({ python2: compiled.python2, system });
  const unit = unitFromCompiled(compiled, {
    escape: compiled.escape,
    python2: compiled.python2,
    depthLimit: limits?.depth ?? DEFAULT_TEMPLATE_LIMITS.depth,
    globals,
    builtins: compiled.exact ? exactBuiltins(builtins) : builtins,
    importModule: (name) => importModule(name, imports),
    evaluate: needsCompiler,
  });
  const host: Host = {
    options,
    exact: compiled.exact === true,
    linking: new Set(),
    reloads: false,
    has: () => false,
    load: needsCompiler,
    compile: needsCompiler,
    read: needsCompiler,
    nameFrom: (name) => name,
    forNested: needsCompiler,
  };
  return link(unit, host, CheetahTemplate).class;
}

/** The options, with the modules that the compiled module has imported. Compiled parents get the same options. */
export function cheetahOptions(options: CompiledOptions, imported: Record<string, Namespace>): CompiledOptions {
  const modules = Object.entries(imported).map(([name, module]) => {
    const { withOptions } = module as { withOptions?: WithOptions };
    return [name, withOptions ? { [name.slice(name.lastIndexOf('.') + 1)]: withOptions(options) } : module];
  });
  return { ...options, modules: { ...Object.fromEntries(modules), ...options.modules } };
}

/** An import that the default options cannot meet fails when the class is used, so `withOptions` stays in reach. */
export function cheetahDefaultClass(withOptions: WithOptions): TemplateClass {
  try {
    return withOptions();
  } catch (error) {
    return class extends CheetahTemplate {
      constructor() {
        super();
        throw error;
      }
    };
  }
}

/** The search list that `--json` and `--env` ask for. */
export function searchListFrom(flags: {
  json?: string[] | undefined;
  env?: boolean | undefined;
  pickle?: unknown;
  dataEncoding?: string | undefined;
}): object[] {
  if (flags.pickle !== undefined) {
    throw new ApplicationError('bad-argument', '--pickle is replaced by --json FILE; save the data with json.dump()');
  }
  const files = (flags.json ?? []).map((file) => {
    const bytes = readFileSync(file === '-' ? 0 : file);
    const text = decodeText(bytes, { filename: file, encoding: flags.dataEncoding, optionName: '--data-encoding' });
    let data: unknown;
    try {
      // Python's reader keeps 1.0 a float, large ints exact and keys in order.
      data = callMethod(importModule('json'), 'loads', text);
    } catch (error) {
      throw new ApplicationError('bad-data', `${file} is not JSON: ${messageOf(error)}`);
    }
    if (isDict(data)) return data;
    throw new ApplicationError('bad-data', `${file} must hold a JSON object, whose keys are the names of placeholders`);
  });
  return flags.env ? [...files, { ...process.env }] : files;
}

const USAGE = `Fills this template and prints the result.

  --json FILE             put the object in FILE (- for standard input) in the search list
  --env                   put the environment in the search list
  --data-encoding NAME    the encoding of FILE
  --output-encoding NAME  the encoding to write (default: a page's own <meta charset>, else UTF-8)
`;

function isMainModule(url: string): boolean {
  // In a bundle every module has the program's URL.
  if (url === import.meta.url) return false;
  try {
    return realpathSync(process.argv[1] ?? '') === realpathSync(fileURLToPath(url));
  } catch {
    return false;
  }
}

/** Fills the template to standard output, if its module is the program that Node was asked to run. */
export function cheetahRunIfMain(url: string, withOptions: WithOptions): void {
  if (isMainModule(url)) runAsProgram((searchList) => new (withOptions({ system: true }))({ searchList }));
}

/** Reads the command line, and prints the template that `make` gives for the data that it names. */
export function runAsProgram(make: (searchList: object[]) => object): void {
  try {
    const { values } = util().parseArgs({
      options: {
        json: { type: 'string', multiple: true },
        env: { type: 'boolean' },
        pickle: { type: 'string' },
        'data-encoding': { type: 'string' },
        'output-encoding': { type: 'string' },
        help: { type: 'boolean', short: 'h' },
      },
    });
    const fill = (): string | Buffer => {
      const searchList = searchListFrom({ ...values, dataEncoding: values['data-encoding'] });
      const text = String(make(searchList));
      return encodeOutput(text, { filename: process.argv[1] ?? 'the template', encoding: values['output-encoding'] });
    };
    process.stdout.write(values.help ? USAGE : fill());
  } catch (error) {
    if (!(error instanceof AlbatrossError) && !(error instanceof Error && 'code' in error)) throw error;
    process.stderr.write(`${error.message}\n`);
    process.exitCode = error.code?.toString().startsWith('ERR_PARSE_ARGS') ? 2 : 1;
  }
}
