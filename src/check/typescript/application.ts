// One pass over the program's own files, for all that bears on its templates.
import { AUTH_PATHS } from '../../auth/paths.js';
import { type Members, once, type Span } from '../types/type.js';
import { alternatives, NO_NAMES, type Route, type Surroundings } from '../walk/site.js';
import { HostTypes } from './host-types.js';
import { eachNode, is, isLibrary, isText, type KindName, ownFiles, spanOf } from './nodes.js';
import type { Program, TsFile, TsNode, TsType } from './program.js';
import { settingsAt, type TemplateSettings } from './settings.js';
import { namesOf, propertyNode, type SiteTypes, textOf, typesOfPage, typesOfRender, typesOfRun } from './sites.js';
import { type TemplateName, templateNames } from './template-names.js';

/** A call that names templates. One that only loads them has no `types`. */
export interface TemplateUse {
  readonly origin: Span;
  readonly names: readonly TemplateName[];
  readonly types?: SiteTypes | undefined;
  readonly earlier?: readonly string[] | undefined;
}

export interface WrittenText {
  readonly text: string;
  readonly span: Span;
}

const RUNS = new Set(['runTemplate', 'streamTemplate', 'runTemplateOnce']);
const RENDERS = new Set(['render', 'renderAsync', 'stream']);
const MOVES = new Set(['setPage', 'pushPage', 'popPage']);
const FUNCTIONS: KindName[] = [
  'ArrowFunction',
  'FunctionExpression',
  'FunctionDeclaration',
  'MethodDeclaration',
  'SourceFile',
];
const LONGEST_NAME = 80;

/** Tests make applications of their own, and the configurations of tools have `globals` that are not a template's. */
const isAside = ({ fileName }: TsFile): boolean =>
  /\.(?:test|spec)\.[cm]?[jt]sx?$|\/(?:vite|vitest|jest|eslint|rollup)\.config\.\w+$/.test(fileName);

export class Application {
  readonly types: HostTypes;
  readonly uses: TemplateUse[] = [];
  readonly settings: TemplateSettings[] = [];
  readonly routes: [pattern: string, route: Route][] = [];
  /** The names that `registerPage` is given. */
  readonly pages = new Set<string>();
  /** The names of pages that the code moves to, and the patterns that it gives to `url`. */
  readonly moves: WrittenText[] = [];
  readonly links: WrittenText[] = [];
  readonly strings = new Set<string>();
  arePagesKnown = true;
  #areRoutesKnown = true;
  /** The option `path` of each `createAdmin`, without a final slash. */
  readonly #adminBasePaths: string[] = [];
  /** The paths of the resources, under that of their admin. An empty one stands for any. */
  readonly #resourcePaths = ['/_users'];
  readonly #folder: string;
  readonly #globals: (() => Members)[] = [];
  readonly #setLocals = new Set<string>();
  readonly #buttons = new Map<string, Span>();
  /** For each function, the calls of `runTemplate` that it has made so far. */
  readonly #runs = new Map<TsNode, TsNode[]>();
  readonly #properties = new Map<TsType, Set<string>>();

