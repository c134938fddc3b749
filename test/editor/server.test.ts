import { expect, test } from 'vitest';
import { createTypedProject } from '../check/support.js';
import { startEditor } from './client.js';
import { FILES } from './project.js';
import { completion, meanings, renaming } from './scenes.js';

test('completion in unfinished text, hover, definitions, references and rename', async () => {
  const editor = await startEditor(createTypedProject(FILES));
  await completion(editor);
  await meanings(editor);
  await renaming(editor);
  expect(editor.messages).toEqual([]);
});
