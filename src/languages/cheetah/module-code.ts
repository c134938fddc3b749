// The ES module and the declarations that `cheetah compile` writes.
import { parse } from 'node:path';
import { generateModule } from '../../compiler/generate-module.js';
import type { TemplateTree } from '../../compiler/tree.js';
import { walk } from '../../compiler/walk.js';
import type { Place } from '../../render/mode.js';
import type { Environment } from '../../render/unit.js';
import type { MethodDescription } from './runtime/methods.js';
import type { ParsedTemplate } from './syntax/parse.js';

export interface ModulePlan extends Pick<Environment, 'escape' | 'python2' | 'exact'> {
  readonly className: string;
  /** By the name that the template uses, the specifiers of the modules to import for it. */
  readonly imports?: ReadonlyMap<string, string>;
  /** Whether it extends or imports a template that has to be compiled when it runs. */
  readonly loadsTemplates?: boolean;
  /** The folders that hold includes, as URLs relative to the module. */
  readonly folders?: readonly string[];
  /** The settings for the templates that it includes. */
  readonly compilerSettings?: object | undefined;
  readonly places?: Iterable<Place>;
  readonly mappedSource?: string;
}

export interface ModuleCode {
  readonly code: string;
  readonly sourceMap: string;
  readonly declarations: string;
}

/** What the module has to know of its template. */
export interface Outline {
  /** The dotted names that may be templates or modules beside it. */
  readonly imported: Set<string>;
  parent: string | undefined;
  readonly methods: MethodDescription[];
  readonly attributes: Set<string>;
  needsCompiler: boolean;
}

const READING_CALLS = new Set([
  'cheetahInclude',
  'cheetahRead',
  'cheetahWriteTranslation',
  'getFileContents',
  'eval',
  'Template',
]);

export function outlineOf({ routines }: TemplateTree): Outline {
  const outline: Outline = {
    imported: new Set(),
    parent: undefined,
    methods: [],
    attributes: new Set(),
    needsCompiler: false,
  };
  const nodes = routines.flatMap(({ body }) => body);
  walk(nodes, (part) => {
    if ('name' in part && READING_CALLS.has(part.name)) outline.needsCompiler = true;
    if (part.kind === 'ImportFrom') outline.imported.add(part.module);
    if (part.kind === 'Import') for (const { name } of part.modules) outline.imported.add(name);
    const subject = part.kind === 'Intrinsic' ? part.arguments[1] : undefined;
    if (part.kind !== 'Intrinsic' || subject === undefined) return true;
    if (part.name === 'cheetahExtend' && subject.kind === 'Name') outline.parent = subject.name;
    if (subject.kind !== 'Constant' && subject.kind !== 'StaticData') return true;
    if (part.name === 'cheetahDefineMethod') outline.methods.push(subject.value as MethodDescription);
    if (part.name === 'cheetahDefineAttribute') outline.attributes.add(subject.value as string);
    if (part.name === 'cheetahImportClass') {
      outline.parent ??= subject.value as string;
      outline.imported.add(subject.value as string);
    }
    return true;
  });
  return outline;
}

/** The name under which the module of this file exports its class. */
export function classNameFor(file: string): string {
  const name = parse(file).name.replace(/\W/g, '_');
  return /^(?:\d|default$|withOptions$|$)/.test(name) ? `_${name}` : name;
}

const linesOf = (texts: readonly string[]): string[] => texts.flatMap((text) => text.split(/\r\n|[\r\n\u2028\u2029]/));

function docComment(texts: readonly string[] | undefined, indent = ''): string[] {
  if (texts === undefined || texts.length === 0) return [];
  const lines = linesOf(texts).map((line) => ` * ${line.trim().replaceAll('*/', '*\\/')}`);
  return ['/**', ...lines, ' */'].map((line) => indent + line);
}

/** The members that every template has keep their declarations. */
const INHERITED =
  /^(?:constructor|toString|respondAsync|stream|searchList|getVar|varExists|hasVar|getFileContents|refreshCache|errorCatcher)$/;

function memberDeclaration({ name, parameters, placement, result }: MethodDescription): string {
  const type = { text: 'string', transformed: 'string', value: 'unknown', generator: 'Iterable<unknown>' }[result];
  if (placement === 'property') return `  readonly ${name}: ${type};`;
  const declared = parameters
    .filter(([, role]) => role === 'plain' || role === 'rest')
    // A Python name may be a reserved word here.
    .map(([each, role, hasDefault]) =>
      role === 'rest' ? `...$${each}: unknown[]` : `$${each}${hasDefault ? '?' : ''}: unknown`,
    );
  return `  "${name}"(${declared.join(', ')}): ${name === 'respond' ? 'string' : type};`;
}

