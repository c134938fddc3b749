// Serves the example on loopback. Its three accounts get a new password at each start.
import { randomBytes } from 'node:crypto';
import { serve } from 'albatross-ts/node';
import { app, auth } from './app.ts';

const password = randomBytes(9).toString('base64url');
for (const role of ['buyer', 'approver', 'admin'] as const) {
  const email = `${role}@example.com`;
  const user = (await auth.findUserByEmail(email)) ?? (await auth.createUser({ email, roles: [role] }));
  await auth.updateUser(user.id, { password });
}
const { url } = await serve(app, { host: '127.0.0.1', port: Number(process.env.PORT ?? 8081) });
console.log(`Purchasing is at ${url}`);
console.log(`Sign in as buyer@example.com, approver@example.com or admin@example.com, with the password ${password}`);
