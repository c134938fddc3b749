import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createTypedProject, TSCONFIG } from '../check/support.js';
import { createTempDirectory } from '../support/files.js';
import { startEditor } from './client.js';
import { FILES, LIST, MAIL } from './project.js';
import { diagnostics } from './scenes.js';

test('diagnostics follow typing in templates and in code, and changes on the disk', async () => {
  const folder = createTypedProject(FILES);
  const editor = await startEditor(folder);
  await diagnostics(editor, folder);

  await editor.type(LIST, '<al-include name="new.html"><al-value expr="chosen.nmae">');
  await editor.diagnosed(LIST, (found) => expect(found).toEqual([expect.stringContaining('was not found')]));
  writeFileSync(join(folder, 'views/desk/new.html'), '<al-exec expr="chosen = draft">');
  await editor.diagnosed(LIST, (found) => expect(found).toEqual([expect.stringMatching(/^nmae: Room/)]));

  writeFileSync(join(folder, 'tsconfig.json'), TSCONFIG.replace('strict', 'strikt'));
  await editor.diagnosed('tsconfig.json', (found) => expect(found).toEqual([expect.stringContaining('strikt')]));
  rmSync(join(folder, 'views/desk/new.html'));
  await editor.diagnosed(LIST, (found) => expect(found).toEqual([expect.stringContaining('was not found')]));
  expect(editor.messages).toEqual([]);
});

test('a rename reaches the templates of every folder that the code names', async () => {
  const letters = `import { Resources } from 'albatross-ts';
import { keeper } from './rooms.js';
new Resources({ path: 'letters' }).loadTemplate('hello.tmpl').render({ to: keeper });`;
  const editor = await startEditor(
    createTypedProject({ ...FILES, 'letters.ts': letters, 'letters/hello.tmpl': 'Dear $to.name' }),
  );
  const edit = await editor.askAt('rename', 'views/desk/layout.html', 'keeper.na§me', { newName: 'title' });
  expect(editor.applied(edit)['letters/hello.tmpl']).toBe('Dear $to.title');
});

test('every beginning of a template is answered', async () => {
  const editor = await startEditor(createTypedProject(FILES));
  for (const name of [LIST, MAIL]) {
    for (let end = 0; end <= FILES[name].length; end++) {
      const typed = `${FILES[name].slice(0, end)}§`;
      expect(await editor.askIn('completion', name, typed), typed).toBeInstanceOf(Array);
      await editor.askIn('hover', name, typed);
    }
  }
  expect(editor.messages).toEqual([]);
});

test('without a TypeScript project the syntax is checked, and plain HTML is left alone', async () => {
  const editor = await startEditor(createTempDirectory({ 'mail/a.tmpl': '', 'index.html': '' }));
  await editor.type('mail/a.tmpl', '#if $x\n');
  await editor.diagnosed('mail/a.tmpl', (found) =>
    expect(found).toEqual([expect.stringMatching(/^#if: .*never closed/)]),
  );
  expect(await editor.askIn('completion', 'mail/a.tmpl', '#e§')).toContainEqual(
    expect.objectContaining({ label: 'extends' }),
  );
  expect(await editor.askIn('completion', 'index.html', '<§')).toBeNull();
});
