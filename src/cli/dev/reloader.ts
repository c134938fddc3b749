import type { IncomingMessage, ServerResponse } from 'node:http';

export const FOLDER = '/__albatross/';

// A reload would repeat the last submission, which only gets its first response. So a page whose state is in its form is
// rendered again by submitting that form with no button, and any other by a GET. If such a submission fails, its fields
// are submitted again, with the version of the files to make it a new submission.
const SCRIPT = `const { version, failed } = document.currentScript.dataset;
const STATE = '[name=__albstate__], [name=__albsessid__]';
const KEY = 'albatross-dev-form';
if (!failed) sessionStorage.removeItem(KEY);
const saveFields = (form) => {
  if (!form.querySelector(STATE)) return;
  const passwordNames = Array.from(form.querySelectorAll('[type=password]'), ({ name }) => name);
  const fields = [...new FormData(form)].filter(([name, value]) => typeof value === 'string' && !passwordNames.includes(name));
  sessionStorage.setItem(KEY, JSON.stringify({ url: new URL(form.getAttribute('action') ?? '', location), fields }));
};
const restoreForm = () => {
  const saved = JSON.parse(sessionStorage.getItem(KEY));
  if (!saved || new URL(saved.url).pathname !== location.pathname) return undefined;
  const form = Object.assign(document.createElement('form'), { method: 'post', action: saved.url });
  for (const [name, value] of [...saved.fields, ['__albversion__', version]])
    form.append(Object.assign(document.createElement('input'), { type: 'hidden', name, value }));
  return document.body.appendChild(form);
};
addEventListener('submit', ({ target }) => saveFields(target));
const changes = new EventSource('${FOLDER}changes');
addEventListener('pagehide', () => changes.close());
changes.onmessage = ({ data }) => {
  if (data === version) return;
  changes.close();
  const form = failed ? restoreForm() : document.querySelector(STATE)?.form;
  if (form && !failed) saveFields(form);
  if (form) HTMLFormElement.prototype.submit.call(form);
  else if (failed) location.reload();
  else location.replace(location.pathname + location.search);
};
`;

/** What is appended to each page. */
export function scriptTag(version: string, hasFailed: boolean, nonce?: string): string {
  const attributes = `${hasFailed ? ' data-failed="yes"' : ''}${nonce ? ` nonce="${nonce}"` : ''}`;
  return `<script src="${FOLDER}reload.js" data-version="${version}"${attributes}></script>`;
}

/** Tells open pages when the files behind them have changed. */
export class Reloader {
  #version = String(Date.now());
  readonly #listeners = new Set<ServerResponse>();

  /** Names the files as they are now. */
  get version(): string {
    return this.#version;
  }

  announce(): void {
    this.#version = String(Math.max(Date.now(), Number(this.#version) + 1));
    for (const listener of this.#listeners) listener.write(`data: ${this.#version}\n\n`);
  }

  /** False if the request is not for the reloader. */
  answer({ url }: IncomingMessage, response: ServerResponse): boolean {
    if (url === `${FOLDER}reload.js`) {
      response.writeHead(200, { 'content-type': 'text/javascript', 'cache-control': 'no-store' }).end(`{${SCRIPT}}`);
    } else if (url === `${FOLDER}changes`) {
      response.writeHead(200, { 'content-type': 'text/event-stream' }).write(`data: ${this.#version}\n\n`);
      this.#listeners.add(response);
      response.once('close', () => this.#listeners.delete(response));
    }
    return response.headersSent;
  }
}
