// A page that holds an upload in every way there is. Run as a program, it serves the page.
import { createHash } from 'node:crypto';
import { createApp } from 'albatross-ts';
import { FileField, Form, formFor, MultipleFileField } from 'albatross-ts/forms';
import { serve } from 'albatross-ts/node';
import { z } from 'zod';

export const DOSSIER = `<al-form><al-input type="file" name="plain"><alx-form name="form"><alx-form name="typed">
  <button name="keep">keep</button><button name="read">read</button></al-form>`;

async function describeFile(name, content) {
  const hash = createHash('md5');
  for await (const piece of content) hash.update(piece);
  return `${name} ${hash.digest('hex')}`;
}

export function addDossier(app) {
  app.page('/', {
    template: 'dossier.html',
    state: () => ({
      plain: [],
      form: new Form('', [new FileField('One', 'one'), new MultipleFileField('Many', 'many')]),
      typed: formFor(z.object({ scan: z.file().optional() }), { buttons: [] }),
      model: {},
    }),
    actions: {
      keep: ({ state }) => state.typed.submit(state.model),
      async read({ state: { plain, form, model } }) {
        const uploads = [plain, form.getValue('one') ?? [], form.getValue('many')].flat();
        const files = uploads.map(({ filename, file }) => describeFile(filename, file));
        if (model.scan) files.push(describeFile(model.scan.name, model.scan.stream()));
        return Response.json(await Promise.all(files));
      },
    },
  });
}

if (process.argv[1]?.endsWith('dossier.mjs')) {
  const app = createApp({ secret: 's'.repeat(32), ...JSON.parse(process.argv[2]) });
  addDossier(app);
  // The system's own figure for the peak starts at that of the parent.
  let peak = process.memoryUsage.rss();
  setInterval(() => {
    peak = Math.max(peak, process.memoryUsage.rss());
  }, 5);
  app.route('GET', '/peak', () => Response.json(peak));
  process.on('disconnect', () => process.exit());
  process.send((await serve(app, { port: 0, host: '127.0.0.1' })).url);
}
