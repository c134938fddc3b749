// Turns a PSP file into the tree of a class, finding its parent and its includes on the way.
import { dirname, isAbsolute, posix, relative, sep } from 'node:path';
import { constant, intrinsic } from '../../compiler/build.js';
import type { TemplateTree } from '../../compiler/tree.js';
import { AlbatrossError } from '../../errors/classes.js';
import type { Source } from '../../errors/source.js';
import { TemplateError } from '../../errors/template-error.js';
import type { UnitLoader } from '../../loading/unit-loader.js';
import { ClassBuilder, type ClassOptions } from '../cheetah/syntax/class-builder.js';
import { MethodBuilder } from '../cheetah/syntax/method-builder.js';
import { includeNode, lowered } from './syntax/lower.js';
import { type Named, parsePsp } from './syntax/parse.js';

/** Webware's own base classes, whose part every page here plays. */
const STOCK_PARENT = /^(?:(?:WebKit\.)?(?:Page|HTTPServlet)|(?:PSP\.)?PSPPage)$/;

function exists(loader: UnitLoader, source: Source, name: string, at: number): boolean {
  try {
    return loader.has(name);
  } catch (error) {
    if (!(error instanceof AlbatrossError)) throw error;
    throw new TemplateError(error.code, error.message, source.position(at), { cause: error });
  }
}

/** An include is looked for beside the file, and then from the root. A leading slash means only the root. */
function includedName({ name, at }: Named, source: Source, loader: UnitLoader): string {
  if (name.startsWith('/')) return name.replace(/^\/+/, '');
  const folders = [loader.options.path ?? []].flat().map((root) => relative(root, dirname(source.filename)));
  const beside = folders
    .filter((folder) => !isAbsolute(folder))
    .map((folder) => posix.join(folder.replaceAll(sep, '/'), name));
  return beside.find((file) => !file.startsWith('../') && exists(loader, source, file, at)) ?? name;
}

/** Sets the parent, and gives the method that a page's body fills by default under it. */
function extend(template: ClassBuilder, { name, at }: Named, source: Source, loader: UnitLoader): string {
  const has = (ending: string): boolean => exists(loader, source, name.replaceAll('.', '/') + ending, at);
  const isCheetah = has('.tmpl') || name.startsWith('Cheetah.Templates.');
  const { globals = {}, modules = {} } = loader.options;
  if (template.hasImported(name)) template.parent = { kind: 'Name', name, at };
  else if (!isCheetah && has('.psp')) {
    template.addImport({
      kind: 'ImportFrom',
      module: name,
      names: [{ name: name.split('.').at(-1) as string, alias: '__parent__' }],
      at,
    });
    template.parent = { kind: 'Name', name: '__parent__', at };
  } else if (isCheetah || !STOCK_PARENT.test(name) || Object.hasOwn(globals, name) || Object.hasOwn(modules, name)) {
    template.parent = intrinsic('cheetahImportClass', [template.definition, constant(name, at)], at);
  }
  return isCheetah ? 'writeBody' : 'writeHTML';
}

export function classTreeOf(source: Source, loader: UnitLoader, options: ClassOptions): TemplateTree {
  const page = parsePsp(source, {
    python2: loader.options.python2,
    nesting: loader.limits.nesting,
    include: (file, isRaw) => includeNode(includedName(file, source, loader), isRaw, file.at),
  });
  const template = new ClassBuilder(source, 'writeHTML', 0, options);
  for (const statement of page.imports) template.addImport(statement);
  for (const statement of page.moduleStatements.flat()) template.addModuleStatement(statement);
  if (page.parent) template.main.name = extend(template, page.parent, source, loader);
  if (page.method) template.main.name = page.method.name;
  for (const { name, value } of page.attributes) template.addAttribute(name, value);
  for (const { name, parameters, decorators, body, at } of page.methods) {
    const method = Object.assign(new MethodBuilder(name, `method "${name}"`, at), { parameters, decorators });
    method.add(...lowered({ body, parameters, isFileBody: false, at }, template, source));
    template.addMethod(method);
  }
  template.main.add(...lowered({ body: page.body, parameters: [], isFileBody: true, at: 0 }, template, source));
  return template.toTree();
}
