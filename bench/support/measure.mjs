const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 15);
const ROUND_MS = 40;

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = sorted.length >> 1;
  return sorted.length % 2 ? sorted[middle] : (sorted[middle - 1] + sorted[middle]) / 2;
}

/**
 * Each contender's median, from `rounds` that each map a name to a figure. A shared machine's speed drifts, so a figure
 * is first taken relative to the others of its round; otherwise two medians could come from a quick and a slow spell.
 */
export function computeMedians(rounds) {
  const names = Object.keys(rounds[0]);
  const paces = rounds.map((round) =>
    Math.exp(names.reduce((sum, name) => sum + Math.log(round[name]), 0) / names.length),
  );
  const relative = (name) => median(rounds.map((round, index) => round[name] / paces[index]));
  return Object.fromEntries(names.map((name) => [name, relative(name) * median(paces)]));
}

/**
 * Each contender gets a loop of its own, so that none shares a call site with another.
 * Reading a character flattens the string, which is work that a server would otherwise pay for later.
 */
function loopFor(name) {
  const body = `// ${name}
    let checksum = 0;
    const start = performance.now();
    for (let count = 0; count < times; count++) {
      const text = work();
      checksum += text.charCodeAt(text.length >> 1);
    }
    return checksum < 0 ? 0 : performance.now() - start;`;
  return new Function('work', 'times', body);
}

/** The median calls a second of each contender. They take turns, round after round, each time starting one further on. */
export function race(contenders, title = '') {
  const runners = Object.entries(contenders).map(([name, work]) => {
    const loop = loopFor(`${title} ${name}`);
    let times = 1;
    while (loop(work, times) < ROUND_MS) times *= 2;
    for (let warmUp = 0; warmUp < 3; warmUp++) times = Math.ceil((times * ROUND_MS) / loop(work, times));
    return { name, run: () => (1000 * times) / loop(work, times) };
  });
  const round = (_, number) => {
    const inTurn = runners.map((_, turn) => runners[(number + turn) % runners.length]);
    return Object.fromEntries(inTurn.map(({ name, run }) => [name, run()]));
  };
  return computeMedians(Array.from({ length: ROUNDS }, round));
}

export const ratio = (value) => value.toFixed(2);
export const whole = (value) => Math.round(value).toLocaleString('en');

/** Prints a Markdown table. */
export function report(title, header, rows) {
  const widths = header.map((_, column) => Math.max(...[header, ...rows].map((row) => row[column].length)));
  const line = (row) =>
    `| ${row.map((cell, column) => cell[column ? 'padStart' : 'padEnd'](widths[column])).join(' | ')} |`;
  const rule = widths.map((width, column) => (column ? `${'-'.repeat(width - 1)}:` : '-'.repeat(width)));
  console.log(`\n${title}\n\n${[header, rule, ...rows].map(line).join('\n')}`);
}
