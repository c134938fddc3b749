import { readFileSync } from 'node:fs';
import { AppContext, encodeState, Sealer, SimpleApp } from 'albatross-ts';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { CookieClient, createAppWithPages, secret } from '../support.js';
import { createFormApp, TypedApp } from './support.js';

const { madeAt, asText, withTypes } = JSON.parse(readFileSync('test/fixtures/form-v2.json', 'utf8'));

// The fixture's form has a control for each of these. `code` and the box for "admin" are disabled.
const HELD = {
  code: 7,
  urgent: true,
  due: new Date('2030-01-31T14:30:00Z'),
  count: 1,
  room: 1,
  roles: ['admin', 'editor'],
  sizes: [1, 2],
  rows: [
    { id: 1, name: 'Ann' },
    { name: 'Bo', town: 'Bonn' },
  ],
};
const SENT = [
  ...new URLSearchParams('urgent=on&due=2030-01-31&count=3&room=2&sizes=1&sizes=9&rows[0].name=Ann&rows[1].name=Bob'),
];

async function submit(hidden, Context) {
  let locals = {};
  const pageDisplay = (ctx) => {
    locals = ctx.locals;
  };
  const app = createAppWithPages({}, { start: { pageDisplay } }, {}, SimpleApp);
  app.createContext = () => new Context(app);
  const { status } = await new CookieClient(app).submit({ hidden }, SENT);
  return { status, locals };
}

describe('a form sealed by version 2 of the record', () => {
  beforeEach(() => void vi.spyOn(Date, 'now').mockReturnValue(madeAt));
  afterEach(() => vi.restoreAllMocks());
  const edited = { ...HELD, roles: ['admin'], sizes: [1, '9'], rows: [HELD.rows[0], { name: 'Bob', town: 'Bonn' }] };

  test('is merged as text', async () => {
    expect((await submit(asText, AppContext)).locals).toMatchObject({
      ...edited,
      count: '3',
      room: '2',
      sizes: ['1', '9'],
    });
  });

  test('is merged with types', async () => {
    // The fixture's fields, in a record whose origin is a `createApp` page.
    const [sealer, scope] = [new Sealer(secret), { purpose: 'form' }];
    const [version, , fields] = JSON.parse(sealer.open(withTypes.__albform__, scope));
    const app = createFormApp('', HELD, TypedApp);
    const client = new CookieClient(app);
    const [, , constantPart, , variablePart] = (await client.get()).hidden.__albform__.split('.');
    const text = sealer.open(`1.${variablePart}`, { ...scope, binding: constantPart.slice(-22) });
    const [{ owner }] = JSON.parse(text.split('\n')[0]);
    const origin = { owner, page: '/', at: madeAt, buttons: [], state: encodeState([HELD, {}]) };
    const hidden = { __albform__: sealer.seal(JSON.stringify([version, origin, fields]), scope, 60) };
    await client.get((await client.submit({ hidden }, SENT)).headers.get('location'));
    expect(app.merged).toMatchObject({ ...edited, count: 3, room: 2 });
  });

  test('still knows its rows', async () => {
    class Sorting extends AppContext {
      mergeRequest() {
        this.locals.rows.reverse();
        super.mergeRequest();
      }
    }
    expect((await submit(asText, Sorting)).status).toBe(409);
  });
});
