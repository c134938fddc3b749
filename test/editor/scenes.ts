// What an editor asks of the server. Each scene is run with every version of TypeScript.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { FILES, LIST, MAIL } from './project.js';

const EVERYWHERE = { context: { includeDeclaration: true } };

export async function diagnostics(editor, folder) {
  await editor.type(LIST);
  await editor.diagnosed(LIST, (found) => expect(found).toEqual([]));
  await editor.type(LIST, FILES[LIST].replace('room.name', 'room.nmae'));
  await editor.diagnosed(LIST, (found) =>
    expect(found).toEqual(['nmae: Room has no attribute "nmae"; did you mean "name"?']),
  );
  await editor.type(LIST, '<al-if expr="rooms">');
  await editor.diagnosed(LIST, (found) => expect(found).toEqual([expect.stringMatching(/^<al-if: .* never closed/)]));

  await editor.type(LIST, FILES[LIST]);
  await editor.type('app.ts', FILES['app.ts'].replace('today:', 'now:').replace('mail.tmpl', 'mial.tmpl'));
  await editor.diagnosed(LIST, (found) => expect(found).toEqual(['today: there is no name "today" here']));
  await editor.diagnosed('app.ts', (found) =>
    expect(found).toEqual([expect.stringMatching(/^mial.tmpl: there is no template/)]),
  );
  await editor.type('app.ts', FILES['app.ts']);
  await editor.diagnosed('app.ts', (found) => expect(found).toEqual([]));

  writeFileSync(join(folder, 'rooms.ts'), FILES['rooms.ts'].replaceAll('hasScreen', 'hasBeamer'));
  await editor.diagnosed(LIST, (found) => expect(found).toEqual([expect.stringMatching(/^has_screen: Room has no/)]));
  writeFileSync(join(folder, 'rooms.ts'), FILES['rooms.ts']);
  await editor.diagnosed(LIST, (found) => expect(found).toEqual([]));
}

const LAYOUT = '<al-include name="layout.html">';
const COMPLETIONS = [
  [LIST, '<p><al-v§', 'al-value', 'al-for', 'alx-form'],
  [LIST, '<al-if expr="rooms"><al-for vars="r" expr="rooms"></al-for></§', 'al-if'],
  [LIST, '<al-for vars="r" §>', 'expr', 'pagesize'],
  [LIST, '<al-input type="§">', 'checkbox'],
  [LIST, '<al-include name="§', 'layout.html'],
  [LIST, '<al-expand name="§', 'page'],
  [LIST, '<al-expand name="page" t§', 'titlearg', 'titleargexpr'],
  [LIST, '<al-expand name="page"><al-setarg name="§', 'title'],
  [LIST, '<al-value expr="§">', 'rooms', 'draft', 'session', 'len'],
  [LIST, '<al-value expr="ke§">', 'keeper'],
  [LIST, '<al-value expr="draft.§">', 'name', 'hasScreen'],
  [LIST, '<al-value expr="draft.name.§">', 'upper', 'startswith'],
  [LIST, `<al-value expr="draft['§">`, 'hasScreen'],
  [
    LIST,
    `${LAYOUT}<al-expand name="page" titlearg="">\n<al-for vars="r" expr="rooms">\n<al-if expr="len(r.§`,
    'hasScreen',
  ],
  [LIST, '<al-for vars="r" expr="rooms">\n<al-value expr="1 if r.h§\n<al-value expr="r.name"></al-for>', 'hasScreen'],
  [LIST, '<al-value expr="[r.§ for r in rooms]">', 'hasScreen'],
  [LIST, '<al-value expr="sorted(rooms, key=lambda r: r.§">', 'hasScreen'],
  [LIST, '<al-for iter="i" expr="rooms"><al-value expr="i.§"></al-for>', 'value', 'hasNextpage'],
  [LIST, '<al-form><al-input name="§"></al-form>', 'draft'],
  [LIST, '<al-form><al-input name="draft.§', 'name'],
  [LIST, '<al-form><button name="§', 'save'],
  [LIST, `<al-a expr="url('/§`, '/rooms/:id', '/mail'],
  ['views/desk/layout.html', '<al-macro name="page"><al-value expr="keeper.§', 'name'],
  [MAIL, '#f§', 'for', 'filter'],
  [MAIL, "It's $§ now", 'rooms'],
  [MAIL, '#for $r in $rooms\n#if $r.§', 'hasScreen'],
  [MAIL, '#def line($room)\n${room.§\n#end def\n$line($rooms[0])', 'hasScreen'],
];

export async function completion(editor) {
  for (const [name, marked, ...labels] of COMPLETIONS) {
    const items = await editor.askIn('completion', name, marked);
    expect
      .soft(
        items.map(({ label }) => label),
        marked,
      )
      .toEqual(expect.arrayContaining(labels));
    await editor.type(name, FILES[name]);
  }
  const [first] = await editor.askIn('completion', LIST, '<al-value expr="draft.na§">');
  expect(first).toMatchObject({
    label: 'name',
    detail: 'str',
    textEdit: { range: { start: { character: 22 }, end: { character: 24 } } },
  });
  for (const marked of ['Plain text.§', '<al-value expr="unknown.§">'])
    expect(await editor.askIn('completion', LIST, marked)).toEqual([]);
  await editor.type(LIST, FILES[LIST]);
}

