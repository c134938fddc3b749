const { sep } = require('node:path');
const { workspace } = require('vscode');
const { LanguageClient, TransportKind } = require('vscode-languageclient/node');
const { findServer } = require('./find-server.js');

const TEMPLATES = ['html', 'cheetah'];
/** The server is sent these too, so that templates follow unsaved changes and a rename can start in them. */
const CODE = ['typescript', 'typescriptreact', 'javascript'];

/** By the folder whose albatross-ts they run. */
const clients = new Map();

function startFor({ uri, languageId }) {
  if (!workspace.isTrusted || uri.scheme !== 'file' || ![...TEMPLATES, ...CODE].includes(languageId)) return;
  if (!workspace.getWorkspaceFolder(uri) || [...clients.keys()].some((root) => uri.fsPath.startsWith(root + sep)))
    return;
  const found = findServer(uri.fsPath);
  if (!found) return;
  const settings = workspace.getConfiguration('albatross');
  const server = {
    runtime: settings.get('node'),
    module: found.program,
    args: ['lsp', ...settings.get('arguments')],
    transport: TransportKind.stdio,
    options: { cwd: found.root },
  };
  const pattern = `${found.root.replaceAll(sep, '/').replace(/[[\]{}*?]/g, '[$&]')}/**`;
  const documentSelector = [...TEMPLATES, ...CODE].map((language) => ({ scheme: 'file', language, pattern }));
  const client = new LanguageClient('albatross', 'Albatross', server, { documentSelector });
  clients.set(found.root, client);
  // The client tells the user itself if it cannot start.
  client.start().catch(() => {});
}

exports.activate = (context) => {
  const startAll = () => workspace.textDocuments.forEach(startFor);
  context.subscriptions.push(workspace.onDidOpenTextDocument(startFor), workspace.onDidGrantWorkspaceTrust(startAll));
  startAll();
};

exports.deactivate = () => Promise.allSettled(Array.from(clients.values(), (client) => client.stop()));