function declarationsOf({ documentation }: ParsedTemplate, outline: Outline, plan: ModulePlan): string {
  const methods = new Map(outline.methods.map((method) => [method.name, method]));
  const members = [
    ...Array.from(methods.values())
      .filter(({ name }) => !INHERITED.test(name) && !outline.attributes.has(name))
      .flatMap((method) => [...docComment(documentation.methods.get(method.name), '  '), memberDeclaration(method)]),
    ...Array.from(outline.attributes, (name) => `  ${name}: unknown;`),
  ];
  const specifier = plan.imports?.get(outline.parent ?? '');
  const parentName = outline.parent?.split('.').at(-1);
  const parent =
    specifier && `InstanceType<typeof import(${JSON.stringify(specifier)})[${JSON.stringify(parentName)}]>`;
  return [
    '// Generated by albatross-ts from a template. Edit the template, not this file.',
    ...docComment(documentation.module),
    "import type * as $runtime from 'albatross-ts/runtime';",
    '',
    'interface $Members {',
    ...members,
    '}',
    ...docComment(documentation.class),
    `declare const $Template: $runtime.TemplateClass<$Template>;`,
    `type $Template = $Members & ${parent ?? '$runtime.CheetahTemplate'};`,
    '/** The same template with its own modules, globals, path or translations. */',
    'export declare function withOptions(options?: $runtime.CompiledOptions): typeof $Template;',
    `export { $Template as ${plan.className}, $Template as default };`,
    '',
  ].join('\n');
}

export function moduleCodeOf(parsed: ParsedTemplate, plan: ModulePlan): ModuleCode {
  const { tree, documentation } = parsed;
  const outline = outlineOf(tree);
  const needsCompiler = outline.needsCompiler || plan.loadsTemplates === true;
  const imports = Array.from(plan.imports ?? []);
  const modules = imports.map(([name], index) => `${JSON.stringify(name)}: module${index}`).join(', ');
  const folders = (plan.folders ?? ['./']).map(
    (folder) => `fileURLToPath(new URL(${JSON.stringify(folder)}, import.meta.url))`,
  );
  const given = `cheetahOptions(options, { ${modules} })`;
  const defaults = `path: [${folders.join(', ')}], compilerSettings: ${JSON.stringify(plan.compilerSettings ?? {})}`;
  const make = needsCompiler
    ? `Template.fromCompiled(unit, { ${defaults}, ...${given} })`
    : `cheetahClass(unit, ${given})`;
  const epilogue = [
    ...(needsCompiler
      ? ["import { fileURLToPath } from 'node:url';", "import { Template } from 'albatross-ts/cheetah';"]
      : []),
    ...imports.map(([, specifier], index) => `import * as module${index} from ${JSON.stringify(specifier)};`),
    `export const withOptions = (options = {}) => ${make};`,
    'const template = cheetahDefaultClass(withOptions);',
    `export { template as ${plan.className}, template as default };`,
    'cheetahRunIfMain(import.meta.url, withOptions);',
  ].join('\n');
  const epilogueImports = [
    'cheetahOptions',
    'cheetahDefaultClass',
    'cheetahRunIfMain',
    ...(needsCompiler ? [] : ['cheetahClass']),
  ];
  const { python2, exact, places, mappedSource } = plan;
  const module = generateModule(tree, {
    syntax: 'cheetah',
    escape: plan.escape,
    python2,
    exact,
    places,
    mappedSource,
    epilogue,
    epilogueImports,
  });

  const [shBang = ''] = linesOf([documentation.shBang ?? '']);
  const preamble = [
    // A line that names Python would stop the module from running.
    shBang.startsWith('#!') && !shBang.includes('python') ? shBang : '#!/usr/bin/env node',
    ...linesOf(documentation.header).map((line) => `// ${line}`),
    ...docComment(documentation.module),
  ];
  const map = JSON.parse(module.sourceMap) as { mappings: string };
  return {
    code: `${preamble.join('\n')}\n${module.code}`,
    sourceMap: JSON.stringify({ ...map, mappings: ';'.repeat(preamble.length) + map.mappings }),
    declarations: declarationsOf(parsed, outline, plan),
  };
}
