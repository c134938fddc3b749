// A plain-text letter from a PSP page, with no web server. Run it with: node examples/psp-mail/main.ts
import { fileURLToPath } from 'node:url';
import { Resources } from 'albatross-ts';

const templates = new Resources({ path: fileURLToPath(new URL('.', import.meta.url)) });
const fees = [
  { what: 'Berth 12, March', amount: 310 },
  { what: 'Power', amount: 24.5 },
];
process.stdout.write(templates.loadTemplate('reminder.psp').render({ owner: 'the owner of Kea', fees }));