  constructor(program: Program, folder: string) {
    this.types = new HostTypes(program);
    this.#folder = folder;
    const { SyntaxKind } = program.typescript;
    for (const file of ownFiles(program).filter((each) => !isAside(each))) {
      for (const [, dotted, named] of file.text.matchAll(
        /\blocals\b[^.;\n]*\.(\w+)\s*(?:\?\?|\|\|)?=(?!=)|\b(?:setValue|defaultSessionVar|mergeVars)\(\s*['"](\w+)/g,
      )) {
        this.#setLocals.add((dotted ?? named) as string);
      }
      eachNode(file, (node): undefined => {
        const { kind } = node;
        if (kind === SyntaxKind.CallExpression || kind === SyntaxKind.NewExpression) this.#readCall(node);
        else if (kind === SyntaxKind.PropertyAssignment || kind === SyntaxKind.ShorthandPropertyAssignment)
          this.#readOption(node);
        else if (kind === SyntaxKind.StringLiteral && (node.text as string).length < LONGEST_NAME)
          this.strings.add(node.text as string);
      });
    }
  }

  /** `isOurs` tells whether a file belongs to the application whose templates are being checked. */
  surroundings(isOurs: (file: string) => boolean): Surroundings {
    const routes = this.routes.toSorted(
      ([, a], [, b]) => Number(isOurs(a.origin.file)) - Number(isOurs(b.origin.file)),
    );
    return {
      globals: alternatives(this.#globals.map((make) => make())),
      routes: new Map(routes),
      areRoutesKnown: this.#areRoutesKnown && routes.length > 0,
      adminPaths: this.#adminBasePaths.flatMap((base) => this.#resourcePaths.map((path) => base + path)),
      setLocals: this.#setLocals,
      strings: this.strings,
      buttons: this.#buttons,
    };
  }

  /** Our classes are known by their methods, since the package may go by any name. */
  #has(node: TsNode, ...names: string[]): boolean {
    const { checker } = this.types.program;
    const type = checker.getTypeAtLocation(node);
    const known = this.#properties.get(type) ?? new Set(checker.getPropertiesOfType(type).map(({ name }) => name));
    this.#properties.set(type, known);
    return names.every((name) => known.has(name));
  }

  #addGlobals(node: TsNode): void {
    this.#globals.push(once(() => namesOf(this.types, this.types.program.checker.getTypeAtLocation(node))));
  }

  #written(node: TsNode | undefined): WrittenText[] {
    const { program } = this.types;
    return isText(program, node) ? [{ text: node.text, span: spanOf(program, node) }] : [];
  }

