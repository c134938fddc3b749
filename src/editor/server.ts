// The language server: the protocol's requests, answered from the checker.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { fileURLToPath, pathToFileURL } from 'node:url';
import {
  type Connection,
  createConnection,
  type Diagnostic,
  LSPErrorCodes,
  type Range,
  ResponseError,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
  TextDocuments,
} from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { isCode } from '../check/code-project.js';
import { AlbatrossError, messageOf } from '../errors/classes.js';
import { stripByteOrderMark } from '../text/decode.js';
import { completionsAt } from './completion.js';
import { diagnosticsOf, diagnosticsOfCode } from './diagnostics.js';
import { definitionsAt, hoverAt, occurrencesAt } from './meanings.js';
import { Places } from './places.js';
import { checkRenamable, type Reference, referencesTo, renamed } from './references.js';
import type { TemplateSet, Tools } from './template-set.js';
import { type Template, Workspace, type WorkspaceOptions } from './workspace.js';

/** How long typing must pause before a check. Reading the code again costs more than reading a template. */
const PAUSE_MS = { template: 20, code: 300 };
const DISK_POLL_MS = 1000;

interface Cursor {
  readonly file: string;
  readonly text: string;
  readonly offset: number;
  rangeOf(start: number, end: number): Range;
}

interface Found {
  readonly places: Places;
  readonly name: string;
  readonly range: Range;
  readonly references: Reference[];
}

const fileOf = (uri: string): string | undefined => (uri.startsWith('file:') ? fileURLToPath(uri) : undefined);

