import { setImmediate as tick } from 'node:timers/promises';
import { compile } from 'albatross-ts';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { captureError, collect } from '../../support/templates.js';

const later = (value) => tick(value);
async function* counting(limit) {
  for (let n = 1; n <= limit; n++) yield later(n);
}
const data = () => ({
  one: later(1),
  none: later(null),
  room: { owner: later({ name: 'Ida' }), seats: async () => 8 },
  rows: later([later('a'), 'b']),
  stream: counting(3),
  part: later('part.html'),
  tree: { name: 'top', children: later([{ name: 'leaf' }]) },
});

describe.each([
  ['<al-value expr="one">', '1'],
  ['<al-value expr="one + 1">', '2'],
  ['<al-value expr="room.owner.name">', 'Ida'],
  ["<al-value expr=\"room['owner']['name']\">", 'Ida'],
  ['<al-value expr="room.seats()">', '8'],
  ['<al-value expr="\'%s\' % one">', '1'],
  ['<al-if expr="none">a<al-else>b</al-if>', 'b'],
  ['<al-if expr="none is None">a</al-if>', 'a'],
  ['<al-if expr="one == 1">a</al-if>', 'a'],
  ['<al-for vars="r" expr="rows"><al-value expr="r"></al-for>', 'ab'],
  ['<al-for iter="r" expr="rows"><al-value expr="r.value()"></al-for>', 'ab'],
  ['<al-for vars="n" expr="stream"><al-value expr="n"></al-for>', '123'],
  ['<al-for iter="n" expr="stream" pagesize="2"><al-value expr="n.value()"></al-for>', '12'],
  ['<al-value expr="[n * 2 for n in stream]">', '[2, 4, 6]'],
  ['<al-value expr="sum(n + one for n in stream)">', '9'],
  ['<al-value expr="list(stream)">', '[1, 2, 3]'],
  [
    '<al-macro name="m"><al-usearg><al-value expr="one"></al-macro><al-expand name="m"><al-value expr="one"></al-expand>',
    '11',
  ],
  ['<al-include expr="part">', '(1)'],
  ['<al-lookup expr="one"><al-item expr="one"><al-value expr="one"></al-item></al-lookup>', '1'],
  ['<al-exec expr="def f(): return one + 1"><al-value expr="f()">', '2'],
  ['<al-input name="room.owner.name">', '<input name="room.owner.name" value="Ida" />'],
  [
    '<al-select name="one" optionexpr="stream"/>',
    '<select name="one"><option selected>1</option>\n<option>2</option>\n<option>3</option>\n</select>',
  ],
  ['<al-select name="x" optionexpr="rows"/>', '<select name="x"><option>a</option>\n<option>b</option>\n</select>'],
  ['<al-td titleexpr="none" nowrapbool="one"/>', '<td nowrap></td>'],
  ['<al-tree iter="t" expr="tree"><al-value expr="t.value().name"></al-tree>', 'topleaf'],
])('T3: %s', (source, expected) => {
  const page = () => compile(source, { path: createTempDirectory({ 'part.html': '(<al-value expr="one">)' }) });

  test('is awaited by renderAsync', async () => expect(await page().renderAsync(data())).toBe(expected));

  test('fails in render, with a position', () => {
    expect(captureError(() => page().render(data()))).toMatchObject({ code: 'unexpected-promise', line: 1 });
  });
});

test('a rejection has the position of the expression that awaited it', async () => {
  const page = compile('a\n<al-value expr="load()">');
  await expect(page.renderAsync({ load: () => Promise.reject(new Error('offline')) })).rejects.toMatchObject({
    line: 2,
  });
});

test('overlapping renders keep their own names and macros', async () => {
  const path = createTempDirectory({
    'a.html': '<al-macro name="m">A</al-macro>',
    'b.html': '<al-macro name="m">B</al-macro>',
  });
  const page = compile(
    '<al-exec expr="mine = name"><al-include expr="name + \'.html\'"><al-value expr="wait"><al-expand name="m"/><al-value expr="mine">',
    { path },
  );
  expect(await Promise.all(['a', 'b'].map((name) => page.renderAsync({ name, wait: later('') })))).toEqual([
    'Aa',
    'Bb',
  ]);
});

describe('stream', () => {
  test('is cut at each flush, inside macros too, and not inside captured text', async () => {
    const source = `<al-macro name="m">b<al-flush><al-usearg></al-macro>
a<al-expand name="m">c<al-flush><al-flush></al-expand>d<al-form>e<al-flush></al-form>`;
    expect(await collect(compile(source).stream())).toEqual(['ab', 'c', 'd<form action="">e</form>']);
  });

  test('sends a piece before the data for the next exists', async () => {
    let release = () => {};
    const slow = new Promise((resolve) => {
      release = resolve;
    });
    const pieces = compile('head<al-flush><al-value expr="slow">').stream({ slow })[Symbol.asyncIterator]();
    expect((await pieces.next()).value).toBe('head');
    release('body');
    expect((await pieces.next()).value).toBe('body');
  });

  test.each(['sync', 'async'])(
    'keeps pace with its reader, and closes a %s source when the reader leaves',
    async (kind) => {
      const log = [];
      function* rows() {
        try {
          for (let n = 0; ; n++) yield log.push(n);
        } finally {
          log.push('closed');
        }
      }
      const source =
        kind === 'sync'
          ? rows()
          : (async function* () {
              yield* rows();
            })();
      for await (const piece of compile(
        '<al-for iter="r" expr="rows"><al-value expr="r.value()"><al-flush></al-for>',
      ).stream({ rows: source })) {
        await tick();
        if (piece === '2') break;
      }
      expect(log).toEqual([0, 1, 'closed']);
    },
  );

  test('a failure gives what was flushed and nothing after it', async () => {
    const pieces = compile('sent<al-flush>held<al-value expr="gone">').stream()[Symbol.asyncIterator]();
    expect((await pieces.next()).value).toBe('sent');
    await expect(pieces.next()).rejects.toMatchObject({ code: 'undefined-name' });
  });
});
