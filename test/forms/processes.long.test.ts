import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { TestClient } from 'albatross-ts/testing';
import { expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { messages } from './pages.js';
import { SECRET } from './support.js';

const MAIN = `
import { createApp } from 'albatross-ts';
import { formFor, LookupField } from 'albatross-ts/forms';
import { z } from 'zod';

const [url, init, key] = JSON.parse(process.argv[2]);
const app = createApp({ templatePath: '.', sessionDir: 'sessions', secret: '${SECRET}', logger: false });
app.page('/', {
  template: 'page.html',
  state(ctx) {
    const port = new LookupField('Port', null, { search: (text) => [[1, text + ctx.query.most]], textOf: String });
    const line = z.object({ count: z.int().refine((count) => count <= ctx.query.most, 'Over ' + ctx.query.most) });
    return { form: formFor(z.object({ [key]: z.int(), lines: z.array(line).min(1) }), { fields: { [key]: port } }) };
  },
  actions: { save: async (ctx) => void (await ctx.state.form.validated()) },
});
const response = await app.fetch(new Request(url, init));
console.log(JSON.stringify([await response.text(), { status: response.status, headers: [...response.headers] }]));
await app.close();`;

test("a process that never made a page's form gets its code from state, also after a deploy that renames a field", {
  timeout: 120_000,
}, async () => {
  const folder = createTempDirectory({
    'package.json': '{ "type": "module" }',
    'node_modules/.keep': '',
    'page.html': '<al-form><alx-form name="form"></al-form>',
    'main.js': MAIN,
  });
  symlinkSync(resolve('.'), join(folder, 'node_modules/albatross-ts'));
  symlinkSync(resolve('node_modules/zod'), join(folder, 'node_modules/zod'));
  let key = 'port';
  async function fetch(request) {
    const init = { method: request.method, headers: [...request.headers], body: (await request.text()) || undefined };
    const args = ['main.js', JSON.stringify([request.url, init, key])];
    const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
    expect(stderr).toBe('');
    return new Response(...JSON.parse(stdout));
  }
  const first = await new TestClient({ fetch }).open('/?most=3');
  const page = await first.fill({ Port: 'Ayr', 'Count, row 1': '4' }).press('Save');
  expect([messages(page).at(-1), page.find('.matches label')[0].text]).toEqual(['Count, row 1: Over 3', 'Ayr3']);
  key = 'harbour';
  const upgraded = await page.press('Save');
  expect([upgraded.text, upgraded.values('Count, row 1')]).toEqual([
    expect.stringContaining('nothing was saved'),
    ['4'],
  ]);
});
