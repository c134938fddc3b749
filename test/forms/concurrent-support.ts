import { formFor } from 'albatross-ts/forms';
import { TestClient } from 'albatross-ts/testing';
import { z } from 'zod';
import { createRoutedApp } from '../app/routed/support.js';

export const orderSchema = z.object({
  title: z.string(),
  lines: z.array(z.object({ item: z.string().min(1), quantity: z.int(), note: z.string() })),
});

/** Stores a copy of `record`. If it has an id, each new row gets one too, as in a database. */
function writeRecord(store, record) {
  store.record = structuredClone(record);
  if (record.id) for (const line of store.record.lines ?? []) line.id ??= ++store.lastId;
}

const SAVE_METHODS = {
  object: (form, store) => form.submit(store.record),
  // Uploads outlive their request only in a session, so the users are tabs of one.
  async session(form, store, { session }) {
    await form.submit(session.record);
    store.record = session.record;
  },
  async copy(form, store) {
    const record = structuredClone(store.record);
    if (await form.submit(record)) writeRecord(store, record);
  },
  changes: (form, store) =>
    form.saveChanges(
      () => structuredClone(store.record),
      ({ current, value, columns, rows: { lines } }) => {
        const record = { ...current, ...Object.fromEntries(columns.map((column) => [column, value[column]])) };
        if (lines) {
          const updated = new Map(lines.updated.map((row) => [row.current, row.value]));
          const retained = current.lines.filter((line) => !lines.removed.includes(line));
          record.lines = [...retained.map((line) => updated.get(line) ?? line), ...lines.added];
        }
        writeRecord(store, record);
      },
    ),
};

/** Returns an application that edits `store.record`. `method` is a key of `SAVE_METHODS`, or such a function. */
export function createEditorApp(createForm, store, method, template = '<al-form><alx-form name="form"></al-form>') {
  const app = createRoutedApp({ 'form.html': template });
  app.page('/', {
    template: 'form.html',
    state({ session }) {
      if (method === 'session') session.record ??= store.record;
      return {
        form: createForm().load(session.record ?? (method === 'object' ? store.record : structuredClone(store.record))),
      };
    },
    actions: { save: async (ctx) => void (await (SAVE_METHODS[method] ?? method)(ctx.state.form, store, ctx)) },
  });
  return app;
}

/** Returns a function that opens the page as another user. */
export function createOpener(app, method) {
  const client = new TestClient(app);
  return () => (method === 'session' ? client : new TestClient(app)).open('/');
}

/** Opens the form for `record` as two users. */
export async function createEditor(schema, record, method, options = {}) {
  const store = { record, lastId: 100 };
  const app = createEditorApp(() => formFor(schema, options), store, method);
  const open = createOpener(app, method);
  return { store, open, first: await open(), second: await open() };
}

export const getErrors = (page) => page.find('.error-summary li').map(({ text }) => text);

export const getVersions = (page) => page.find('.versions label').map(({ text }) => text.trim());

export function chooseVersion(page, choice) {
  const radios = page.find(`.versions [value^=${choice}]`).map(({ attributes }) => [attributes.name, attributes.value]);
  return page.fill(Object.fromEntries(radios));
}
