import { serve } from '../../dist/adapters/node/index.js';
import { SimpleApp } from '../../dist/index.js';
import { createTempDirectory } from '../support/folder.mjs';
import { rows, SECRET } from './page.mjs';

const templatePath = createTempDirectory({
  'rows.html':
    '<al-for iter="i" vars="row" expr="rows"><tr><td><al-value expr="row.name"></td><td><al-value expr="row.email"></td><td><al-value expr="row.city"></td></tr>\n<al-if expr="i.index() % 500 == 0"><al-flush></al-if></al-for>',
  'rows.tmpl': '#for $row in $rows\n<tr><td>$row.name</td><td>$row.email</td><td>$row.city</td></tr>\n#end for\n',
});

let made = 0;
function* million() {
  for (made = 0; made < 1e6; made++) yield { ...rows[made % rows.length] };
}

const app = new SimpleApp({ templatePath, startPage: 'page', secret: SECRET });
app.registerPage('page', {
  pageDisplay(ctx) {
    ctx.locals.rows = million();
    return ctx.streamTemplate(ctx.request.fieldValue('template'));
  },
});
process.on('message', () => process.send({ made, peakBytes: process.resourceUsage().maxRSS * 1024 }));
process.send((await serve(app, { port: 0 })).port);
