// The checker against the runtime: a random expression that renders must raise no alarm.
import { compile } from 'albatross-ts';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkProject, createTypedProject } from './support.js';

const DATA = `{
  text: 'a b', digits: '12', count: 2, share: 0.5, flag: true, words: ['b', 'a'], numbers: [2, 1], none: null,
  room: { name: 'Hall', seats: 3, items: [1] }, rooms: [{ name: 'Hall', seats: 3 }], grid: [[1, 2], [3, 4]],
  byName: new Map([['a', 1]]), labels: new Set(['a']), when: new Date(2030, 1, 2), bytes: new Uint8Array([49]),
  day: Temporal.PlainDate.from('2030-02-03'), clock: Temporal.PlainTime.from('10:30'), span: Temporal.Duration.from('PT90M'),
  local: Temporal.PlainDateTime.from('2030-02-03T10:30'), instant: Temporal.Instant.from('2030-02-03T10:30Z'),
  zoned: Temporal.ZonedDateTime.from('2030-02-03T10:30[Asia/Tokyo]'), period: Temporal.PlainYearMonth.from('2030-02'),
  birthday: Temporal.PlainMonthDay.from('02-03'),
}`;
const words = (list) => fc.constantFrom(...list.split(/\s+/));
const NAMES = 'text digits count share flag words numbers none room rooms grid byName labels when bytes';
const TIME_NAMES = 'when day clock span local instant zoned period birthday';
// JavaScript's methods are left out: they run with arguments that their types forbid.
const MEMBERS = `name seats items get upper split strip format replace startswith index count pop copy length size year date
  strftime real encode decode union ljust partition weekday timestamp hour days total_seconds isoformat`;
const BUILTINS = `len str int float bool list tuple set dict sorted reversed enumerate zip sum min max abs round range any next iter divmod format
repr ord chr frozenset bytes pow`;

const createExpressions = (names) =>
  fc.letrec((tie) => {
    const inner = tie('expression');
    const form = (write, ...parts) => fc.tuple(...parts).map((values) => write(...values));
    const some = fc.array(inner, { maxLength: 2 }).map((items) => items.join(', '));
    return {
      expression: fc.oneof(
        { maxDepth: 3, depthSize: 'small' },
        { weight: 5, arbitrary: words(`${names} ${names} 0 1 2.0 'a' 'name' '%s' '{}' None True`) },
        form((a, name) => `(${a}).${name}`, inner, words(MEMBERS)),
        { weight: 2, arbitrary: form((a, name, args) => `(${a}).${name}(${args})`, inner, words(MEMBERS), some) },
        { weight: 3, arbitrary: form((name, args) => `${name}(${args})`, words(BUILTINS), some) },
        {
          weight: 3,
          arbitrary: form((a, sign, b) => `(${a} ${sign} ${b})`, inner, words('+ - * / // % | & < == in'), inner),
        },
        form((a, b) => `(${a})[${b}]`, inner, inner),
        form((a) => `(${a})[:1]`, inner),
        form((a, b) => `[${a}, ${b}]`, inner, inner),
        form((a, b) => `(${a}, ${b})`, inner, inner),
        form((a, b) => `{${a}: ${b}}`, inner, inner),
        form((a, use) => `[${use} for x in ${a}]`, inner, words('x x[0] x.name x+1 x.upper() len(x)')),
      ),
    };
  }).expression;

function renders(source, syntax) {
  try {
    // An empty result may come from a loop whose body never ran.
    return !/\[\]|^(?:0|False)?$/.test(compile(source, { syntax }).render(new Function(`return ${DATA}`)()));
  } catch {
    return false;
  }
}

test.each([NAMES, TIME_NAMES])('what renders raises no alarm: %s', async (names) => {
  const [seed, numRuns] = [Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 3000)];
  const sound = [...new Set(await fc.sample(createExpressions(names), { seed, numRuns }))].filter((each) =>
    renders(`<al-value expr="${each}">`, 'albatross'),
  );
  const files = Object.fromEntries(
    sound.map((each, index) => [`templates/${index}.html`, `<al-value expr="${each}">`]),
  );
  const { problems, types } = checkProject(
    createTypedProject({
      ...files,
      'app.ts': `import { Resources } from 'albatross-ts';
declare const number: string;
new Resources().loadTemplate(\`templates/\${number}.html\`).render(${DATA});`,
    }),
    ['templates', '--path', '.', '--project', '.'],
  );
  expect(problems.map(({ reason, excerpt }) => `${excerpt.split('\n')[0]} ${reason}`)).toEqual([]);
  expect(types.typed).toBeGreaterThan(sound.length / 2);
});
