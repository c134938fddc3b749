import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { findProgram, runCommand } from '../support/programs.js';
import { createOffice, EMAIL, getHeading, isSignedIn, NEW_PASSWORD, PASSWORD, signIn } from './support.js';

const scriptProgram = process.platform === 'linux' && findProgram('script', 'bsdutils');

function createProject() {
  const cwd = createTempDirectory({ '.env': 'DATABASE_URL=data/app.sqlite\n' });
  const runUsers = (args, input = '') => runCommand('albatross', ['users', ...args.split(' ')], { cwd, input });
  return { cwd, runUsers, database: join(cwd, 'data/app.sqlite') };
}

test('albatross users creates the first administrator, and manages a running application', async () => {
  const { runUsers, database } = createProject();
  const created = runUsers(`create ${EMAIL} --role admin --name Ida`, `${PASSWORD}\r\n`);
  expect(created).toMatchObject({ stdout: `Created ${EMAIL} in SQLite at ${database}\n`, stderr: '' });
  const { createClient, createSignedInClient } = await createOffice({ database });
  const client = await createSignedInClient();
  expect((await client.open('/approvals')).status).toBe(200);
  runUsers(`set-roles ${EMAIL} buyer,clerk`);
  expect((await client.open('/approvals')).status).toBe(403);
  runUsers(`disable ${EMAIL}`);
  expect(await isSignedIn(client)).toBe(false);
  expect(runUsers('list').stdout).toBe(`${EMAIL}\tIda\tbuyer,clerk\tdisabled\n`);
  runUsers(`enable ${EMAIL}`);
  runUsers(`set-password ${EMAIL}`, NEW_PASSWORD);
  expect(getHeading(await signIn(createClient(), EMAIL, NEW_PASSWORD))).toBe(EMAIL);
});

test('bad input is an error, and there is no password argument or default password', () => {
  const { runUsers, database } = createProject();
  expect(runUsers('list').stderr).toContain('data/app.sqlite does not exist');
  expect(runUsers(`create ${EMAIL} --password=${NEW_PASSWORD.replaceAll(' ', '')}`).status).toBe(2);
  expect(existsSync(database)).toBe(false);
  expect(runUsers(`create ${EMAIL}`)).toMatchObject({ status: 1, stderr: expect.stringContaining('standard input') });
  expect(runUsers(`disable ${EMAIL}`).stderr).toContain(`there is no user ${EMAIL}`);
});

test('the printed SQL is what createTables: false needs', async () => {
  const database = new DatabaseSync(':memory:');
  await expect(createOffice({ database, createTables: false })).rejects.toThrow('"albatross users sql"');
  database.exec(createProject().runUsers('sql').stdout);
  const { createClient } = await createOffice({ database, createTables: false });
  expect(getHeading(await signIn(createClient()))).toBe(EMAIL);
});

test.skipIf(!scriptProgram)('a terminal is asked twice, without echo', async () => {
  const { cwd, database } = createProject();
  const commandLine = `"${process.execPath}" "${resolve('dist/cli/albatross.js')}" users create bo@example.com`;
  const child = spawn(scriptProgram, ['-qec', commandLine, '/dev/null'], { cwd });
  let output = '';
  child.stdout.on('data', (chunk) => {
    output += chunk;
    if (/password: $/i.test(output)) child.stdin.write(`${NEW_PASSWORD}\r`);
  });
  await once(child, 'close');
  expect(output).toMatch(/^Password: \s+Repeat the password: \s+Created bo@example.com/);
  const { createClient } = await createOffice({ database });
  expect(getHeading(await signIn(createClient(), 'bo@example.com', NEW_PASSWORD))).toBe('bo@example.com');
});
