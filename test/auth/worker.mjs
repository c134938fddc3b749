// One process of an application with sign-in. It sends its URL to the parent, and trusts X-Forwarded-For.
import { createApp } from 'albatross-ts';
import { createAuth } from 'albatross-ts/auth';
import { serve } from 'albatross-ts/node';

const { database, startTime, ...options } = JSON.parse(process.argv[2]);
const app = createApp({ ...options, trustProxy: '127.0.0.1', logger: false });
await new Promise((resolve) => setTimeout(resolve, Math.max(startTime - Date.now(), 0)));
const auth = await createAuth(app, { database, sendEmail() {} });
app.page('/', { template: 'home.html' });
app.page('/approvals', { template: 'home.html', guard: auth.requireRole('approver') });
process.send((await serve(app, { port: 0, host: '127.0.0.1' })).url);
