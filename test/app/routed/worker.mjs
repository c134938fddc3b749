// The office in a process of its own, or as a CGI script. Each action that runs is added to the file `journal`.
import { appendFileSync } from 'node:fs';
import { createApp } from 'albatross-ts';
import { serve, serveCgi } from 'albatross-ts/node';
import { addOffice } from './office.mjs';

const { journal, ...options } = JSON.parse(process.argv[2]);
const app = createApp({ secret: 's'.repeat(32), logger: false, ...options });

let stalls = false;
addOffice(app, async (entry) => {
  appendFileSync(journal, `${JSON.stringify(entry)}\n`);
  if (stalls) await new Promise(() => process.send('stalled'));
});

if (process.env.GATEWAY_INTERFACE) await serveCgi(app);
else {
  process.on('disconnect', () => process.exit());
  process.on('message', () => {
    stalls = true;
    process.send('will stall');
  });
  process.send((await serve(app, { port: 0 })).url);
}
