// A project's files and types at one moment. TypeScript runs as a separate process, and is queried over a pipe.
import { resolve } from 'node:path';
import type * as Ast from 'typescript/ast';
import type * as Sync from 'typescript/sync';

/** The exports of `typescript/sync` and `typescript/ast`. They are loaded from the project, so only types are imported. */
export type TypeScript = typeof Sync & Pick<typeof Ast, 'SyntaxKind'>;

export type TsType = Sync.Type;
export type TsSymbol = Sync.Symbol;
export type TsSignature = Sync.Signature;
export type TsFile = Ast.SourceFile;

/** A node of any kind, with the properties that the checker reads from some kinds. */
export interface TsNode extends Ast.Node {
  readonly parent: TsNode;
  readonly text?: string;
  readonly name?: TsNode;
  readonly propertyName?: TsNode;
  readonly expression?: TsNode;
  readonly initializer?: TsNode;
  readonly body?: TsNode;
  readonly arguments?: readonly TsNode[];
  readonly properties?: readonly TsNode[];
  readonly elements?: readonly TsNode[];
  readonly heritageClauses?: readonly { readonly types: readonly TsNode[] }[];
  readonly head?: TsNode;
  readonly templateSpans?: readonly (TsNode & { readonly literal: TsNode })[];
  readonly dotDotDotToken?: TsNode;
  readonly questionToken?: TsNode;
}

export interface Diagnostic {
  readonly file: string | undefined;
  readonly start: number;
  readonly message: string;
}

const toDiagnostic = ({ fileName, pos, text }: Sync.Diagnostic): Diagnostic => ({
  file: fileName ? resolve(fileName) : undefined,
  start: Math.max(0, pos),
  message: text,
});

/** A running TypeScript. */
export interface Compiler {
  readonly typescript: TypeScript;
  readonly api: Sync.API;
  readonly version: string;
}

export class Program {
  readonly typescript: TypeScript;
  readonly checker: Sync.Checker;
  readonly fileNames: readonly string[];
  /** The files that the tsconfig lists. */
  readonly rootNames: readonly string[];
  readonly hasStrictNulls: boolean;
  readonly configDiagnostics: readonly Diagnostic[];
  readonly #snapshot: Sync.Snapshot;
  readonly #program: Sync.Program;
  readonly #project: Sync.Project;

  /** `overlay` replaces the contents of files, by path. `extraRoots` are added to the files that `config` lists. */
  constructor(
    { typescript, api }: Compiler,
    config: string,
    overlay: ReadonlyMap<string, string>,
    extraRoots: readonly string[],
  ) {
    const { fileNames, options, errors, projectReferences } = api.parseConfigFile(config);
    const snapshot = api.createSnapshot({
      createPrograms: [
        { rootFiles: [...fileNames, ...extraRoots], compilerOptions: options, options: { projectReferences } },
      ],
      fileSystem: { kind: 'layer', files: Object.fromEntries(overlay) },
      fileNotifications: { invalidateAll: true },
    });
    this.#snapshot = snapshot;
    [this.#program] = snapshot.operation.createdPrograms;
    this.#project = this.#program.getProject();
    this.typescript = typescript;
    this.checker = this.#project.checker;
    this.fileNames = this.#program.getSourceFileNames();
    this.rootNames = fileNames;
    this.hasStrictNulls = options.strictNullChecks ?? options.strict ?? true;
    this.configDiagnostics = [api.readConfigFile(config).error ?? [], errors].flat().map(toDiagnostic);
  }

  getFile(name: string): TsFile | undefined {
    return this.#program.getSourceFile(name);
  }

  /** Returns the syntax errors of a file, or else its type errors. */
  getDiagnostics(name: string): Diagnostic[] {
    const syntactic = this.#program.getSyntacticDiagnostics(name);
    return (syntactic.length > 0 ? syntactic : this.#program.getSemanticDiagnostics(name)).map(toDiagnostic);
  }

  /** Fetches the declaring files. `symbol.declarations` has the kind and path of each without that cost. */
  resolveDeclarations(symbol: TsSymbol): TsNode[] {
    return symbol.declarations.flatMap((handle) => (handle.resolve(this.#project) as TsNode | undefined) ?? []);
  }

  dispose(): void {
    this.#snapshot.dispose();
  }
}

/** Returns the members of a union or intersection, or else `type` alone. */
export const getConstituentTypes = (type: TsType): readonly TsType[] =>
  type.isUnionType() || type.isIntersectionType() ? type.getTypes() : [type];
