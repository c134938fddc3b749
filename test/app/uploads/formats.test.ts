import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TestClient } from 'albatross-ts/testing';
import { expect, test } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { createRoutedApp } from '../routed/support.js';
import { addDossier, DOSSIER } from './dossier.mjs';
import { advanceSeconds } from './support.js';

test('the references, ledger and folder of version 1 open', async () => {
  const recorded = JSON.parse(readFileSync('test/fixtures/uploads-1.json', 'utf8'));
  advanceSeconds((recorded.recordedAt - Date.now()) / 1000);
  const sessionDir = createTempDirectory();
  for (const [name, content] of Object.entries(recorded.sessionDir)) {
    if (content === null) mkdirSync(join(sessionDir, name), { mode: 0o700 });
    else writeFileSync(join(sessionDir, name), content, { mode: 0o600 });
  }
  const app = createRoutedApp({ 'dossier.html': DOSSIER }, { sessionDir });
  addDossier(app);
  const page = await new TestClient(app, { headers: { cookie: recorded.cookie } }).open(recorded.address);
  const described = (name) => `${name} ${createHash('md5').update(`content of ${name}`).digest('hex')}`;
  const names = ['plain.txt', 'one.txt', 'Größe.txt', 'b.txt', 'scan.txt'];
  expect((await page.press('read')).json()).toEqual(names.map(described));
});
