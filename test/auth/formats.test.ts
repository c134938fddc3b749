// The fixture was recorded from the first version of each format, and never changes.
import { readFileSync } from 'node:fs';
import { DatabaseSync } from 'node:sqlite';
import { expect, test } from 'vitest';
import { advanceClock, createOffice, EMAIL, getHeading, signIn } from './support.js';

const fixture = JSON.parse(readFileSync('test/fixtures/auth-1.json', 'utf8'));

test('version 1 of the tables, password hash, session, link and device cookie still opens', async () => {
  advanceClock((fixture.recordedAt - Date.now()) / 1000 + 60);
  using database = new DatabaseSync(':memory:');
  database.exec(fixture.sql);
  const { app, auth, createClient } = await createOffice({ database });
  expect(await auth.listUsers()).toEqual([fixture.user]);

  app.page('/restore', {
    public: true,
    data(ctx) {
      Object.assign(ctx.session, fixture.session);
      ctx.redirect('/approvals');
    },
  });
  expect(getHeading(await createClient().open('/restore'))).toBe(EMAIL);
  expect(getHeading(await createClient().open(fixture.link))).toBe('Set password');
  await expect(auth.linkIdentity(fixture.user.id, { ...fixture.identity, subject: 'other' })).rejects.toThrow(
    'another subject',
  );
  expect((await signIn(createClient(fixture.throttledAddress))).status).toBe(429);
  const knownClient = createClient(fixture.throttledAddress);
  app.page('/device', {
    public: true,
    data: () => new Response('', { headers: { 'Set-Cookie': fixture.deviceCookie } }),
  });
  await knownClient.open('/device');
  expect(getHeading(await signIn(knownClient))).toBe(EMAIL);
});
