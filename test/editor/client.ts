import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { onTestFinished, vi } from 'vitest';
import { createMessageConnection } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';

/** An editor with `albatross lsp` running in `folder`. In its texts, "§" marks the cursor. */
export async function startEditor(folder, args = [], program = resolve('dist/cli/albatross.js')) {
  const child = spawn(process.execPath, [program, 'lsp', '--stdio', ...args], {
    cwd: folder,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const connection = createMessageConnection(child.stdout, child.stdin);
  const [documents, diagnostics, messages] = [new Map(), new Map(), []];
  const uriOf = (name) => pathToFileURL(join(folder, name)).href;
  const nameOf = (uri) => relative(folder, fileURLToPath(uri));
  const documentOf = (name) =>
    documents.get(name) ?? TextDocument.create(uriOf(name), '', 0, readFileSync(join(folder, name), 'utf8'));
  connection.onNotification('textDocument/publishDiagnostics', (found) => diagnostics.set(nameOf(found.uri), found));
  for (const kind of ['show', 'log'])
    connection.onNotification(`window/${kind}Message`, ({ message }) => messages.push(message));
  connection.listen();
  onTestFinished(async () => {
    await connection.sendRequest('shutdown');
    await Promise.all([once(child, 'exit'), connection.sendNotification('exit')]);
    connection.dispose();
  });
  await connection.sendRequest('initialize', { processId: process.pid, rootUri: uriOf('.'), capabilities: {} });
  await connection.sendNotification('initialized', {});

  async function type(name, text = documentOf(name).getText()) {
    const [uri, version] = [uriOf(name), (documents.get(name)?.version ?? 0) + 1];
    documents.set(name, TextDocument.create(uri, '', version, text));
    if (version === 1)
      await connection.sendNotification('textDocument/didOpen', {
        textDocument: { uri, version, text, languageId: 'html' },
      });
    else
      await connection.sendNotification('textDocument/didChange', {
        textDocument: { uri, version },
        contentChanges: [{ text }],
      });
  }

  const request = (method, name, offset, rest) =>
    connection.sendRequest(`textDocument/${method}`, {
      textDocument: { uri: uriOf(name) },
      position: documentOf(name).positionAt(offset),
      ...rest,
    });

  const whenChecked = (name, use) =>
    vi.waitFor(
      () => {
        const found = diagnostics.get(name);
        if (!found || found.version !== documents.get(name)?.version) throw new Error(`${name} has not been checked`);
        return use(found.diagnostics);
      },
      { timeout: 30_000, interval: 5 },
    );

  return {
    messages,
    type,
    /** Replaces the file's text, and asks at the mark. */
    async askIn(method, name, marked) {
      await type(name, marked.replace('§', ''));
      return request(method, name, marked.indexOf('§'));
    },
    /** Asks at the mark in a piece of the file's text. */
    async askAt(method, name, piece, rest) {
      await type(name);
      const offset = documentOf(name).getText().indexOf(piece.replace('§', ''));
      if (offset < 0) throw new Error(`${name} does not hold ${piece}`);
      return request(method, name, offset + piece.indexOf('§'), rest);
    },
    /** Waits until `check` accepts the file's diagnostics, each as the text that it underlines and its message. */
    diagnosed: (name, check) =>
      whenChecked(name, (found) =>
        check(found.map(({ range, message }) => `${documentOf(name).getText(range)}: ${message}`)),
      ),
    faultyLines: (name) => whenChecked(name, (found) => found.map(({ range }) => range.start.line + 1)),
    /** Locations as `file:line text`. */
    show: (locations) =>
      locations
        .map(({ uri, range }) => `${nameOf(uri)}:${range.start.line + 1} ${documentOf(nameOf(uri)).getText(range)}`)
        .sort(),
    /** The files as they are after an edit. */
    applied: ({ changes }) =>
      Object.fromEntries(
        Object.entries(changes).map(([uri, edits]) => [
          nameOf(uri),
          TextDocument.applyEdits(documentOf(nameOf(uri)), edits),
        ]),
      ),
  };
}
