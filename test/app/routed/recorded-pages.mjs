// A page in each kind of stored state. `node recorded-pages.mjs PACKAGE_DIRECTORY` prints a fixture of what that build
// renders and stores.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const RECORDED_TEMPLATES = {
  'page.html': `<p><al-value expr="count"></p><al-form live><al-input name="title" live="change">
    <al-if expr="count == 0"><al-input name="notes"><al-input type="file" name="files"></al-if>
    <button name="save">Save</button></al-form>`,
};

/** Returns the options for an upload store over `contents`, an object of texts by key. */
export const createUploadOptions = (contents) => ({
  store: {
    async write(key, content) {
      contents[key] = Buffer.concat(await Array.fromAsync(content)).toString();
    },
    read: async (key) => ReadableStream.from([Buffer.from(contents[key])]),
    has: async (key) => key in contents,
    delete: async (key) => void delete contents[key],
  },
});

/** Returns the list to which the action adds what it saves. */
export function addRecordedPage(app) {
  const saved = [];
  app.page('/:size', {
    template: 'page.html',
    state: ({ params }) => ({ count: 0, title: '', notes: '', files: [], padding: 'x'.repeat(Number(params.size)) }),
    actions: {
      async save({ state }) {
        const files = await Promise.all(state.files.map((file) => file.text()));
        saved.push({ count: state.count++, title: state.title, notes: state.notes, files });
      },
    },
  });
  return saved;
}

/** Wraps `store` to copy what it is given to `sessions`. */
function createRecordingStore(store, sessions) {
  const recordChange = ({ key }, { data, ledger, branch, drop }) => {
    sessions[key] ??= { branches: {} };
    Object.assign(sessions[key], { data }, ledger && { ledger });
    if (branch) sessions[key].branches[branch.id] = branch.data;
    for (const id of drop) delete sessions[key].branches[id];
  };
  const names = Object.getOwnPropertyNames(Object.getPrototypeOf(store)).filter(
    (name) => typeof store[name] === 'function',
  );
  return Object.fromEntries(
    names.map((name) => [
      name,
      (...args) => {
        if (name === 'save' || name === 'create') recordChange(...args);
        return store[name](...args);
      },
    ]),
  );
}

async function record(packageDirectory, templatePath) {
  const { createApp, MemorySessionStore } = await import(resolve(packageDirectory, 'dist/index.js'));
  const fixture = { recordedAt: 0, secret: 'r'.repeat(32), cookie: '', sessions: {}, uploads: {}, pages: {} };
  const app = createApp({
    templatePath,
    secret: fixture.secret,
    sessionServer: createRecordingStore(new MemorySessionStore(), fixture.sessions),
    uploads: createUploadOptions(fixture.uploads),
  });
  addRecordedPage(app);

  async function send(url, body) {
    const init = { method: body ? 'POST' : 'GET', body, headers: { cookie: fixture.cookie } };
    const response = await app.fetch(new Request(new URL(url, 'http://localhost'), init));
    fixture.cookie = response.headers.getSetCookie()[0]?.split(';')[0] ?? fixture.cookie;
    if (response.status === 303) return send(response.headers.get('location'));
    const inputs = (await response.text()).matchAll(/<input type="hidden" name="(__alb\w+)" value="([^"]*)"/g);
    const hidden = Object.fromEntries(Array.from(inputs, ([, name, value]) => [name, value]));
    return { url: response.headers.get('albatross-location') ?? url, action: url.split('?')[0], hidden };
  }
  function submit({ action, hidden }, fields) {
    const body = new FormData();
    for (const [name, value] of Object.entries({ ...hidden, ...fields })) body.append(name, value);
    return send(action, body);
  }

  for (const [name, url] of Object.entries({ small: '/10', large: '/50000' })) {
    const [pristine, handled, changed] = [await send(url), await send(url), await send(url)];
    const files = new File(['content é'], 'file.txt');
    const version = await submit(await send(url), { title: 'version é', notes: 'earlier', files, save: '' });
    const result = await submit(handled, { title: 'handled', notes: '', save: '' });
    const draft = await submit(changed, { title: 'draft é', notes: '', __albchanged__: 'title' });
    fixture.pages[name] = { pristine, version, draft, handled: { ...handled, resultUrl: result.url } };
  }
  await app.close();
  // The padding would make the fixture 50 times as long.
  return JSON.stringify({ ...fixture, recordedAt: Date.now() }, null, 2).replaceAll('x'.repeat(50_000), '<padding>');
}

if (import.meta.main) {
  const templatePath = mkdtempSync(join(tmpdir(), 'albatross-record-'));
  writeFileSync(join(templatePath, 'page.html'), RECORDED_TEMPLATES['page.html']);
  console.log(await record(process.argv[2], templatePath));
  rmSync(templatePath, { recursive: true });
}