  #readOption(property: TsNode): void {
    const name = property.name?.text;
    if (name === 'globals') this.#addGlobals(property.initializer ?? (property.name as TsNode));
    else if (name === 'templatePath') this.settings.push(settingsAt(this.types.program, property, this.#folder));
    else if (name === 'startPage') this.moves.push(...this.#written(property.initializer));
    else if (name === 'modulePath' || name === 'pagePath') this.arePagesKnown = false;
  }

  #readCall(call: TsNode): void {
    const { program } = this.types;
    const callee = call.expression as TsNode;
    const isMethod = is(program, callee, 'PropertyAccessExpression');
    const name = (isMethod ? callee.name?.text : is(program, callee, 'Identifier') && callee.text) || '';
    const [first] = call.arguments ?? [];
    if (name === 'addAllResources') this.#resourcePaths.push('');
    if (!first) return;
    if (isMethod) this.#readMethodCall(call, name, callee.expression as TsNode, first);
    if (name === 'createAuth' && this.#has(first, 'page', 'route', 'extend')) {
      for (const path of Object.values(AUTH_PATHS)) this.routes.push([path, { origin: spanOf(program, callee) }]);
    }
    if (name === 'createAdmin' && this.#has(first, 'page', 'route', 'extend')) this.#readAdmin(call);
    if (name === 'PageObjects') this.moves.push(...this.#written(first));
    if (name === 'PageModules' || name === 'RandomPages') this.arePagesKnown = false;
    if (name === 'Resources' && is(program, first, 'ObjectLiteralExpression')) {
      const path = first.properties?.find((property) => property.name?.text === 'path');
      if (path) this.settings.push(settingsAt(program, path, this.#folder));
    }
    if (/^createApp$|App$|^Application$|^Resources$/.test(name))
      this.#globals.push(once(() => this.#importedGlobals(first)));
  }

  #readAdmin(call: TsNode): void {
    const options = call.arguments?.[1];
    const node = options && propertyNode(this.types, options, 'path');
    const path = node ? textOf(this.types, node)?.replace(/\/$/, '') : '';
    this.#adminBasePaths.push(path ?? '');
    if (path === undefined) this.#areRoutesKnown = false;
    else this.routes.unshift([path || '/', { origin: spanOf(this.types.program, call) }]);
  }

  /** Globals that a package supplies are in no file of the project. */
  #importedGlobals(options: TsNode): Members {
    const { program } = this.types;
    const symbol = program.checker.getPropertyOfType(program.checker.getTypeAtLocation(options), 'globals');
    const isImported = symbol?.declarations.some(({ path }) => isLibrary(path) && !path.includes('albatross'));
    return symbol && isImported ? namesOf(this.types, program.checker.getTypeOfSymbol(symbol)) : NO_NAMES;
  }

  #readMethodCall(call: TsNode, name: string, receiver: TsNode, first: TsNode): void {
    const { types } = this;
    const second = call.arguments?.[1];
    const isApp = (): boolean => this.#has(receiver, 'page', 'route', 'loadTemplate');
    if (RUNS.has(name)) {
      if (this.#has(receiver, 'runTemplate', 'evalExpr')) this.#readRun(call, receiver, first);
    } else if (name === 'loadTemplate' || name === 'loadTemplateOnce') {
      if (this.#has(receiver, 'loadTemplateOnce')) this.#readLoad(call, first);
    } else if (name === 'page' && second && isApp()) {
      const site = typesOfPage(types, call, second);
      const template = propertyNode(types, second, 'template');
      const origin = spanOf(types.program, first);
      this.#addRoute(first, site);
      if (template) this.uses.push({ origin, names: templateNames(types, template), types: site });
    } else if (name === 'route' && second && isApp()) {
      this.#addRoute(second, undefined);
    } else if (name === 'addResource' && this.#has(receiver, 'addAllResources')) {
      const table = textOf(types, first);
      this.#resourcePaths.push(table === undefined ? '' : `/${table}`);
    } else if (name === 'url' && this.#has(receiver, 'url', 'loadTemplate')) {
      this.links.push(...this.#written(first));
    } else if (name === 'registerPage') {
      const page = textOf(types, first);
      if (page === undefined) this.arePagesKnown = false;
      else this.pages.add(page);
    } else if (MOVES.has(name) && this.#has(receiver, 'setPage', 'runTemplate')) {
      this.moves.push(...this.#written(first));
    } else if (name === 'reqEquals' || name === 'reqArgument') {
      for (const { text, span } of this.#written(first)) this.#buttons.set(text, span);
    } else if (name === 'setGlobals') {
      this.#addGlobals(first);
    } else if (name === 'assign' && second && first.name?.text === 'locals') {
      for (const names of call.arguments?.slice(1) ?? []) this.#addGlobals(names);
    }
  }

  #addRoute(pattern: TsNode, site: SiteTypes | undefined): void {
    const text = textOf(this.types, pattern);
    if (text === undefined) this.#areRoutesKnown = false;
    else if (site || !this.routes.some(([other]) => other === text)) {
      const route = {
        origin: spanOf(this.types.program, pattern),
        get page() {
          return site?.().page;
        },
      };
      this.routes.push([text, route]);
    }
  }

  #readRun(call: TsNode, context: TsNode, template: TsNode): void {
    const { types } = this;
    let owner = call;
    while (owner.parent && !is(types.program, owner, ...FUNCTIONS)) owner = owner.parent;
    const before = this.#runs.get(owner) ?? [];
    this.#runs.set(owner, [...before, call]);
    const given = [call, ...before.toReversed()].flatMap((each) => each.arguments?.[1] ?? []);
    this.uses.push({
      origin: spanOf(types.program, template),
      names: templateNames(types, template),
      types: typesOfRun(types, context, given),
      earlier: before.flatMap((each) => textOf(types, each.arguments?.[0]) ?? []),
    });
  }

  #readLoad(call: TsNode, template: TsNode): void {
    const { types } = this;
    const method = is(types.program, call.parent, 'PropertyAccessExpression') ? call.parent : undefined;
    const next = is(types.program, method?.parent, 'CallExpression') ? method?.parent : undefined;
    const [argument] = next?.arguments ?? [];
    const name = next ? (method?.name?.text ?? '') : '';
    const site = RENDERS.has(name)
      ? typesOfRender(types, argument)
      : argument && /^toHtml/.test(name)
        ? typesOfRun(types, argument, [])
        : undefined;
    this.uses.push({ origin: spanOf(types.program, template), names: templateNames(types, template), types: site });
  }
}
