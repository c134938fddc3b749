// Misspells, one at a time, every attribute, step of an input's path and button in the example's templates.
import { globSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { startEditor } from '../editor/client.js';
import { checkProject } from './support.js';

const TEMPLATES = 'examples/booking/templates';
const TAG = /<(alx?-\w+|button)((?:"[^"]*"|[^">])*)>/dg;

const endsOf = (text, pattern, from) =>
  Array.from(text.matchAll(pattern), ({ 0: found, index }) => from + index + found.length);
/** Blanks the strings of some code but for the fields of f-strings, or else blanks all but the strings. */
const codeIn = (code) =>
  code.replace(/(f?)'[^']*'/g, (string, isFormat) =>
    string.replace(isFormat ? /\{[^}]*\}|./gs : /./gs, (part) => (part.length > 1 ? part : ' ')),
  );
const stringsIn = (code) =>
  code.replace(/'[^']*'|./gs, (part) =>
    part.length > 1 ? part.replace(/\{[^}]*\}|%\w/g, (hole) => ' '.repeat(hole.length)) : ' ',
  );

/** The offsets at which the names to misspell end. They are found without the checker. */
function* targetsIn(text) {
  for (const { 1: tag, 2: attributes, indices } of text.matchAll(TAG)) {
    const isButton = /button$/.test(tag) || /type="submit"/.test(attributes);
    const isInput = /^al-(?:input|select|textarea)$|^alx-(?:form|field)$/.test(tag);
    for (const match of attributes.matchAll(/([\w-]+)="([^"]*)"/dg)) {
      const [, name, value] = match;
      const from = indices[2][0] + match.indices[2][0];
      const isCode = /expr$|bool$/.test(name) || (tag === 'alx-calendar' && name !== 'class');
      if (isCode) for (const end of endsOf(codeIn(value), /\.[A-Za-z_]\w*/g, from)) yield ['attribute', end];
      const written = name === 'name' ? value : name === 'nameexpr' ? stringsIn(value) : '';
      if (isButton) for (const end of endsOf(written, /^[\s']*\w+/g, from)) yield ['button', end];
      else if (isInput) for (const end of endsOf(written, /[A-Za-z_]\w*/g, from)) yield ['input path', end];
    }
  }
}

test('the examples raise no alarm', () => {
  const { problems, types } = checkProject('.', ['--project', 'examples']);
  expect(problems).toEqual([]);
  expect(types.typed / types.reads).toBeGreaterThan(0.8);
});

test('at least 95% of the misspellings in the example are reported on their line', { timeout: 600_000 }, async () => {
  const editor = await startEditor(resolve('.'));
  const [kinds, missed] = [new Map(), []];
  for (const name of globSync(`${TEMPLATES}/**/*.html`)) {
    const text = readFileSync(name, 'utf8');
    for (const [kind, end] of targetsIn(text)) {
      const line = text.slice(0, end).split('\n').length;
      await editor.type(name, `${text.slice(0, end)}q${text.slice(end)}`);
      kinds.set(kind, (kinds.get(kind) ?? 0) + 1);
      if (!(await editor.faultyLines(name)).includes(line))
        missed.push(`${name}:${line} ${kind} ${/[\w.]*$/.exec(text.slice(0, end))}`);
    }
    await editor.type(name, text);
    expect(await editor.faultyLines(name), name).toEqual([]);
  }
  const count = [...kinds.values()].reduce((sum, each) => sum + each);
  const summary = `${count - missed.length} of ${count} reported (${[...kinds].map(([kind, each]) => `${each} ${kind}s`).join(', ')})`;
  process.stdout.write(`${[summary, ...missed].join('\n  missed ')}\n`);
  expect([...kinds.keys()].sort()).toEqual(['attribute', 'button', 'input path']);
  expect(missed.length / count).toBeLessThanOrEqual(0.05);
});