export async function meanings(editor) {
  const hover = async (piece) => (await editor.askAt('hover', LIST, piece)).contents.value;
  expect(await hover('room.na§me')).toBe('```python\nname: str\n```\n\nAs it stands on the door.');
  expect(await hover('"ro§oms"')).toContain('rooms: list[Room]');
  expect(await hover('<al-f§or')).toBe('Draws its content for each item.');
  for (const [name, piece, ...places] of [
    [LIST, 'room.has_§screen', 'rooms.ts:5 hasScreen'],
    [LIST, 'ro§om.name', `${LIST}:3 room`],
    [LIST, '"ro§oms"', 'app.ts:7 rooms'],
    [LIST, 'draft.na§me', 'rooms.ts:4 name'],
    [LIST, '"sa§ve"', 'app.ts:8 save'],
    [LIST, "'/ma§il'", 'app.ts:10 /mail'],
    [LIST, '"pa§ge"', 'views/desk/layout.html:1 page'],
    [LIST, 'lay§out.html', 'views/desk/layout.html:1 '],
    [MAIL, '$li§ne($each)', `${MAIL}:1 line`],
    [MAIL, '$ro§om.name', `${MAIL}:1 room`],
    ['views/desk/part.html', '"to§tal"', 'views/desk/part.html:1 total'],
  ]) {
    expect.soft(editor.show(await editor.askAt('definition', name, piece)), piece).toEqual(places);
  }
}

export async function renaming(editor) {
  const references = editor.show(await editor.askAt('references', LIST, 'room.na§me', EVERYWHERE));
  const places = [
    'app.ts:8',
    'rooms.ts:10',
    'rooms.ts:11',
    'rooms.ts:11',
    'rooms.ts:4',
    'rooms.ts:8',
    `${LIST}:3`,
    `${LIST}:4`,
    `${MAIL}:2`,
  ];
  expect(references).toEqual(places.map((place) => `${place} name`));
  expect(editor.show(await editor.askAt('references', 'rooms.ts', '  na§me: string;', EVERYWHERE))).toEqual(references);

  const rename = async (name, piece, newName) => editor.applied(await editor.askAt('rename', name, piece, { newName }));
  expect(await rename(LIST, 'room.na§me', 'label')).toEqual({
    'app.ts': FILES['app.ts'].replace('draft.name', 'draft.label'),
    'rooms.ts': FILES['rooms.ts']
      .replace('  name: string;', '  label: string;')
      .replace('public name', 'public label')
      .replace('[{ name,', '[{ label: name,')
      .replace('({ name })', '({ label: name })')
      .replace("['name']", "['label']"),
    [LIST]: FILES[LIST].replace('room.name', 'room.label').replace('draft.name', 'draft.label'),
    [MAIL]: FILES[MAIL].replace('room.name', 'room.label'),
  });
  expect(await rename('rooms.ts', 'has§Screen: boolean', 'hasBeamer')).toEqual({
    'rooms.ts': FILES['rooms.ts'].replaceAll('hasScreen', 'hasBeamer'),
    [LIST]: FILES[LIST].replace('has_screen', 'has_beamer'),
  });
  expect(await rename(LIST, '"ro§oms"', 'all')).toEqual({
    'app.ts': FILES['app.ts'].replace('({ rooms, keeper', '({ all: rooms, keeper'),
    [LIST]: FILES[LIST].replace('"rooms"', '"all"'),
  });
  expect(await rename(LIST, '"sa§ve"', 'keep')).toEqual({
    'app.ts': FILES['app.ts'].replace('save(', 'keep('),
    [LIST]: FILES[LIST].replace('"save"', '"keep"'),
  });
  expect(await rename(LIST, '"dr§aft.name', 'edited')).toEqual({
    'app.ts': FILES['app.ts'].replaceAll('draft', 'edited'),
    [LIST]: FILES[LIST].replace('draft', 'edited'),
  });
  expect(await rename(LIST, 'vars="ro§om"', 'r')).toEqual({ [LIST]: FILES[LIST].replace(/\broom\b/g, 'r') });
  expect(Object.keys(await rename(LIST, '"pa§ge"', 'frame')).sort()).toEqual(['views/desk/layout.html', LIST]);
  expect(await rename('views/desk/part.html', '"to§tal"', 'sum')).toEqual({
    'views/desk/part.html': FILES['views/desk/part.html'].replaceAll('total', 'sum'),
  });

  await expect(editor.askAt('prepareRename', LIST, 'today.ye§ar')).rejects.toThrow('the project does not declare it');
  await expect(editor.askAt('prepareRename', LIST, 'ur§l(')).rejects.toThrow('cannot be renamed');
  await expect(editor.askAt('rename', LIST, 'room.na§me', { newName: 'class' })).rejects.toThrow('cannot be a name');
  expect(await editor.askAt('prepareRename', 'rooms.ts', 'const lab§els')).toBeNull();
}
