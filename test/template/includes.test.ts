import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Resources } from 'albatross-ts';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';

describe.each([
  ['html', '<al-for vars="name" expr="names"><al-include expr="name"></al-for>'],
  ['tmpl', '#for $name in $names##include $name##end for#'],
])('includes with computed names in a .%s file', (extension, source) => {
  const names = Array.from({ length: 40 }, (_, index) => `part${index}.${extension}`);
  const files = Object.fromEntries(names.map((name) => [name, `[${name}]`]));

  test('each name renders its own file, however many there are', () => {
    const path = createTempDirectory({ ...files, [`main.${extension}`]: source });
    const template = new Resources({ path, reload: false }).loadTemplate(`main.${extension}`);
    for (const order of [names, names.toReversed()]) {
      expect(template.render({ names: order })).toBe(order.map((name) => files[name]).join(''));
    }
  });

  test.each([
    [true, 'changed'],
    [false, files[names[0]]],
  ])('with reload %s, the second render is %s', (reload, expected) => {
    const path = createTempDirectory({ ...files, [`main.${extension}`]: source });
    const template = new Resources({ path, reload }).loadTemplate(`main.${extension}`);
    template.render({ names: [names[0]] });
    writeFileSync(join(path, names[0]), 'changed');
    expect(template.render({ names: [names[0]] })).toBe(expected);
  });
});
