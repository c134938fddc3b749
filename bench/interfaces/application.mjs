// One application with a page for each feature. The last segment of a path is the size of its input.
import { createAuth } from '../../dist/auth/index.js';
import { createApp } from '../../dist/index.js';
import { listFor } from '../../dist/widgets/index.js';
import { createShipments } from './shipments.mjs';

export const USER = { email: 'ida@example.org', password: 'a password for the benchmark' };

const inLayout = (body) => `<al-include name="layout.html"/><al-expand name="layout">${body}</al-expand>`;

export const TEMPLATES = {
  'layout.html': '<al-macro name="layout"><!doctype html><title>Freight</title><main><al-usearg></main></al-macro>',
  'row.html': `<tr><td><al-value expr="row.consignee.title()"></td><td><al-value expr="'%.2f' % row.weight"></td>
    <td><al-value expr="row.sent.strftime('%d %b %Y')"></td></tr>`,
  'rows.html': inLayout('<table><al-for vars="row" expr="rows"><al-include name="row.html"></al-for></table>'),
  'form.html': inLayout(`<al-form><al-for iter="i" expr="notes"><al-input nameexpr="'notes[%d]' % i.index()"></al-for>
    <button name="save">Save</button></al-form>`),
  'button.html': inLayout('<al-form><button name="save">Save</button></al-form>'),
  'upload.html': inLayout('<al-form><al-input type="file" name="files"><button name="save">Save</button></al-form>'),
  'list.html': inLayout('<alx-list expr="list"/>'),
};

const shipmentsByCount = new Map();
const getShipments = ({ params }) => shipmentsByCount.getOrInsertComputed(Number(params.size), createShipments);

const LIST_OPTIONS = {
  caption: 'Shipments',
  columns: ['id', 'consignee', 'weight', 'sent', 'due'],
  sortable: ['id', 'consignee'],
  search: true,
  csv: 'shipments.csv',
};

/** `directory` contains the templates and the users' database. */
export async function createApplication({ directory, ...storeOptions }) {
  const secret = 'a secret that only this benchmark uses';
  const app = createApp({ templatePath: directory, secret, timeZone: 'Australia/Hobart', ...storeOptions });
  const auth = await createAuth(app, { database: `${directory}/users.sqlite` });
  const addPublicPage = (name, page) => app.page(`/${name}/:size`, { ...page, public: true });
  const rowsPage = { template: 'rows.html', data: (ctx) => ({ rows: getShipments(ctx) }) };

  app.page('/private/:size', rowsPage);
  addPublicPage('rows', rowsPage);
  addPublicPage('form', {
    template: 'form.html',
    state: (ctx) => ({ notes: getShipments(ctx).map(({ consignee }) => consignee) }),
    actions: { save: (ctx) => ctx.flash(`Saved ${ctx.state.notes.length}`) },
  });
  addPublicPage('session', {
    template: 'button.html',
    actions: {
      save(ctx) {
        ctx.session.shipments ??= getShipments(ctx);
        ctx.session.saveCount = (ctx.session.saveCount ?? 0) + 1;
      },
    },
  });
  addPublicPage('upload', {
    template: 'upload.html',
    state: () => ({ files: [] }),
    actions: {
      async save(ctx) {
        const { length } = await ctx.state.files.pop().bytes();
        if (length !== ctx.params.size * 1024) throw new Error(`the upload has ${length} bytes`);
      },
    },
  });
  addPublicPage('list', {
    template: 'list.html',
    data: async (ctx) => ({ list: await listFor(ctx, { source: getShipments(ctx), ...LIST_OPTIONS }) }),
  });
  app.route('POST', '/json/:size', async (request) => Response.json((await request.json()).toReversed()), {
    public: true,
  });
  return { app, auth };
}