class Server {
  readonly #connection: Connection;
  readonly #documents = new TextDocuments(TextDocument);
  readonly #workspace: Workspace;
  /** What was last sent for each file. */
  #published = new Map<string, string>();
  /** Counts the changes, so that work on older text can stop. */
  #round = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(connection: Connection, tools: Tools, options: Omit<WorkspaceOptions, 'warn'>) {
    this.#connection = connection;
    const warn = (message: string): void =>
      void connection.sendNotification('window/showMessage', { type: 2, message });
    this.#workspace = new Workspace(tools, { ...options, warn });
  }

  listen(): void {
    const connection = this.#connection;
    connection.onInitialize(() => ({
      serverInfo: { name: 'albatross' },
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
        completionProvider: { triggerCharacters: ['.', '<', '/', '"', "'", '$', '#', '-'] },
        hoverProvider: true,
        definitionProvider: true,
        referencesProvider: true,
        renameProvider: { prepareProvider: true },
      },
    }));
    connection.onExit(() => this.#workspace.close());
    connection.onCompletion((at) =>
      this.#inTemplate(at, (template, { text, offset, rangeOf }) => completionsAt(template, text, offset, rangeOf)),
    );
    connection.onHover((at) => this.#inTemplate(at, (template, { offset }) => hoverAt(template, offset)));
    connection.onDefinition((at) => this.#inTemplate(at, (template, { offset }) => definitionsAt(template, offset)));
    connection.onReferences((at) =>
      this.#withReferences(at, ({ places, references }) => {
        const isDeclaration = ({ file, start, declarations }: Reference): boolean =>
          declarations.some((span) => span.file === file && span.start === start);
        return places.locations(references.filter((each) => at.context.includeDeclaration || !isDeclaration(each)));
      }),
    );
    connection.onPrepareRename((at) =>
      this.#withReferences(at, ({ references, name, range }) => {
        checkRenamable(references, name);
        return range;
      }),
    );
    connection.onRenameRequest((at) =>
      this.#withReferences(at, ({ places, references, name }) => renamed(places, references, name, at.newName)),
    );
    this.#documents.onDidChangeContent(({ document }) => this.#setText(document.uri, document.getText()));
    this.#documents.onDidClose(({ document }) => this.#setText(document.uri, undefined));
    this.#documents.listen(connection);
    setInterval(() => this.#guarded('The disk', () => this.#refresh()), DISK_POLL_MS).unref();
    connection.listen();
  }

  #setText(uri: string, text: string | undefined): void {
    const file = fileOf(uri);
    if (file === undefined) return;
    this.#workspace.setText(file, text && stripByteOrderMark(text));
    this.#checkSoon(isCode(file) ? PAUSE_MS.code : PAUSE_MS.template);
  }

  #refresh(): void {
    if (this.#workspace.refresh()) this.#checkSoon(PAUSE_MS.template);
  }

  #checkSoon(pause: number): void {
    clearTimeout(this.#timer);
    const round = ++this.#round;
    const check = async (): Promise<void> => {
      if (await this.#followTheRest(await this.#check(), round)) await this.#check();
    };
    this.#timer = setTimeout(() => this.#guarded('The project', check), pause);
  }

  /** A fault in work that no request asked for is logged, and the server goes on. */
  async #guarded(subject: string, work: () => Promise<void> | void): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.#connection.console.error(`${subject} could not be checked: ${(error as Error).stack ?? messageOf(error)}`);
    }
  }

  /** Follows every page that uses the open templates, between requests. True if that is done, and may be news. */
  async #followTheRest(templates: readonly Template[], round: number): Promise<boolean> {
    let hasFollowed = false;
    for (const { set, name } of templates) {
      for (const _ of set.typed?.prepare(name) ?? []) {
        hasFollowed = true;
        await nextTurn();
        if (round !== this.#round) return false;
      }
    }
    return hasFollowed;
  }

  /** Gives the templates that it has checked. */
  async #check(): Promise<Template[]> {
    const templates: Template[] = [];
    const found = new Map<string, Diagnostic[]>();
    const sets = new Set<TemplateSet>();
    this.#workspace.refresh();
    for (const file of [...this.#workspace.unsaved.keys()]) {
      await this.#guarded(file, async () => {
        const template = await this.#workspace.templateAt(file);
        if (template) found.set(file, diagnosticsOf(template));
        if (template) templates.push(template);
        for (const set of template ? [template.set] : isCode(file) ? await this.#workspace.setsBeside(file) : [])
          sets.add(set);
      });
    }
    for (const set of sets) {
      for (const [name, reason] of set.typed?.failures ?? [])
        this.#connection.console.error(`${name} could not be checked: ${reason}`);
      set.typed?.failures.clear();
      await this.#guarded('The code', () => {
        for (const [file, diagnostic] of diagnosticsOfCode(set)) {
          const others = found.get(file)?.filter((other) => JSON.stringify(other) !== JSON.stringify(diagnostic));
          found.set(file, [...(others ?? []), diagnostic]);
        }
      });
    }
    this.#publish(found);
    return templates;
  }

  #publish(found: ReadonlyMap<string, Diagnostic[]>): void {
    const before = this.#published;
    this.#published = new Map();
    const open = new Map(this.#documents.all().map((document) => [fileOf(document.uri), document]));
    for (const file of new Set([...before.keys(), ...found.keys()])) {
      const { uri = pathToFileURL(file).href, version } = open.get(file) ?? {};
      const message = { uri, version, diagnostics: found.get(file) ?? [] };
      if (found.has(file)) this.#published.set(file, JSON.stringify(message));
      if (before.get(file) !== JSON.stringify(message)) void this.#connection.sendDiagnostics(message);
    }
  }

  #cursorAt({ textDocument: { uri }, position }: TextDocumentPositionParams): Cursor | undefined {
    const [file, document] = [fileOf(uri), this.#documents.get(uri)];
    if (file === undefined || !document) return undefined;
    this.#refresh();
    const text = stripByteOrderMark(document.getText());
    const mark = document.getText().length - text.length;
    const rangeOf = (start: number, end: number): Range => ({
      start: document.positionAt(start + mark),
      end: document.positionAt(end + mark),
    });
    return { file, text, offset: document.offsetAt(position) - mark, rangeOf };
  }

  async #inTemplate<Result>(
    at: TextDocumentPositionParams,
    answer: (template: Template, cursor: Cursor) => Result | undefined,
  ): Promise<Result | null> {
    const cursor = this.#cursorAt(at);
    const template = cursor && (await this.#workspace.templateAt(cursor.file));
    return (cursor && template && answer(template, cursor)) ?? null;
  }

  /** In the code, a name that no template uses is left to TypeScript's own server. */
  async #find({ file, text, offset, rangeOf }: Cursor): Promise<Found | undefined> {
    const template = await this.#workspace.templateAt(file);
    const [occurrence] = template ? occurrencesAt(template, offset) : [];
    const start =
      occurrence?.start ?? offset - (/[\w$]*$/.exec(text.slice(Math.max(0, offset - 200), offset))?.[0].length ?? 0);
    const name = occurrence?.name ?? /^[\w$]*/.exec(text.slice(start, start + 200))?.[0];
    if (!name) return undefined;
    if (!template && !isCode(file)) return undefined;
    // Pages and mails may have a folder each, and share their types.
    const sets = [...new Set([template?.set ?? [], await this.#workspace.setsBeside(file)].flat())];
    const references = referencesTo(sets, name, file, offset);
    if (!references.some(({ role }) => role)) return undefined;
    return { places: new Places(...sets), name, references, range: rangeOf(start, start + name.length) };
  }

  async #withReferences<Result>(
    at: TextDocumentPositionParams,
    answer: (found: Found) => Result,
  ): Promise<Result | null> {
    const cursor = this.#cursorAt(at);
    const found = cursor && (await this.#find(cursor));
    try {
      return found ? answer(found) : null;
    } catch (error) {
      if (!(error instanceof AlbatrossError)) throw error;
      // TypeScript's own server can rename what this one cannot.
      if (isCode(cursor?.file ?? '')) return null;
      throw new ResponseError(LSPErrorCodes.RequestFailed, error.message);
    }
  }
}

export function serveEditor(tools: Tools, options: Omit<WorkspaceOptions, 'warn'>): void {
  new Server(createConnection(process.stdin, process.stdout), tools, options).listen();
}
